package tbl

import (
	"encoding/binary"

	"github.com/chunkbeam/chunkbeam/internal/learn/labelset"
)

// reach is how far from its token a rule may test a label.
const reach = 2

// edge is the label of a place outside the sentence. Labels fit in a byte.
const edge = uint8(255)

const _ = edge - labelset.MaxLen

// contexts lists where a rule may test labels beside that of its own token, the
// simplest first. An offset of 0 is an unused place. Models store the index of
// a context, so the list may only grow.
var contexts = [...][2]int{{0, 0}, {-1, 0}, {1, 0}, {-2, -1}, {-1, 1}, {1, 2}}

// condition is the left side of a rule, packed so that simpler ones sort first.
// From the top: the context, a feature (32 bits), the token's own label, and the
// labels at the context's two offsets.
type condition uint64

// conditionAt returns the condition with that context and feature which holds
// at a place in the current labels.
func conditionAt(current []uint8, at, context int, feature int32) condition {
	offsets := &contexts[context]
	return newCondition(context, feature, current[at], current[at+offsets[0]], current[at+offsets[1]])
}

func newCondition(context int, feature int32, own, first, second uint8) condition {
	return condition(context)<<56 | condition(feature)<<24 | condition(own)<<16 | condition(first)<<8 | condition(second)
}

func (c condition) context() int     { return int(c >> 56) }
func (c condition) feature() int32   { return int32(c >> 24) }
func (c condition) own() uint8       { return uint8(c >> 16) }
func (c condition) others() [2]uint8 { return [2]uint8{uint8(c >> 8), uint8(c)} }

func (c condition) withFeature(feature int32) condition {
	return newCondition(c.context(), feature, c.own(), c.others()[0], c.others()[1])
}

// pattern is the labels of a condition, ready to be tested in one comparison.
type pattern struct{ mask, want uint64 }

func (c condition) pattern() pattern {
	p := pattern{0xFF << (8 * reach), uint64(c.own()) << (8 * reach)}
	for k, offset := range contexts[c.context()] {
		if offset != 0 {
			p.mask |= 0xFF << (8 * (reach + offset))
			p.want |= uint64(c.others()[k]) << (8 * (reach + offset))
		}
	}
	return p
}

func (p pattern) matches(window uint64) bool { return window&p.mask == p.want }

// margin is how many edge labels must follow the last token for window to read.
const margin = 8 - reach - 1

// window returns the labels around a place, one a byte.
func window(current []uint8, at int) uint64 { return binary.LittleEndian.Uint64(current[at-reach:]) }

func appendEdge(current []uint8, n int) []uint8 {
	for range n {
		current = append(current, edge)
	}
	return current
}

// record says how many training tokens had their final label from one step,
// and for how many of them it was right.
type record struct{ decided, right int }

// chance is the accuracy of a step, smoothed so that one with few tokens, which
// was chosen for fitting just those, is trusted less.
func (r record) chance() float64 { return (float64(r.right) + 1) / (float64(r.decided) + 2) }

// guess is the label that a word has before any rule.
type guess struct {
	label uint8
	record
}

// rule changes the label of every token where its condition holds, all at once.
type rule struct {
	condition
	to uint8
	// fixed and broken count the training labels that it made right and wrong.
	fixed, broken int
	record
}
