package chain

import (
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/simd"
	"github.com/chunkbeam/chunkbeam/internal/base/slice"
	"github.com/chunkbeam/chunkbeam/internal/learn/feature"
)

// About so many slots, and numbers of rows, stay in a processor's own cache.
const cachedSlots, cachedRows = 1 << 12, 1 << 16

// scratch holds the buffers of score.
type scratch struct {
	starts []int32 // stride for each shape
	// rows has Reach spare rows on each side of the tokens'.
	rows []int16

	unknown, fetched []int32
	pieces           []piece
}

// piece is a block of the table that is to be added to the rows.
type piece struct{ to, from, size int32 }

// score returns a row for each token, which the next call overwrites.
func (t *table) score(b *scratch, g *feature.Grid) []int16 {
	n, w := g.Len(), t.width
	b.starts, b.rows = slice.Resize(b.starts, len(t.shapes)*stride), slice.Resize(b.rows, (n+2*feature.Reach)*w)
	scores := b.rows[feature.Reach*w:]
	t.listPatches(b, g)
	cells, columnStride := g.Cells()
	for lo := 0; lo < n; lo += window {
		tokens := roundUp(min(window, n-lo), simd.TapTokens)
		for _, s := range t.shapes {
			if len(s.index.Slots) > cachedSlots {
				s.index.Prefetch(b.starts[:roundUp(tokens+s.span, simd.LookupTokens)], cells[lo:], columnStride)
			}
		}
		for i, s := range t.shapes {
			starts := b.starts[i*stride:][:roundUp(tokens+s.span, simd.LookupTokens)]
			s.index.Lookup(starts, cells[lo:], columnStride)
			if s.blocks*len(s.ownShifts)*w > cachedRows {
				simd.Prefetch(t.rows[s.firstOwnRow*w:], starts[:roundUp(tokens+s.span, 4)], len(s.ownShifts)*w)
			}
		}
		simd.SumTaps(scores[lo*w:][:tokens*w], t.rows, b.starts, t.taps, w)
	}
	for _, p := range b.pieces {
		simd.Add(b.rows[p.to:][:p.size], t.rows[p.from:])
	}
	return scores[:n*w]
}

// listPatches finds the blocks of the derived columns at unknown tokens, and has them fetched.
func (t *table) listPatches(b *scratch, g *feature.Grid) {
	b.pieces = b.pieces[:0]
	for _, p := range t.patches {
		b.unknown = g.AppendUnknown(b.unknown[:0], p.from)
		if len(b.unknown) == 0 {
			continue
		}
		for _, s := range p.shapes {
			x, values, first := &s.index, g.Column(s.cells[0].Column), int32(feature.Reach-s.shifts[len(s.shifts)-1])
			limit, weight, n := x.Digits[0].Limit, x.Digits[0].Weight, len(b.pieces)
			listed := n
			b.pieces = slices.Grow(b.pieces, len(b.unknown))[:n+len(b.unknown)]
			for _, token := range b.unknown {
				p, key := &b.pieces[n], min(uint32(values[token]), limit)
				p.to, p.from, p.size = (first+token)*int32(t.width), x.Find(key, key*weight), int32(x.Size)
				n += int(uint32(-p.from) >> 31) // unless it is the zero block
			}
			b.pieces, b.fetched = b.pieces[:n], slice.Resize(b.fetched, roundUp(n-listed, 4))
			for i := range b.fetched {
				b.fetched[i] = b.pieces[min(listed+i, n-1)].from
			}
			simd.Prefetch(t.rows, b.fetched, int(x.Size))
		}
	}
}
