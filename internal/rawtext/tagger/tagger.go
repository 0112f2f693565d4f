// Package tagger gives words their parts of speech, with a CRF or a bigram model.
//
// It works in two steps. The model picks each word's class of tags, which for
// CKIP's tags is their second layer, from the few that a tag dictionary allows.
// The finer layers depend on the word and hardly on its context, so the tag is
// the word's commonest in that class, or is guessed from its characters.
package tagger

import (
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/binfmt"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/glyph"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/lexicon"
)

// sequenceModel is the part of a Model that is a CRF or a bigram model.
type sequenceModel interface {
	newDecoder() decoder
	features() int
	write(*binfmt.Writer)
}

// decoder is a sequenceModel at work, for one goroutine.
type decoder interface {
	// decode returns the best class of each of one or more words, until the next call.
	decode(words []word, candidates func(*word) []int32) []int32
}

// Model is a trained tagger. It is immutable.
type Model struct {
	dictionary *dictionary
	sequence   sequenceModel
	marks      marks
	// trusted is the count from which a word gets only classes that it was seen with.
	trusted int
	// tagsOf holds the tags of each class.
	tagsOf [][]int32
	user   *lexicon.User
	// meant holds the classes that each of the user's tags may stand for.
	meant map[string][]int32
}

func newModel(d *dictionary, sequence sequenceModel, trusted int) *Model {
	m := &Model{dictionary: d, sequence: sequence, marks: newMarks(d.Lexicon), trusted: trusted, user: &lexicon.User{}}
	m.tagsOf = make([][]int32, d.Classes.Len())
	for tag, class := range d.ClassOf {
		m.tagsOf[class] = append(m.tagsOf[class], int32(tag))
	}
	return m
}

// Features returns how many features have weights, or how many bigrams were seen.
func (m *Model) Features() int { return m.sequence.features() }

// Write stores the model without its lexicon.
func (m *Model) Write(w *binfmt.Writer) { m.sequence.write(w) }

// With returns a model that gives the user's words the user's tags.
func (m Model) With(user *lexicon.User) *Model {
	m.user, m.meant = user, map[string][]int32{}
	for _, tags := range user.Tags {
		for _, tag := range tags {
			if _, ok := m.meant[tag]; !ok {
				m.meant[tag] = m.dictionary.Meant(tag)
			}
		}
	}
	return &m
}

// word is a word that the model sees.
type word struct {
	key  string
	id   int32 // in the lexicon, or -1
	mark bool
	at   int      // its place among all the words
	tags []string // the tags that the user, or its role as a mark, gives it
}

// Tagger tags one clause at a time, for one goroutine.
type Tagger struct {
	*Model
	decoder decoder
	allowed func(*word) []int32 // candidates, bound once
	words   []word
	classes []int32
	scores  []float32
}

// NewTagger returns a tagger with buffers of its own.
func (m *Model) NewTagger() *Tagger {
	t := &Tagger{Model: m, decoder: m.sequence.newDecoder(), scores: make([]float32, m.dictionary.Tags.Len())}
	t.allowed = t.candidates
	return t
}

// Tag appends a tag for each word. The words are in normal form.
func (t *Tagger) Tag(tags, keys []string) []string {
	if tags = t.read(tags, keys); len(t.words) > 0 {
		for i, class := range t.decoder.decode(t.words, t.allowed) {
			tags[t.words[i].at] = t.refine(&t.words[i], class)
		}
	}
	return tags
}

// read looks the words up and appends a place for each tag. A mark whose tag
// training never showed, as with quotes in the Sinica Treebank, is tagged at
// once and hidden from the model.
func (t *Tagger) read(tags, keys []string) []string {
	t.words = t.words[:0]
	for _, key := range keys {
		w := word{key: key, id: t.dictionary.Words.Find(key), at: len(tags)}
		tags = append(tags, "")
		if id := t.user.Words.Find(key); id >= 0 {
			w.tags = t.user.Tags[id]
		}
		if role := glyph.RoleOf(key); role != glyph.NoRole && w.tags == nil {
			w.mark = true
			if tag := t.marks.tag(role, t.dictionary.Class(w.id) >= 0); tag != "" {
				if tags[w.at] = tag; t.dictionary.Tags.Find(tag) < 0 {
					continue
				}
				w.tags = t.marks.tags[role : role+1]
			}
		}
		t.words = append(t.words, w)
	}
	return tags
}

// candidates returns the classes that a word may have, until the next call.
func (t *Tagger) candidates(w *word) []int32 {
	l := t.dictionary
	t.classes = t.classes[:0]
	for _, tag := range w.tags {
		if w.mark {
			t.classes = append(t.classes, l.ClassOf[l.Tags.Find(tag)])
		} else {
			t.classes = union(t.classes, t.meant[tag]...)
		}
	}
	switch {
	case len(t.classes) > 0:
		return t.classes
	case l.Class(w.id) < 0:
		return l.open
	case w.mark || l.Entries[w.id].Count() >= t.trusted:
		return l.seen[w.id]
	}
	t.classes = union(append(t.classes, l.open...), l.seen[w.id]...)
	return t.classes
}

// refine returns the tag of a word, given its class.
func (t *Tagger) refine(w *word, class int32) string {
	l := t.dictionary
	if len(w.tags) > 0 {
		for _, tag := range w.tags[1:] {
			if slices.Contains(t.meant[tag], class) {
				return tag
			}
		}
		return w.tags[0]
	}
	if w.id >= 0 {
		for _, use := range l.Entries[w.id].Uses {
			if l.ClassOf[use.Tag] == class {
				return l.Tags.Name(use.Tag)
			}
		}
	}
	tags := t.tagsOf[class]
	best := tags[0]
	if len(tags) > 1 {
		l.guesser.score(t.scores, w.key)
		for _, tag := range tags {
			if t.scores[tag] > t.scores[best] {
				best = tag
			}
		}
	}
	return l.Tags.Name(best)
}
