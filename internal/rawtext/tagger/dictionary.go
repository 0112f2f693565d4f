package tagger

import (
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/rawtext/glyph"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/lexicon"
)

// openShare says that a class takes new words unless the largest class has this
// many times as many.
const openShare = 200

// dictionary says which classes a word may have.
type dictionary struct {
	*lexicon.Lexicon
	guesser *guesser
	// seen holds the classes of each word, and open those that take new words.
	seen [][]int32
	open []int32
}

func newDictionary(l *lexicon.Lexicon) *dictionary {
	d := &dictionary{Lexicon: l, guesser: newGuesser(l), seen: make([][]int32, len(l.Entries))}
	words := make([]int, l.Classes.Len())
	for id, e := range l.Entries {
		for _, use := range e.Uses {
			d.seen[id] = union(d.seen[id], l.ClassOf[use.Tag])
		}
		if glyph.RoleOf(l.Words.Name(int32(id))) == glyph.NoRole {
			for _, class := range d.seen[id] {
				words[class]++
			}
		}
	}
	most := slices.Max(words)
	for class, n := range words {
		if openShare*n >= most {
			d.open = append(d.open, int32(class))
		}
	}
	return d
}

func union(dst []int32, classes ...int32) []int32 {
	for _, class := range classes {
		if !slices.Contains(dst, class) {
			dst = append(dst, class)
		}
	}
	return dst
}
