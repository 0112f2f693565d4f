package lexicon

import (
	"math/bits"

	"github.com/chunkbeam/chunkbeam/internal/base/intmap"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/glyph"
)

// MaxUnits is the length of the longest word that a Trie holds. It keeps
// matching linear in the length of the text.
const MaxUnits = 64

// Trie finds the words that start at some place in a text.
type Trie struct {
	exact bool
	// large says that the trie holds a dictionary, and so does not fit in the cache.
	large bool
	edges intmap.Map[node]
	nodes int32
}

type node struct {
	id    int32 // 0 for a node without children; the root is 0 too
	match Match // of length 0 where no word ends
}

// Match is a word that a Trie found.
type Match struct {
	// Length counts units.
	Length int8
	// Class is that of the word's commonest tag, or -1.
	Class int8
	// Magnitude grows by one as the word's count grows fourfold.
	Magnitude int8
	// Kind is what a Dictionary says of the word, or 0.
	Kind int8
}

// Unseen is the Class of a word that only a Dictionary has.
const Unseen = -2

// Dictionary lists words from outside the training data.
type Dictionary struct {
	Words []string
	// Kinds holds a number from 1 to 127 for each word, which words that behave alike share.
	Kinds []byte
}

// Trie indexes the words, and those of a dictionary, which may be nil. Numbers
// of one form are alike in it, so that 1988年 makes 2024年 a word.
func (l *Lexicon) Trie(normaliser *glyph.Normaliser, d *Dictionary) *Trie {
	t := &Trie{}
	if d == nil {
		d = &Dictionary{}
	} else {
		t.large = true
		t.edges.Reserve(l.Words.Len() + len(d.Words))
	}
	var units []glyph.Unit
	for id, word := range l.Words.Names() {
		if units = normaliser.Units(units[:0], word); len(units) <= MaxUnits {
			t.add(units, Match{Class: int8(l.Class(int32(id))), Magnitude: int8(bits.Len(uint(l.Entries[id].Count()))+1) / 2})
		}
	}
	for i, word := range d.Words {
		units = normaliser.Units(units[:0], word)
		if len(units) <= MaxUnits {
			t.add(units, Match{Class: Unseen, Kind: int8(d.Kinds[i])})
		}
	}
	return t
}

func (t *Trie) key(parent int32, u *glyph.Unit) uint64 {
	if t.exact {
		return intmap.Pair(parent, u.Code)
	}
	return intmap.Pair(parent, u.General)
}

func (t *Trie) add(units []glyph.Unit, word Match) {
	word.Length = int8(len(units))
	var parent int32
	for i := range units {
		n := t.edges.At(t.key(parent, &units[i]))
		switch {
		case i < len(units)-1 && n.id == 0:
			t.nodes++
			n.id = t.nodes
		case i == len(units)-1 && n.match.Length == 0:
			n.match = word
		case i == len(units)-1 && word.Kind != 0:
			n.match.Kind = word.Kind
		}
		parent = n.id
	}
}

// Prefetch brings into the cache what Prefixes will need for the first two units at each place of a text.
func (t *Trie) Prefetch(units []glyph.Unit) {
	for i := 1; t.large && i < len(units); i++ {
		if n := t.edges.Get(t.key(0, &units[i-1])); n != nil && n.id != 0 {
			t.edges.Prefetch(t.key(n.id, &units[i]))
		}
	}
}

// Prefixes appends the words that units start with, shortest first. No word
// reaches across white space.
func (t *Trie) Prefixes(dst []Match, units []glyph.Unit) []Match {
	var parent int32
	for i := range units {
		if i > 0 && (parent == 0 || units[i].Start != units[i-1].End) {
			break
		}
		n := t.edges.Get(t.key(parent, &units[i]))
		if n == nil {
			break
		}
		if parent = n.id; n.match.Length > 0 {
			dst = append(dst, n.match)
		}
	}
	return dst
}

// Longest returns the length of the longest word that units start with, or 0.
func (t *Trie) Longest(units []glyph.Unit, buffer *[]Match) int {
	if *buffer = t.Prefixes((*buffer)[:0], units); len(*buffer) == 0 {
		return 0
	}
	return int((*buffer)[len(*buffer)-1].Length)
}
