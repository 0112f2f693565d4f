package sentence

import (
	"cmp"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/corpus/tree"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Depth returns how many brackets are open.
func (b *Builder) Depth() int { return len(b.open) }

// Open starts a bracket before the next word.
func (b *Builder) Open(label string, confidence float64) {
	if len(b.open) == tree.MaxDepth || len(b.S.Brackets) == MaxNodes {
		b.Fail("the brackets are nested more than %d deep (are closing brackets missing?)", tree.MaxDepth)
		return
	}
	b.open = append(b.open, len(b.S.Brackets))
	b.S.Brackets = append(b.S.Brackets, schemas.Chunk{Start: len(b.S.Words), Label: label, Confidence: confidence})
}

// Resume opens the last closed bracket with this label again, as far as it goes on.
func (b *Builder) Resume(label string) {
	for i := len(b.S.Brackets) - 1; i >= 0; i-- {
		if c := &b.S.Brackets[i]; c.Label == label && c.End == len(b.S.Words) && !slices.Contains(b.open, i) && b.isOutermost(i) {
			b.open = append(b.open, i)
			return
		}
	}
	b.Fail("the rest of a chunk %.20q follows no first part", label)
}

// isOutermost reports whether no closed bracket holds bracket i.
func (b *Builder) isOutermost(i int) bool {
	for k := i - 1; k >= 0; k-- {
		if b.S.Brackets[k].End >= b.S.Brackets[i].End && !slices.Contains(b.open, k) {
			return false
		}
	}
	return true
}

// Close ends the innermost bracket after the last word. label serves if it has none yet.
func (b *Builder) Close(label string) {
	if len(b.open) == 0 {
		b.Fail("a bracket closes that was never opened")
		return
	}
	c := &b.S.Brackets[b.open[len(b.open)-1]]
	c.End, c.Label = len(b.S.Words), cmp.Or(c.Label, label)
	b.open = b.open[:len(b.open)-1]
}

// ChunkBrackets takes the sentence's chunks from its brackets, and keeps those only if
// they nest or the user has asked for all.
func (b *Builder) ChunkBrackets() {
	s := &b.S
	if len(s.Brackets) == 0 || b.Cause != "" || len(b.open) > 0 {
		return
	}
	s.Brackets = slices.DeleteFunc(s.Brackets, func(c schemas.Chunk) bool { return c.End <= c.Start })
	if !tree.Nested(s.Brackets, len(s.Words)) {
		b.FailWhole("two brackets cross")
		return
	}
	nested := b.Out.Chunks == tree.All
	for i := 1; i < len(s.Brackets); i++ {
		nested = nested || s.Brackets[i].Start < s.Brackets[i-1].End
	}
	s.Method = schemas.MethodGold
	if nested {
		s.Chunks = tree.TopLayer(s.Chunks[:0], s.Brackets, s.Tags)
	} else {
		s.Chunks, s.Brackets = append(s.Chunks[:0], s.Brackets...), s.Brackets[:0]
	}
}
