package chain

import (
	"math"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/simd"
	"github.com/chunkbeam/chunkbeam/internal/base/slice"
)

// marginals is the forward-backward algorithm of a decoder. Unlike a Lattice it
// visits only the allowed steps, and keeps only what the chance of a run of labels
// needs. With ψ the exponential of the scores and A of the transitions,
//
//	α[t] = a[t] (α[t-1] A) ψ[t]     β[t] = b[t] (A β[t+1]) ψ[t]
//
// where the powers of two a and b keep the rows near 1. The marginals of token t
// are α[t] β[t] / ψ[t] over their sum z[t], and z[t] = z[t-1] a[t] / b[t-1].
type marginals struct {
	t                 *Transitions
	stride            int
	odds              []float32
	forward, backward simd.Pass
	totals            []float64 // z
}

// freshTotals is how often z is summed afresh, before rounding errors add up.
const freshTotals = 64

func newMarginals(t *Transitions, steps *oddsSteps) marginals {
	return marginals{
		t: t, stride: t.width + simd.FloatVector,
		forward: simd.Pass{Step: steps.forward}, backward: simd.Pass{Step: steps.backward},
	}
}

// oddsSteps holds the exponentials of the transitions as simd.Sweep takes them.
type oddsSteps struct{ forward, backward simd.Step[float32] }

func newOddsSteps(t *Transitions) *oddsSteps {
	forward := newPlannedStep[float32](t.laneCell, t.labels, simd.FloatVector)
	backward := newPlannedStep[float32](func(next, prev int) int { return t.laneCell(prev, next) }, t.labels, simd.FloatVector)
	forward.fill(t.odds, 0)
	backward.fill(t.odds, 0)
	return &oddsSteps{forward.Step, backward.Step}
}

// run takes a row of scores for each of one or more tokens.
func (m *marginals) run(scores []int16) {
	t, f, b := m.t, &m.forward, &m.backward
	w, n := t.width, len(scores)/t.width
	size, last := n*m.stride, (n-1)*m.stride
	m.odds, f.Rows, b.Rows = slice.Resize(m.odds, size), slice.Resize(f.Rows, size), slice.Resize(b.Rows, size)
	m.totals, f.Scales, b.Scales = slice.Resize(m.totals, n), slice.Resize(f.Scales, n), slice.Resize(b.Scales, n)
	simd.Odds(m.odds, scores, w, math.Log2E/Unit)
	f.Scales[0] = 1 / simd.Normalise(f.Rows[:w], t.firstOdds, m.odds)
	b.Scales[n-1] = 1 / simd.Normalise(b.Rows[last:][:w], t.lastOdds, m.odds[last:])
	simd.Sweep(f, b, m.odds, w)
	var z float64
	for i := range m.totals {
		if i%freshTotals == 0 {
			z = m.total(i * m.stride)
		} else {
			z *= float64(f.Scales[i]) / float64(b.Scales[i-1])
		}
		m.totals[i] = z
	}
}

func (m *marginals) total(at int) (z float64) {
	odds := m.odds[at:][:m.t.labels]
	alpha, beta := m.forward.Rows[at:][:len(odds)], m.backward.Rows[at:][:len(odds)]
	for j, x := range odds {
		z += float64(alpha[j]) * float64(beta[j]/x)
	}
	return z
}

// logZ returns the logarithm of the sum over all valid paths of exp(score), given the scores that run had.
func (m *marginals) logZ(scores []int16) float64 {
	last := len(m.totals) - 1
	sum := math.Log(m.totals[last] / float64(m.backward.Scales[last]))
	for i, scale := range m.forward.Scales {
		sum += float64(slices.Max(scores[i*m.t.width:][:m.t.width]))/Unit - math.Log(float64(scale))
	}
	return sum
}

// probability returns the chance that the tokens from start on have the given labels.
func (m *marginals) probability(start int, labels []int32) float64 {
	t, prev, row := m.t, labels[0], start*m.stride
	at := row + int(t.lanes[prev])
	p := float64(m.forward.Rows[at])
	for _, next := range labels[1:] {
		start, row = start+1, row+m.stride
		at = row + int(t.lanes[next])
		p *= float64(t.odds[int(prev)*t.width+int(next)]*m.odds[at]) * float64(m.forward.Scales[start])
		prev = next
	}
	p *= float64(m.backward.Rows[at]) / (float64(m.odds[at]) * m.totals[start])
	if p > 1 {
		return 1
	} else if p > 0 {
		return p
	}
	return 0 // also for NaN, where no path is valid
}
