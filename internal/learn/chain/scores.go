package chain

import (
	"github.com/chunkbeam/chunkbeam/internal/base/simd"
	"github.com/chunkbeam/chunkbeam/internal/learn/feature"
)

// About so many slots, and numbers of rows, stay in a processor's own cache.
const cachedSlots, cachedRows = 1 << 12, 1 << 16

// scratch holds the buffers of score.
type scratch struct {
	starts []int32 // stride for each shape
	// rows has Reach spare rows on each side of the tokens'.
	rows []int16
}

// score returns a row for each token, which the next call overwrites.
func (t *table) score(b *scratch, g *feature.Grid) []int16 {
	n, w := g.Len(), t.width
	b.starts, b.rows = resize(b.starts, len(t.shapes)*stride), resize(b.rows, (n+2*feature.Reach)*w)
	scores := b.rows[feature.Reach*w:]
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
			if s.index.Lookup(starts, cells[lo:], columnStride); s.blocks*len(s.tapped)*w > cachedRows {
				simd.Prefetch(t.rows[s.firstTapped*w:], starts[:roundUp(tokens+s.span, 4)], len(s.tapped)*w)
			}
		}
		simd.SumTaps(scores[lo*w:][:tokens*w], t.rows, b.starts, t.taps, w)
	}
	for _, p := range t.patches {
		for i, value := range g.Column(p.from) {
			if value == feature.Unknown {
				t.patch(b.rows, p.shapes, g, i)
			}
		}
	}
	return scores[:n*w]
}

// patch adds the rows of the derived columns of one token to those around it.
func (t *table) patch(rows []int16, shapes []*shape, g *feature.Grid, token int) {
	for _, s := range shapes {
		first := feature.Reach + token - s.shifts[len(s.shifts)-1]
		simd.Add(rows[first*t.width:][:len(s.shifts)*t.width], t.rows[s.find(g.At(s.cells[0].Column, token)):])
	}
}
