package span

import (
	"github.com/chunkbeam/chunkbeam/internal/base/simd"
	"github.com/chunkbeam/chunkbeam/internal/base/slice"
	"github.com/chunkbeam/chunkbeam/internal/learn/neural"
)

// The columns of a span's scores: the parts that it can play.
const (
	beforeHead = iota // a chunk before the head of the clause
	head              // the chunk that is the head
	afterHead         // a chunk after it, or any chunk where heads are not marked
	outside           // a word in no chunk
	inner             // a phrase within a chunk
	parts
	// level is the column that the others are relative to: φ = exp(score - level).
	level = parts
)

// grammar says which analyses the training data has, and so which are allowed.
type grammar struct {
	// widest is the length of the longest chunk.
	widest int
	// headed says that exactly one chunk is the head.
	headed bool
	// gaps says that words may stand outside chunks. It excludes headed.
	gaps bool
	// nested says that chunks have phrases within them.
	nested bool
}

// spans numbers the spans of n words that are at most widest long, by start
// and then by end.
type spans struct {
	n, widest int
	first     []int // by start, and one more
}

func (s *spans) reset(n, widest int) {
	s.n, s.widest, s.first = n, widest, append(s.first[:0], 0)
	for i := range n {
		s.first = append(s.first, s.first[i]+min(widest, n-i))
	}
}

func (s *spans) len() int        { return s.first[s.n] }
func (s *spans) at(i, j int) int { return s.first[i] + j - i - 1 }

// chart sums over every analysis of a sentence: a row of chunks, each of which
// holds a tree with any number of children per node. The weight of an analysis
// is the product of its spans' potentials φ. For spans of two words or more,
//
//	body(i,j)   = Σ_k run(i,k) phrase(k,j)   two or more children
//	phrase(i,j) = body(i,j) φ_inner(i,j)
//	run(i,j)    = body(i,j) + phrase(i,j)    one or more children
//
// and the chunks follow one another as in a semi-Markov chain with two states,
// before the head and after it. Each word carries a factor, chosen so that the
// forward sums at its end add up to 1, which keeps all sums in range.
// Time is O(n·widest²) with nested phrases and O(n·widest) without.
type chart struct {
	grammar
	spans spans
	phi   [][parts]float64 // by span
	body  []float64        // by span
	run   []float64        // by span
	// phrase is stored by end, then start, so that the sum above reads two rows.
	phrase            []float64
	forward, backward [][2]float64 // by gap and state
	chances           []float64    // that each span is a chunk
	// dRun and dPhrase are the derivatives of log Z.
	dRun, dPhrase []float64
	tops          []float32
}

// load takes the potentials from a row of scores for each of c.spans, and
// spoils the rows. No potential is beyond 2^±44.
func (c *chart) load(scores neural.Matrix) {
	c.phi, c.tops = slice.Resize(c.phi, scores.Rows), slice.Resize(c.tops, scores.Rows)
	simd.Exp(scores.Data, c.tops, scores.Cols)
	for s := range c.phi {
		row, phi := (*[simd.Lanes]float32)(scores.Data[s*simd.Lanes:]), &c.phi[s]
		unit := 1 / float64(row[level])
		phi[beforeHead], phi[head], phi[afterHead] = float64(row[beforeHead])*unit, float64(row[head])*unit, float64(row[afterHead])*unit
		phi[outside], phi[inner] = 0, float64(row[inner])*unit
	}
	if c.gaps {
		for _, s := range c.spans.first[:c.spans.n] {
			c.phi[s][outside] = float64(scores.Row(s)[outside]) / float64(scores.Row(s)[level])
		}
	}
}

// restrict leaves weight only to the analyses with this top layer, whichever
// chunk is the head. The others keep a trace, so that no forward sum is zero.
func (c *chart) restrict(top []node) {
	const trace = 1e-30
	for s := range c.phi {
		gold := len(top) > 0 && c.spans.at(top[0].start, top[0].end) == s
		for part := range inner {
			if !gold || (part == outside) != (top[0].part == outside) {
				c.phi[s][part] *= trace
			}
		}
		if gold {
			top = top[1:]
		}
	}
}

// sum fills the inside, forward and backward sums.
func (c *chart) sum() {
	n, first := c.spans.n, c.spans.first
	c.body, c.run, c.phrase = slice.Resize(c.body, len(c.phi)), slice.Resize(c.run, len(c.phi)), slice.Resize(c.phrase, (n+1)*n)
	c.forward, c.backward = slice.Resize(c.forward, n+1), slice.Resize(c.backward, n+1)
	c.forward[0] = [2]float64{0, 1}
	if c.headed {
		c.forward[0] = [2]float64{1, 0}
	}
	for j := 1; j <= n; j++ {
		c.reach(j)
	}
	c.backward[n] = [2]float64{0, 1 / c.forward[n][1]}
	for i := n - 1; i >= 0; i-- {
		var before, after float64
		bodies := c.body[first[i]:first[i+1]]
		ends, potentials := c.backward[i+1:][:len(bodies)], c.phi[first[i]:][:len(bodies)]
		for k, body := range bodies {
			to, phi := &ends[k], &potentials[k]
			before += (phi[beforeHead]*to[0] + phi[head]*to[1]) * body
			after += (phi[afterHead] + phi[outside]) * to[1] * body
		}
		if !c.headed {
			before = 0 // unreachable, and so unbounded
		}
		c.backward[i] = [2]float64{before, after}
	}
}

