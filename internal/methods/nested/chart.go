package nested

import (
	"math"

	"github.com/chunkbeam/chunkbeam/internal/base/simd"
	"github.com/chunkbeam/chunkbeam/internal/base/slice"
	"github.com/chunkbeam/chunkbeam/internal/learn/neural"
)

// The columns of an item's scores: the parts that it can play among its sisters.
const (
	afterHead = iota // after the head, or anywhere if heads are not marked
	head
	beforeHead
	// ofRoot is added to a part if the parent is the root.
	ofRoot
	parts = 2 * ofRoot
	// level is the column that the others are relative to: φ = exp(score - level).
	level = parts
)

// item is a word, or a span that may be a phrase.
type item struct {
	start, end int
	rough      float32
}

// sums holds what the chart works out for an item.
type sums struct {
	phi [parts]float64
	// body is the weight of all the ways to build the item.
	body float64
	// p is the probability that it plays each part.
	p [parts]float64
}

// top returns the probability that the item is a child of the root.
func (s *sums) top() float64 {
	return s.p[ofRoot+afterHead] + s.p[ofRoot+head] + s.p[ofRoot+beforeHead]
}

// anywhere returns the probability that it is in the tree.
func (s *sums) anywhere() float64 { return s.p[afterHead] + s.p[head] + s.p[beforeHead] + s.top() }

// chart sums over every tree that its items can form, with any number of
// children per node. The weight of a tree is the product of its items'
// potentials φ. Let tail(i,k) weigh the rows of sisters that cover the words
// [i, k) after a head, and whole(i,k) those that hold a head. Over the items (i,j),
//
//	tail(i,k)  = Σ body(i,j) φ_after(i,j) tail(j,k)                tail(k,k) = 1
//	whole(i,k) = Σ body(i,j) (φ_head(i,j) tail(j,k) + φ_before(i,j) whole(j,k))
//
// and body(i,k) is whole(i,k) before the item (i,k) adds to it, or tail(i,k) if
// there are no heads. So an item costs one pass along a row. The root's children
// follow the same rules with potentials of their own. A word's body is a factor
// that keeps the sums in range; every tree has it once.
type chart struct {
	headed bool
	// items are by start and then by end. Each start's first is its word.
	items []item
	first []int // by start, and one more
	sums  []sums
	// These have a row for each i and a column for each k. dTail and dWhole are
	// the derivatives of log Z.
	tail, whole, dTail, dWhole []float64
	root, dRoot                []rows // by i, for k = n
	tops                       []float32
}

type rows struct{ tail, whole float64 }

func (c *chart) words() int { return len(c.first) - 1 }

// find returns where the item (i, j) is, or belongs, among those before limit.
func (c *chart) find(i, j, limit int) (k int, found bool) {
	for k = c.first[i]; k < limit && c.items[k].start == i && c.items[k].end <= j; k++ {
		if c.items[k].end == j {
			return k, true
		}
	}
	return k, false
}

// load takes the potentials from a row of scores for each item, and spoils the rows.
func (c *chart) load(scores neural.Matrix) {
	c.sums, c.tops = slice.Resize(c.sums, scores.Rows), slice.Resize(c.tops, scores.Rows)
	simd.Exp(scores.Data, c.tops, scores.Cols)
	for k := range c.sums {
		row, phi := (*[simd.Lanes]float32)(scores.Data[k*simd.Lanes:]), &c.sums[k].phi
		unit := 1 / float64(row[level])
		for part := range phi {
			phi[part] = float64(row[part]) * unit
		}
	}
}

// solve sets the probabilities. Potentials too extreme for that are flattened first.
func (c *chart) solve() {
	for !c.inside() {
		c.flatten()
	}
	c.outside()
}

// flatten brings the potentials closer to 1.
func (c *chart) flatten() {
	for k := range c.sums {
		for part, phi := range c.sums[k].phi {
			c.sums[k].phi[part] = 1
			if phi > 0 && phi < math.MaxFloat32 {
				c.sums[k].phi[part] = math.Sqrt(phi)
			}
		}
	}
}

