package chain

import (
	"math"

	"github.com/chunkbeam/chunkbeam/internal/base/simd"
	"github.com/chunkbeam/chunkbeam/internal/base/slice"
)

// Lattice sums over all paths of one sequence in training, by the forward-backward
// algorithm. With ψ the exponential of the scores and A of the transitions,
//
//	reach[t] = α[t-1] A     α[t] ∝ reach[t] ψ[t]
//	rest[t]  = A β[t+1]     β[t] ∝ rest[t] ψ[t]
//
// and the marginals of token t are in proportion to reach[t] β[t]. The zero
// Lattice is ready for Run.
type Lattice struct {
	t                        *Transitions
	reach, alpha, rest, beta []float32
	tops, sums               []float32 // what was divided out of ψ[t], as a logarithm, and of α[t]
}

// Run takes a row of scores for each of one or more tokens, and overwrites them.
func (l *Lattice) Run(t *Transitions, scores []float32) {
	size, w := len(scores), t.width
	n, pairs := size/w, t.labels*w
	l.t, l.tops, l.sums = t, slice.Resize(l.tops, n), slice.Resize(l.sums, n)
	l.reach, l.alpha = slice.Resize(l.reach, size), slice.Resize(l.alpha, size)
	l.rest, l.beta = slice.Resize(l.rest, size), slice.Resize(l.beta, size)
	simd.Exp(scores, l.tops, w)
	copy(l.reach[:w], t.odds[pairs:])
	copy(l.rest[size-w:], t.odds[pairs+w:])
	// The two passes take turns, so that each fills the other's waits.
	for i, f, b := 0, 0, size-w; ; i, f, b = i+1, f+w, b-w {
		l.sums[i] = simd.Normalise(l.alpha[f:f+w], l.reach[f:], scores[f:])
		simd.Normalise(l.beta[b:b+w], l.rest[b:], scores[b:])
		if b == 0 {
			return
		}
		simd.Mix(l.reach[f+w:f+2*w], l.alpha[f:], 1, t.odds[:pairs])
		simd.Mix(l.rest[b-w:b], l.beta[b:], 1, t.oddsInto)
	}
}

// LogZ returns the logarithm of the sum over all valid paths of exp(score).
func (l *Lattice) LogZ() float64 {
	last := len(l.alpha) - l.t.width
	sum, product := 0.0, float64(simd.Dot(l.alpha[last:], l.rest[last:]))
	for i, top := range l.tops {
		sum += float64(top)
		product *= float64(l.sums[i])
		if product < 1e-200 || product > 1e200 {
			sum, product = sum+math.Log(product), 1
		}
	}
	return sum + math.Log(product)
}

// Expect sets rows to the marginals of each token, and adds the expected count
// of each transition to steps. It uses the lattice up.
func (l *Lattice) Expect(rows, steps []float32) {
	t, w, size := l.t, l.t.width, len(rows)
	for at := 0; at < size; at += w {
		z := simd.Normalise(rows[at:at+w], l.reach[at:], l.beta[at:])
		simd.Scale(l.beta[at:at+w], 1/z)
	}
	for j := range t.labels {
		steps[t.Cell(Boundary, int32(j))] += rows[j]
		steps[t.Cell(int32(j), Boundary)] += rows[size-w+j]
	}
	if size == w {
		return
	}
	// The step from i to j is expected A[i][j] Σ α[t-1][i] β[t][j] times.
	sums := l.rest[:w]
	for i := range t.labels {
		simd.Mix(sums, l.alpha[i:], w, l.beta[w:])
		simd.AddProducts(steps[i*w:(i+1)*w], sums, t.odds[i*w:])
	}
}
