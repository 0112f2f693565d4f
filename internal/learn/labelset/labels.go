// Package labelset turns chunks into one label per word and back, for the
// learners that label sequences.
//
// A label is a place in a chunk (B, I, E, S or O) and a class. Most classes
// are chunk labels. Two more keep the set small: one for words that are a
// chunk labelled with their own tag, and one for all rare chunk labels.
package labelset

import (
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/binfmt"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Scheme says which places in a chunk have labels of their own.
type Scheme int

const (
	// IOB2 marks the first word of a chunk B and the others I.
	IOB2 Scheme = iota
	// BIOES also marks the last word E, and a chunk of one word S.
	BIOES
)

// Param lets the user choose the scheme.
var Param = method.ChoiceParam("label-scheme",
	"how a learner labels words; auto is bioes for crf and the structured svm, else iob2", "auto", "iob2", "bioes")

// Choose returns the scheme that the options ask for, or else the learner's own.
func Choose(o method.Options, own Scheme) Scheme {
	switch o.Text(Param) {
	case "iob2":
		return IOB2
	case "bioes":
		return BIOES
	}
	return own
}

// Outside is the id of O, the label of a word in no chunk.
const Outside = 0

// MaxLen is the most labels that a Set has.
const MaxLen = 1 + 4*(firstNamed+MaxTypes)

type place uint8

const (
	outside place = iota
	begin
	inside
	end
	single
	places
)

// The classes before those that stand for one chunk label each.
const (
	ownTag = iota
	rare
	firstNamed
)

type label struct {
	place place
	class int
}

// Set numbers the labels that occur in some training data. It is immutable.
type Set struct {
	scheme  Scheme
	classes []string // names, by class
	labels  []label
	rare    backoff

	classOf map[string]int
	ids     [][places]int32 // by class; Outside where the label never occurs
	links   []link          // by id
}

// link joins two words into one chunk if the first opens what the second continues.
type link struct{ opens, continues int32 }

func (s *Set) index() {
	s.classOf = map[string]int{}
	for class := firstNamed; class < len(s.classes); class++ {
		s.classOf[s.classes[class]] = class
	}
	s.ids = make([][places]int32, len(s.classes))
	s.links = make([]link, len(s.labels))
	for id, l := range s.labels {
		s.ids[l.class][l.place] = int32(id)
		s.links[id] = link{opens: 0, continues: 1}
		if l.place == begin || l.place == inside {
			s.links[id].opens = 2 + int32(l.class)
		}
		if l.place == inside || l.place == end {
			s.links[id].continues = 2 + int32(l.class)
		}
	}
}

// Len returns the number of labels. Their ids are 0 to Len()-1.
func (s *Set) Len() int { return len(s.labels) }

// Name returns a label's name, such as O, B-NP, S-(tag) or E-(rare).
func (s *Set) Name(id int32) string {
	l := s.labels[id]
	if l.place == outside {
		return "O"
	}
	return string("OBIES"[l.place]) + "-" + s.classes[l.class]
}

// Allowed reports whether next may follow prev. The id -1 stands for the edge
// of the sentence, on either side.
func (s *Set) Allowed(prev, next int32) bool {
	p, n := s.labels[max(prev, Outside)], s.labels[max(next, Outside)]
	open := p.place == begin || p.place == inside
	if n.place == inside || n.place == end {
		return open && p.class == n.class
	}
	return !open || s.scheme == IOB2
}

// Continuation returns the label by which the next word could lengthen a chunk
// whose last word has the label id. Under BIOES there is none, for E and S end it.
func (s *Set) Continuation(id int32) (next int32, ok bool) {
	next = s.ids[s.labels[id].class][inside]
	return next, s.scheme == IOB2 && next != Outside
}

// Encode appends the label of each word of a sentence of the training data.
func (s *Set) Encode(dst []int32, sentence *schemas.Sentence) []int32 {
	from := len(dst)
	dst = append(dst, make([]int32, len(sentence.Words))...)
	for _, c := range sentence.Chunks {
		class := s.class(c, sentence.Tags, s.ids[ownTag] != [places]int32{})
		for i := c.Start; i < c.End; i++ {
			dst[from+i] = s.ids[class][s.place(c, i)]
		}
	}
	return dst
}

func (s *Set) class(c schemas.Chunk, tags []string, ownTags bool) int {
	if ownTags && hasOwnTag(c, tags) {
		return ownTag
	}
	if class, ok := s.classOf[c.Label]; ok {
		return class
	}
	return rare
}

func hasOwnTag(c schemas.Chunk, tags []string) bool {
	return c.End-c.Start == 1 && c.Label == tags[c.Start]
}

func (s *Set) place(c schemas.Chunk, i int) place {
	last := s.scheme == BIOES && i == c.End-1
	switch {
	case i == c.Start && last:
		return single
	case i == c.Start:
		return begin
	case last:
		return end
	}
	return inside
}

// Decode appends the chunks that ids mark. Any sequence will do: an I or E
// that continues nothing starts a chunk. Confidence is the chance that the
// chunk's label is right if its class is, which is 1 but for rare labels.
func (s *Set) Decode(dst []schemas.Chunk, ids []int32, tags []string) []schemas.Chunk {
	// It first lists the ends of many chunks without a branch, which would often be mispredicted.
	var room [64]struct{ start, end int32 }
	for start, i := int32(0), 0; i < len(ids); {
		n := 0
		for ; i < len(ids) && n < len(room); i++ {
			link, next := s.links[ids[i]], s.links[Outside]
			if i+1 < len(ids) {
				next = s.links[ids[i+1]]
			}
			room[n].start, room[n].end = start, int32(i+1)
			ends := isPositive(link.opens ^ next.continues)
			n, start = n+int(ends&isPositive(ids[i])), start+(int32(i+1)-start)*ends
		}
		dst = slices.Grow(dst, n)[:len(dst)+n]
		for k, span := range room[:n] {
			c, class := &dst[len(dst)-n+k], s.labels[ids[span.start]].class
			c.Start, c.End, c.Label, c.Confidence = int(span.start), int(span.end), s.classes[class], 1
			switch class {
			case ownTag:
				c.Label = tags[c.Start]
			case rare:
				c.Label, c.Confidence = s.rare.guess(tags[c.Start], tags[c.End-1])
			}
			if c.Label == "" {
				c.Label = schemas.NoLabel
			}
		}
	}
	return dst
}

// isPositive returns 1 or 0.
func isPositive(n int32) int32 { return int32(uint32(-n) >> 31) }

// Rate multiplies each chunk's confidence by the chances of the labels that make
// it: those of its words, and of the word after, which could have continued it.
func Rate(chunks []schemas.Chunk, chances []float64) {
	for i := range chunks {
		c := &chunks[i]
		for _, p := range chances[c.Start:min(c.End+1, len(chances))] {
			c.Confidence *= p
		}
	}
}

// Write stores the set.
func (s *Set) Write(w *binfmt.Writer) {
	w.Uint(int(s.scheme))
	w.Texts(s.classes[firstNamed:])
	w.Uint(len(s.labels) - 1)
	for _, l := range s.labels[1:] {
		w.Uint(int(l.place - begin))
		w.Uint(l.class)
	}
	s.rare.write(w)
}

// Read is the inverse of Write. The set is of use only if r.Err() is nil.
func Read(r *binfmt.Reader) *Set {
	s := newSet(Scheme(r.Below(int(BIOES)+1)), r.Texts())
	for range r.Below(MaxLen) {
		s.labels = append(s.labels, label{begin + place(r.Below(int(places-begin))), r.Below(len(s.classes))})
	}
	s.rare = readBackoff(r)
	s.index()
	return s
}

func newSet(scheme Scheme, named []string) *Set {
	return &Set{scheme: scheme, classes: append([]string{"(tag)", "(rare)"}, named...), labels: []label{{}}}
}
