// Package lexicon holds the words that the segmenter and the tagger know: those
// of the training data with their tags, and those of the user.
package lexicon

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/binfmt"
	"github.com/chunkbeam/chunkbeam/internal/base/intern"
	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
)

// Folds is the number of parts into which training data is cut.
const Folds = 10

// Sentence is a piece of training text.
type Sentence struct {
	// Words are in normal form.
	Words []string
	// Tags holds ids in the Tagset, unless the sentence has Foreign tags instead.
	Tags    []int32
	Foreign []string
	// Fold is below Folds.
	Fold int
	// Weak marks text that counts for less, such as a machine's.
	Weak bool
}

// Use says how often a word had a tag.
type Use struct{ Tag, Count int32 }

// Entry is what is known of a word.
type Entry struct {
	// Uses holds the commonest tag first. It is empty for a word that was seen
	// only in corpora with other tags.
	Uses []Use
	// Hint is the word's commonest tag in those corpora, or empty.
	Hint string
}

// Count returns how often the word was seen with a tag of the Tagset.
func (e *Entry) Count() (n int) {
	for _, use := range e.Uses {
		n += int(use.Count)
	}
	return n
}

// Lexicon lists the words of some training data. It is immutable.
type Lexicon struct {
	*Tagset
	Words   intern.Table
	Entries []Entry // by word id
}

// New counts the words of the data.
func New(tags *Tagset, data []Sentence) *Lexicon { return without(-1, tags, data) }

// EachFold yields a lexicon of all folds but one, and the sentences of that
// one. Features drawn from it meet unknown words as they will in use; a
// lexicon that held every training word would be trusted blindly.
func EachFold(tags *Tagset, data []Sentence) iter.Seq2[*Lexicon, []Sentence] {
	return func(yield func(*Lexicon, []Sentence) bool) {
		for fold := range Folds {
			var part []Sentence
			for _, s := range data {
				if s.Fold == fold {
					part = append(part, s)
				}
			}
			if len(part) > 0 && !yield(without(fold, tags, data), part) {
				return
			}
		}
	}
}

func without(fold int, tags *Tagset, data []Sentence) *Lexicon {
	l := &Lexicon{Tagset: tags}
	var foreign intern.Table
	var hints [][]Use
	for _, s := range data {
		if s.Fold == fold {
			continue
		}
		for i, word := range s.Words {
			id := l.Words.ID(word)
			if int(id) == len(l.Entries) {
				l.Entries, hints = append(l.Entries, Entry{}), append(hints, nil)
			}
			if s.Foreign == nil {
				l.Entries[id].Uses = count(l.Entries[id].Uses, s.Tags[i])
			} else {
				hints[id] = count(hints[id], foreign.ID(s.Foreign[i]))
			}
		}
	}
	for id := range l.Entries {
		slices.SortFunc(l.Entries[id].Uses, byCount)
		if hints[id] != nil {
			l.Entries[id].Hint = foreign.Name(slices.MinFunc(hints[id], byCount).Tag)
		}
	}
	return l
}

func count(uses []Use, tag int32) []Use {
	for i := range uses {
		if uses[i].Tag == tag {
			uses[i].Count++
			return uses
		}
	}
	return append(uses, Use{tag, 1})
}

func byCount(a, b Use) int { return cmp.Or(cmp.Compare(b.Count, a.Count), cmp.Compare(a.Tag, b.Tag)) }

// Class returns the class of a word's commonest tag, or -1 if it has none.
func (l *Lexicon) Class(word int32) int32 {
	if word < 0 || len(l.Entries[word].Uses) == 0 {
		return -1
	}
	return l.ClassOf[l.Entries[word].Uses[0].Tag]
}

// Describe lists the tags, commonest first.
func (l *Lexicon) Describe() texttable.Table {
	type tally struct{ words, tokens, most, example int }
	tallies := make([]tally, l.Tags.Len())
	for id, e := range l.Entries {
		for _, use := range e.Uses {
			t, n := &tallies[use.Tag], int(use.Count)
			if t.words, t.tokens = t.words+1, t.tokens+n; n > t.most {
				t.most, t.example = n, id
			}
		}
	}
	table := texttable.Table{Title: "raw text: tags", Columns: []string{"tag", "class", "tokens", "words", "commonest word"}}
	for tag, t := range tallies {
		if t.words > 0 {
			table.Add(l.Tags.Name(int32(tag)), l.Classes.Name(l.ClassOf[tag]), t.tokens, t.words, l.Words.Name(int32(t.example)))
		}
	}
	return table
}

// Write stores the tagset and the words.
func (l *Lexicon) Write(w *binfmt.Writer) {
	l.write(w)
	w.Texts(l.Words.Names())
	for _, e := range l.Entries {
		w.Text(e.Hint)
		w.Uint(len(e.Uses))
		for _, use := range e.Uses {
			w.Uint(int(use.Tag))
			w.Int(int(use.Count))
		}
	}
}

// Read is the inverse of Write. The lexicon is of use only if r.Err() is nil.
func Read(r *binfmt.Reader) *Lexicon {
	l := &Lexicon{Tagset: readTagset(r)}
	readNames(r, &l.Words)
	l.Entries = make([]Entry, l.Words.Len())
	for id := range l.Entries {
		e := &l.Entries[id]
		e.Hint = r.Text()
		e.Uses = make([]Use, r.Count())
		for k := range e.Uses {
			e.Uses[k] = Use{int32(r.Below(l.Tags.Len())), int32(r.Int(1, math.MaxInt32))}
		}
	}
	return l
}
