package mblrules

import (
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/corpus/tagset"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// boundary is a word's place in a phrase. A phrase of one word is left|right.
type boundary uint8

const (
	outside boundary = 0
	left    boundary = 1
	right   boundary = 2
	inside  boundary = 4
)

// mark is the paper's pair of boundary and type. The label is empty outside phrases.
type mark struct {
	boundary
	label string
}

// doubtful is the confidence of a phrase whose brackets did not simply pair up.
const doubtful = 0.5

// stages turns marks into phrases, for one goroutine.
type stages struct {
	*grammar
	// last is the last stage to run.
	last int
	// checked asks, beyond the paper, that a phrase made at a separator be a rule.
	checked bool

	marks []mark
	words []string
	ids   []int32 // of the tags; -1 for one that the grammar lacks
	// opens and closes are the words with a bracket in the group at hand.
	opens, closes []int
}

// run appends the phrases of a sentence. It takes the brackets in groups: some
// that open, then some that close. "{ }" is a sound group; "{ { }", "{ } }" and
// "{ { } }" are the paper's three ambiguities. At an end of the sentence a group
// may lack either kind.
func (s *stages) run(dst []schemas.Chunk, marks []mark, words, tags []string) []schemas.Chunk {
	marks = marks[:tagset.ClauseLen(tags)]
	s.marks, s.words, s.ids = marks, words, s.tagIDs(s.ids[:0], tags)
	s.opens, s.closes = s.opens[:0], s.closes[:0]
	first := len(dst)
	for i, m := range marks {
		if m.boundary&left != 0 {
			if len(s.closes) > 0 {
				dst = s.resolve(dst)
			}
			s.opens = append(s.opens, i)
		}
		if m.boundary&right != 0 {
			s.closes = append(s.closes, i)
		}
	}
	dst = s.resolve(dst)
	if s.last >= retyping {
		for i := first; i < len(dst); i++ {
			s.retype(&dst[i])
		}
	}
	return dst
}

// resolve appends the phrases of the group at hand, and clears it.
func (s *stages) resolve(dst []schemas.Chunk) []schemas.Chunk {
	opens, closes := s.opens, s.closes
	s.opens, s.closes = opens[:0], closes[:0]
	// The main phrase is at first the innermost pair. Without a pair it is
	// empty, at the end of the sentence that the brackets face.
	var main schemas.Chunk
	switch {
	case len(opens) > 0 && len(closes) > 0:
		start := opens[len(opens)-1]
		main = schemas.Chunk{Start: start, End: closes[0] + 1, Label: s.marks[start].label, Confidence: 1}
		if len(opens)+len(closes) == 2 {
			return append(dst, main)
		}
		if main.Confidence = doubtful; s.last >= repair {
			s.widen(&main, opens, closes[len(closes)-1])
		}
	case len(opens) > 0:
		main.Start, main.End = len(s.marks), len(s.marks)
	}

	if s.last >= repair {
		dst = s.closeAtSeparators(dst, opens, main.Start)
	}
	if main.End > main.Start {
		dst = append(dst, main)
	}
	if s.last >= repair {
		dst = s.openAtSeparators(dst, closes, main.End)
	}
	return dst
}

// widen is step 2 of the paper's Figure 2: of all pairs of the group's brackets
// whose tags are a rule, the longest wins, and of equals the first.
func (s *stages) widen(main *schemas.Chunk, opens []int, lastClose int) {
	for _, start := range opens {
		node := int32(root)
		for last := start; last <= lastClose; last++ {
			if node = s.child(node, s.ids[last]); node == root {
				break
			}
			if s.marks[last].boundary&right != 0 && s.rules[node].reliable() && last+1-start > main.End-main.Start {
				main.Start, main.End, main.Label = start, last+1, s.typeOf(start, last+1, s.marks[start].label)
			}
		}
	}
}

// closeAtSeparators is step 3 of Figure 2 for the opening brackets before limit:
// each gets a closing one at the first separator, if that comes before the next
// bracket. The end of the sentence separates too.
func (s *stages) closeAtSeparators(dst []schemas.Chunk, opens []int, limit int) []schemas.Chunk {
	spare, _ := slices.BinarySearch(opens, limit)
	for k, start := range opens[:spare] {
		next := limit
		if k+1 < spare {
			next = opens[k+1]
		}
		end := start + 1
		for end < next && !s.separates(end) {
			end++
		}
		if end < next || end == len(s.marks) {
			dst = s.complete(dst, start, end, s.marks[start].label)
		}
	}
	return dst
}

// openAtSeparators is the mirror image, for the closing brackets from limit on.
func (s *stages) openAtSeparators(dst []schemas.Chunk, closes []int, limit int) []schemas.Chunk {
	for _, last := range closes {
		if last < limit {
			continue
		}
		start := last
		for start > limit && !s.separates(start-1) {
			start--
		}
		if start > limit || start == 0 {
			dst = s.complete(dst, start, last+1, s.marks[last].label)
		}
		limit = last + 1
	}
	return dst
}

// complete appends a phrase that has one of its brackets from a separator.
func (s *stages) complete(dst []schemas.Chunk, start, end int, label string) []schemas.Chunk {
	if r := s.rule(s.ids[start:end]); s.checked && (r == nil || !r.reliable()) {
		return dst
	}
	return append(dst, schemas.Chunk{Start: start, End: end, Label: s.typeOf(start, end, label), Confidence: doubtful})
}

func (s *stages) separates(i int) bool {
	if id := s.ids[i]; id >= 0 {
		return s.separators[id]
	}
	return tagset.IsPunctuation(s.words[i])
}

// typeOf returns the type of a repaired phrase: that of its bracket, unless its
// tags are a rule that never has that type.
func (s *stages) typeOf(start, end int, label string) string {
	if r := s.rule(s.ids[start:end]); r != nil && !r.has(label) {
		return r.types[0].label
	}
	return label
}

// retype gives a phrase the type that its last word marks, if its tags are a
// rule that can have that type.
func (s *stages) retype(c *schemas.Chunk) {
	word := s.markers.Find(s.words[c.End-1])
	if word < 0 || s.marked[word].label == c.Label {
		return
	}
	if r := s.rule(s.ids[c.Start:c.End]); r != nil && r.has(s.marked[word].label) {
		c.Label = s.marked[word].label
	}
}
