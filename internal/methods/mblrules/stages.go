package mblrules

import (
	"unsafe"

	"github.com/chunkbeam/chunkbeam/internal/method"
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
	// figure is nil for the loose repair, of which checked asks that a phrase made
	// at a separator be a rule.
	figure  *figure
	checked bool
	// tried, in training, hears of each cut in place of its being made.
	tried func(cut, schemas.Chunk)

	marks       []mark
	words, tags []string
	key         []byte
	ids         []int32 // of the tags; -1 for one that the grammar lacks
	// opens and closes are the words with a bracket in the group at hand.
	opens, closes []int
}

// run appends the phrases of a sentence. It takes the brackets in groups: some
// that open, then some that close. "{ }" is a sound group; "{ { }", "{ } }" and
// "{ { } }" are the paper's three ambiguities. At an end of the sentence a group
// may lack either kind.
func (s *stages) run(dst []schemas.Chunk, marks []mark, clause method.Clause) []schemas.Chunk {
	marks = marks[:clause.Len]
	s.marks, s.words, s.tags, s.ids = marks, clause.Words, clause.Tags, s.tagIDs(s.ids[:0], clause.Tags)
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
	switch {
	case len(opens) == 1 && len(closes) == 1, s.last < repair:
		if len(opens) > 0 && len(closes) > 0 {
			dst = append(dst, s.innermost(opens, closes))
		}
		return dst
	case s.figure == nil:
		return s.repairLoosely(dst, opens, closes)
	}
	return s.matchBoundaries(dst, opens, closes)
}

// innermost returns the phrase of the two brackets that face each other.
func (s *stages) innermost(opens, closes []int) schemas.Chunk {
	start := opens[len(opens)-1]
	c := schemas.Chunk{Start: start, End: closes[0] + 1, Label: s.marks[start].label, Confidence: 1}
	if len(opens)+len(closes) > 2 {
		c.Confidence = doubtful
	}
	return c
}

// repaired returns a phrase that stage 2 made from a bracket of that label.
func (s *stages) repaired(start, end int, label string) schemas.Chunk {
	return schemas.Chunk{Start: start, End: end, Label: s.typeOf(start, end, label), Confidence: doubtful}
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
	s.key = s.appendMarker(s.key[:0], s.words[c.End-1], s.tags[c.End-1])
	word := s.markers.Find(unsafe.String(unsafe.SliceData(s.key), len(s.key)))
	if word < 0 || s.marked[word].label == c.Label {
		return
	}
	if r := s.rule(s.ids[c.Start:c.End]); r != nil && r.has(s.marked[word].label) {
		c.Label = s.marked[word].label
	}
}
