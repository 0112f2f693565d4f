// Package tagger gives words their parts of speech, with a CRF or a bigram model.
//
// It works in two steps. The model picks each word's class of tags, which for
// CKIP's tags is their second layer, from the few that a tag dictionary allows.
// The finer layers depend on the word and hardly on its context, so the tag is
// the word's commonest in that class, or is guessed from its characters.
package tagger

import (
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/rawtext/glyph"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/lexicon"
	"github.com/chunkbeam/chunkbeam/internal/wire"
)

// scorer is the part of a Model that differs between the CRF and the bigram model.
type scorer interface {
	newEmitter() emitter
	write(*wire.Writer)
}

// emitter scores the classes of words, for one goroutine.
type emitter interface {
	read(words []word)
	emit(scores []float32, i int, classes []int32)
}

// beam is how far below a word's best class another may score and stay in the lattice.
var beam float32 = 6

// Model is a trained tagger. It is immutable.
type Model struct {
	lexicon     *lexicon.Lexicon
	scorer      scorer
	transitions *transitions
	guesser     *guesser
	marks       marks
	// trusted is the count from which a word gets only classes that it was seen with.
	trusted int
	// seen holds those classes by word, and open the classes that rarer words get too.
	seen [][]int32
	open []int32
	// tagsOf holds the tags of each class.
	tagsOf [][]int32
	user   *lexicon.User
	// meant holds the classes that each of the user's tags may stand for.
	meant map[string][]int32
}

func newModel(l *lexicon.Lexicon) *Model {
	m := &Model{lexicon: l, guesser: newGuesser(l), marks: newMarks(l), user: &lexicon.User{}}
	m.seen, m.tagsOf = make([][]int32, len(l.Entries)), make([][]int32, l.Classes.Len())
	for tag, class := range l.ClassOf {
		m.tagsOf[class] = append(m.tagsOf[class], int32(tag))
	}
	words := make([]int, l.Classes.Len())
	for id, e := range l.Entries {
		m.seen[id] = classesOf(nil, l, &e)
		if glyph.RoleOf(l.Words.Name(int32(id))) == glyph.NoRole {
			for _, class := range m.seen[id] {
				words[class]++
			}
		}
	}
	most := slices.Max(words)
	for class, n := range words {
		if openShare*n >= most {
			m.open = append(m.open, int32(class))
		}
	}
	return m
}

// openShare says that a class takes new words unless the largest has this many
// times as many.
var openShare = 200

// classesOf appends the classes of an entry's tags, each once.
func classesOf(dst []int32, l *lexicon.Lexicon, e *lexicon.Entry) []int32 {
	for _, use := range e.Uses {
		dst = union(dst, l.ClassOf[use.Tag])
	}
	return dst
}

func union(dst []int32, classes ...int32) []int32 {
	for _, class := range classes {
		if !slices.Contains(dst, class) {
			dst = append(dst, class)
		}
	}
	return dst
}

// Write stores the model without its lexicon.
func (m *Model) Write(w *wire.Writer) { m.scorer.write(w) }

// With returns a model that gives the user's words the user's tags.
func (m Model) With(user *lexicon.User) *Model {
	m.user, m.meant = user, map[string][]int32{}
	for _, tags := range user.Tags {
		for _, tag := range tags {
			if _, ok := m.meant[tag]; !ok {
				m.meant[tag] = m.lexicon.Meant(tag)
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
	emitter       emitter
	lattice       lattice
	words         []word
	classes, path []int32
	scores        []float32
	best          float64
}

// NewTagger returns a tagger with buffers of its own.
func (m *Model) NewTagger() *Tagger {
	return &Tagger{Model: m, emitter: m.scorer.newEmitter(), scores: make([]float32, m.lexicon.Tags.Len())}
}

// Tag appends a tag for each word. The words are in normal form.
func (t *Tagger) Tag(tags, keys []string) []string {
	tags = t.read(tags, keys)
	t.emitter.read(t.words)
	t.lattice.reset(t.transitions)
	for i := range t.words {
		classes := t.candidates(&t.words[i])
		scores := t.scores[:len(classes)]
		if scores[0] = 0; len(classes) > 1 {
			t.emitter.emit(scores, i, classes)
		}
		t.lattice.add(classes, scores, beam)
	}
	t.path, t.best = t.lattice.viterbi(t.path[:0], t.transitions)
	for i, class := range t.path {
		tags[t.words[i].at] = t.refine(&t.words[i], class)
	}
	return tags
}

// LogLikelihood returns the log of the probability of the classes that Tag last
// chose, among all in the lattice.
func (t *Tagger) LogLikelihood() float64 { return min(0, t.best-t.lattice.logSum(t.transitions)) }

// read looks the words up and appends a place for each tag. A mark whose tag
// training never showed, as with quotes in the Sinica Treebank, is tagged at
// once and hidden from the model.
func (t *Tagger) read(tags, keys []string) []string {
	t.words = t.words[:0]
	for _, key := range keys {
		w := word{key: key, id: t.lexicon.Words.Find(key), at: len(tags)}
		tags = append(tags, "")
		if id := t.user.Words.Find(key); id >= 0 {
			w.tags = t.user.Tags[id]
		}
		if role := glyph.RoleOf(key); role != glyph.NoRole && w.tags == nil {
			w.mark = true
			if tag := t.marks.tag(role, t.lexicon.Class(w.id) >= 0); tag != "" {
				if tags[w.at] = tag; t.lexicon.Tags.Find(tag) < 0 {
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
	l := t.lexicon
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
		return t.open
	case w.mark || l.Entries[w.id].Count() >= t.trusted:
		return t.seen[w.id]
	}
	t.classes = union(append(t.classes, t.open...), t.seen[w.id]...)
	return t.classes
}

// refine returns the tag of a word, given its class.
func (t *Tagger) refine(w *word, class int32) string {
	l := t.lexicon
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
		t.guesser.score(t.scores, w.key)
		for _, tag := range tags {
			if t.scores[tag] > t.scores[best] {
				best = tag
			}
		}
	}
	return l.Tags.Name(best)
}
