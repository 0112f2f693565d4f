// Package segment cuts Chinese text into words, by forward maximum matching or
// with a CRF.
package segment

import (
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/learn/chain"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/glyph"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/lexicon"
)

// Gap says whether a word boundary may lie between two units.
type Gap uint8

const (
	free Gap = iota
	cut
	// Join is a gap inside a word from the user's lexicon.
	Join
)

// Segmenter cuts text into words, for one goroutine.
type Segmenter struct {
	trie    *lexicon.Trie
	user    *lexicon.User
	matches []lexicon.Match
	gaps    []Gap
	ends    []int

	reader  reader
	decoder *chain.Decoder // nil for maximum matching
}

// New returns a segmenter that knows the words of trie and keeps the user's
// whole. Without a model it uses forward maximum matching.
func New(m *Model, trie *lexicon.Trie, user *lexicon.User) *Segmenter {
	s := &Segmenter{trie: trie, user: user}
	if m != nil {
		s.reader, s.decoder = reader{alphabet: &m.alphabet, trie: trie}, m.chain.NewDecoder()
	}
	return s
}

// Gaps returns the gap before each unit and after the last, until the next call.
// White space, marks, signs and links always make a boundary. So does a word in
// letters, unless it is part of a known word.
func (s *Segmenter) Gaps(units []glyph.Unit) []Gap {
	gaps := slices.Grow(s.gaps[:0], len(units)+1)[:len(units)+1]
	s.gaps = gaps
	clear(gaps)
	gaps[0], gaps[len(units)] = cut, cut
	for i := range units {
		u := &units[i]
		if u.Class >= glyph.Mark || u.Class == glyph.Letters && u.Long() && !s.inLongerWord(units, i, i+1) {
			gaps[i], gaps[i+1] = cut, cut
		} else if i > 0 && units[i-1].End != u.Start {
			gaps[i] = cut
		}
	}
	if s.user.Words.Len() > 0 {
		s.keepUserWords(units)
	}
	return gaps
}

// keepUserWords marks the user's words, leftmost and longest first. One that
// lies inside a longer known word may become part of it, and a single character
// is whole in any case.
func (s *Segmenter) keepUserWords(units []glyph.Unit) {
	for i := 0; i < len(units); {
		end := i + s.user.Trie.Longest(units[i:], &s.matches)
		if end == i || end == i+1 && !units[i].Long() {
			i++
			continue
		}
		if !s.inLongerWord(units, i, end) {
			s.gaps[i], s.gaps[end] = cut, cut
		}
		for i++; i < end; i++ {
			s.gaps[i] = Join
		}
	}
}

// reach is how far back inLongerWord looks for the start of a word.
const reach = 6

func (s *Segmenter) inLongerWord(units []glyph.Unit, lo, hi int) bool {
	for i := lo; i >= max(0, lo-reach); i-- {
		if n := s.trie.Longest(units[i:], &s.matches); i+n >= hi && n > hi-lo {
			return true
		}
	}
	return false
}

// match segments by forward maximum matching: it takes the longest known word
// that the gaps allow, or else one unit.
func (s *Segmenter) match(units []glyph.Unit, gaps []Gap) []int {
	s.ends = s.ends[:0]
	for i, limit := 0, 0; i < len(units); {
		for limit = max(limit, i+1); limit < len(units) && gaps[limit] != cut; {
			limit++
		}
		next := i + 1
		for gaps[next] == Join {
			next++
		}
		s.matches = s.trie.Prefixes(s.matches[:0], units[i:limit])
		for _, m := range s.matches {
			if end := i + int(m.Length); gaps[end] != Join {
				next = end
			}
		}
		i = next
		s.ends = append(s.ends, i)
	}
	return s.ends
}
