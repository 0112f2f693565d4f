package methodtest

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/learn/neural"
)

// CheckGradient checks that, along a random direction within each stretch of
// weights, a loss changes as its gradient says. Short steps pass few kinks of a rectifier.
func CheckGradient(t *testing.T, name string, all, gradient []float32, loss func() float64) {
	t.Helper()
	const stretch, step = 256, 0.001
	for at := 0; at < len(all); at += stretch {
		weights := all[at:min(at+stretch, len(all))]
		saved, direction := slices.Clone(weights), make([]float32, len(weights))
		neural.Randomise(direction, rand.New(rand.NewPCG(uint64(at), 0)), 1)
		var got, norm, want float64
		for i, g := range gradient[at:][:len(weights)] {
			got += float64(g * direction[i])
			norm += float64(g * g)
		}
		for _, sign := range []float32{1, -1} {
			for i := range weights {
				weights[i] = saved[i] + sign*step*direction[i]
			}
			want += float64(sign) * loss() / (2 * step)
		}
		copy(weights, saved)
		if !(math.Abs(got-want) < 0.01+0.05*math.Sqrt(norm)) {
			t.Errorf("%s from %d: slope %g, want %g", name, at, got, want)
		}
	}
}
