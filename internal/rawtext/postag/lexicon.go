package postag

import (
	"math"

	"github.com/chunkbeam/chunkbeam/internal/base/binfmt"
	"github.com/chunkbeam/chunkbeam/internal/base/intern"
)

// affixLengths goes with the columns from suffix1 on. A suffix has a negative length.
var affixLengths = [...]int{-1, -2, -3, -4, -5, 1, 2, 3, 4}

const suffixes = 5

// lexicon is what a model knows of single words.
type lexicon struct {
	tags []string
	// firstTags holds the commonest tag of each class. A class is the few tags that a word had in training.
	firstTags []int32
	// norms holds the normal forms, the commonest first, and entries their classes.
	norms   intern.Table
	entries []entry
	shapes  intern.Table
	affixes [len(affixLengths)]intern.Table
	// guesses holds, for each suffix, the classes of new words that end in it.
	guesses [suffixes][]entry
}

// entry holds a word's class when it is written without a capital, with one, and either way.
type entry [3]int32

const (
	either = 2
	// noClass is the class of what was not seen.
	noClass = 0
)

func (l *lexicon) write(w *binfmt.Writer) {
	writeEntries := func(entries []entry) {
		for k := range len(entry{}) {
			for _, e := range entries {
				w.Uint(int(e[k]))
			}
		}
	}
	w.Texts(l.tags)
	w.Uint(len(l.firstTags))
	for _, tag := range l.firstTags {
		w.Uint(int(tag))
	}
	w.Texts(l.norms.Names())
	writeEntries(l.entries)
	w.Texts(l.shapes.Names())
	for i := range l.affixes {
		w.Texts(l.affixes[i].Names())
		if i < suffixes {
			writeEntries(l.guesses[i])
		}
	}
}

func readLexicon(r *binfmt.Reader) *lexicon {
	l := &lexicon{tags: r.Texts()}
	readTable := func(t *intern.Table) int {
		names := r.Texts()
		t.AppendIDs(make([]int32, 0, len(names)), names)
		if t.Len() != len(names) {
			r.Fail("a word is listed twice")
		}
		return t.Len()
	}
	readEntries := func(n int) []entry {
		entries := make([]entry, n)
		for k := range len(entry{}) {
			for i := range entries {
				entries[i][k] = int32(r.Below(len(l.firstTags)))
			}
		}
		return entries
	}
	for range r.Count() {
		l.firstTags = append(l.firstTags, int32(r.Below(len(l.tags))))
	}
	if len(l.firstTags) == 0 || len(l.tags) > math.MaxInt16 {
		r.Fail("the tagger has no classes, or too many tags")
	}
	l.entries = readEntries(readTable(&l.norms))
	readTable(&l.shapes)
	for i := range l.affixes {
		n := readTable(&l.affixes[i])
		if i < suffixes {
			l.guesses[i] = readEntries(n)
		}
	}
	return l
}