// reach fills the inside sums of the spans that end at gap j, and its forward sums.
func (c *chart) reach(j int) {
	lo, bodies := max(0, j-c.widest), c.body
	first, ending, forward := c.spans.first[:j], c.phrase[j*c.spans.n:][:j], c.forward[:j]
	runs, potentials := c.run[:len(bodies)], c.phi[:len(bodies)]
	var before, after float64
	for i := j - 1; i >= lo; i-- {
		s := first[i] + j - i - 1
		phi, body := &potentials[s], 1.0
		switch {
		case i == j-1:
			runs[s], ending[i] = 1, 1
		case c.nested:
			body = dot(runs[first[i]:s], ending[i+1:])
			ending[i] = body * phi[inner]
			runs[s] = body + ending[i]
		default:
			body = bodies[s-1]
		}
		from := &forward[i]
		bodies[s] = body
		before += from[0] * phi[beforeHead] * body
		after += (from[0]*phi[head] + from[1]*(phi[afterHead]+phi[outside])) * body
	}
	factor := 1 / (before + after)
	c.forward[j] = [2]float64{before * factor, after * factor}
	for i := lo; i < j; i++ {
		s := first[i] + j - i - 1
		bodies[s] *= factor
		runs[s] *= factor
		ending[i] *= factor
	}
}

func dot(a, b []float64) float64 {
	sum := 0.0
	for k, x := range b[:len(a)] {
		sum += a[k] * x
	}
	return sum
}

// around returns the weight of all that lies outside the body of a span, for
// each part of the top layer. Times the body, that is the part's probability.
func around(from, to *[2]float64, phi *[parts]float64) (asBefore, asHead, asAfter, asOutside float64) {
	late := from[1] * to[1]
	return from[0] * to[0] * phi[beforeHead], from[0] * to[1] * phi[head], late * phi[afterHead], late * phi[outside]
}

// chunk returns the probability that the words [i, j) are a chunk, after weigh.
func (c *chart) chunk(i, j int) float64 { return c.chances[c.spans.at(i, j)] }

// weigh fills chances, after sum.
func (c *chart) weigh() {
	c.chances = slice.Resize(c.chances, len(c.phi))
	first := c.spans.first
	for i := range c.spans.n {
		from, bodies := c.forward[i], c.body[first[i]:first[i+1]]
		ends, potentials, chances := c.backward[i+1:][:len(bodies)], c.phi[first[i]:][:len(bodies)], c.chances[first[i]:][:len(bodies)]
		for k, body := range bodies {
			a, b, d, _ := around(&from, &ends[k], &potentials[k])
			chances[k] = (a + b + d) * body
		}
	}
}

// marginals sets each span's row to the probability of each part, after sum.
// That is the gradient of log Z with respect to the scores.
func (c *chart) marginals(dst neural.Matrix) {
	n, first := c.spans.n, c.spans.first
	c.dRun, c.dPhrase = slice.Resize(c.dRun, len(c.phi)), slice.Resize(c.dPhrase, n)
	clear(c.dRun)
	clear(dst.Data)
	for j := n; j > 0; j-- {
		ending := c.phrase[j*n:][:j]
		clear(c.dPhrase)
		for i := max(0, j-c.widest); i < j; i++ {
			s := first[i] + j - i - 1
			row, body := (*[simd.Lanes]float32)(dst.Data[s*simd.Lanes:]), c.body[s]
			a, b, d, e := around(&c.forward[i], &c.backward[j], &c.phi[s])
			row[beforeHead], row[head], row[afterHead], row[outside] = share(a*body), share(b*body), share(d*body), share(e*body)
			if !c.nested || i == j-1 {
				continue
			}
			dPhrase := c.dPhrase[i] + c.dRun[s]
			row[inner] = share(dPhrase * ending[i])
			dBody := a + b + d + c.dRun[s] + dPhrase*c.phi[s][inner]
			run, dRun, right, dRight := c.run[first[i]:s], c.dRun[first[i]:s], ending[i+1:], c.dPhrase[i+1:]
			for k, left := range run {
				dRun[k] += dBody * right[k]
				dRight[k] += dBody * left
			}
		}
	}
}

// share narrows a probability. It drops those too small to matter, whose
// products would be subnormal and slow.
func share(p float64) float32 {
	if p > 1e-7 && p < 2 {
		return float32(p)
	}
	return 0
}