// inside fills the bodies and the rows. It reports whether their sum is in range.
func (c *chart) inside() bool {
	n := c.words()
	width := n + 1
	c.tail, c.root = slice.Resize(c.tail, width*width), slice.Resize(c.root, width)
	c.tail[n*width+n], c.root[n] = 1, rows{tail: 1}
	if c.headed {
		c.whole = slice.Resize(c.whole, width*width)
		c.whole[n*width+n] = 0
	}
	factor := 1.0
	for i := n - 1; i >= 0; i-- {
		tail := c.tail[i*width:][:width]
		bodies := tail
		clear(tail[i:])
		tail[i] = 1
		if c.headed {
			bodies = c.whole[i*width:][:width]
			clear(bodies[i:])
		}
		var root rows
		for k := c.first[i]; k < c.first[i+1]; k++ {
			s, j := &c.sums[k], c.items[k].end
			s.body = bodies[j]
			if j == i+1 {
				s.body = factor
			}
			restTail := c.tail[j*width+j : (j+1)*width]
			addScaled(tail[j:], restTail, s.body*s.phi[afterHead])
			root.tail += s.body * s.phi[ofRoot+afterHead] * c.root[j].tail
			if c.headed {
				addScaled(bodies[j:], restTail, s.body*s.phi[head])
				addScaled(bodies[j:], c.whole[j*width+j:], s.body*s.phi[beforeHead])
				root.whole += s.body * (s.phi[ofRoot+head]*c.root[j].tail + s.phi[ofRoot+beforeHead]*c.root[j].whole)
			}
		}
		c.root[i], factor = root, 1/(tail[n]+bodies[n]+root.tail+root.whole)
	}
	z := c.z()
	return z > 1e-150 && z < 1e150 && factor > 0
}

// z returns the weight of all trees.
func (c *chart) z() float64 {
	if c.headed {
		return c.root[0].whole
	}
	return c.root[0].tail
}

// outside sets the probabilities, by differentiating log Z through inside.
func (c *chart) outside() {
	width := c.words() + 1
	c.dTail, c.dRoot = slice.Resize(c.dTail, width*width), slice.Resize(c.dRoot, width)
	clear(c.dTail)
	clear(c.dRoot)
	dBodies := c.dTail
	c.dRoot[0].tail = 1 / c.z()
	if c.headed {
		c.dWhole, c.dRoot[0] = slice.Resize(c.dWhole, width*width), rows{whole: 1 / c.z()}
		clear(c.dWhole)
		dBodies = c.dWhole
	}
	for i := range width - 1 {
		for k := c.first[i+1] - 1; k >= c.first[i]; k-- {
			s, j := &c.sums[k], c.items[k].end
			from, rest, end := i*width+j, j*width+j, (j+1)*width
			// around is the weight of all but the item's body, for each part.
			var around [parts]float64
			around[afterHead] = s.phi[afterHead] * back(c.dTail[rest:end], c.tail[rest:], c.dTail[from:], s.body*s.phi[afterHead])
			d, next, dNext := c.dRoot[i], c.root[j], &c.dRoot[j]
			around[ofRoot+afterHead] = s.phi[ofRoot+afterHead] * d.tail * next.tail
			dNext.tail += s.body * s.phi[ofRoot+afterHead] * d.tail
			if c.headed {
				around[head] = s.phi[head] * back(c.dTail[rest:end], c.tail[rest:], c.dWhole[from:], s.body*s.phi[head])
				around[beforeHead] = s.phi[beforeHead] * back(c.dWhole[rest:end], c.whole[rest:], c.dWhole[from:], s.body*s.phi[beforeHead])
				around[ofRoot+head] = s.phi[ofRoot+head] * d.whole * next.tail
				around[ofRoot+beforeHead] = s.phi[ofRoot+beforeHead] * d.whole * next.whole
				dNext.tail += s.body * s.phi[ofRoot+head] * d.whole
				dNext.whole += s.body * s.phi[ofRoot+beforeHead] * d.whole
			}
			dBody := 0.0
			for part, weight := range &around {
				s.p[part], dBody = weight*s.body, dBody+weight
			}
			dBodies[from] += dBody
		}
	}
}

// addScaled adds x times src to dst.
func addScaled(dst, src []float64, x float64) {
	src = src[:len(dst)]
	for k := range dst {
		dst[k] += x * src[k]
	}
}

// back is the derivative of addScaled: it adds to dSrc, and returns that for x.
func back(dSrc, src, dDst []float64, x float64) (dx float64) {
	src, dDst = src[:len(dSrc)], dDst[:len(dSrc)]
	for k, d := range dDst {
		dSrc[k] += x * d
		dx += d * src[k]
	}
	return dx
}

// share narrows a probability. It drops those too small to matter, whose
// products would be subnormal and slow.
func share(p float64) float32 {
	if p > 1e-7 && p < 2 {
		return float32(min(p, 1))
	}
	return 0
}
