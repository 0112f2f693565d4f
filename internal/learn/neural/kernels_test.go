package neural

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// pick returns the kernel in use, or its portable twin.
func pick[F any](twin bool, kernel, portable F) F {
	if twin {
		return portable
	}
	return kernel
}

func TestKernelsMatchTheirTwins(t *testing.T) {
	for name, run := range map[string]func(twin bool, n int, a, b, c, d []float32){
		"tile":       func(twin bool, n int, a, b, c, _ []float32) { pick(twin, tile, tileGo)(a, n, b, 5, 1, c, n, 5) },
		"transposed": func(twin bool, n int, a, b, c, _ []float32) { pick(twin, tile, tileGo)(a, n, b, 1, 9, c, n+16, 3) },
		"strip":      func(twin bool, n int, a, b, c, _ []float32) { pick(twin, strip, stripGo)(a[:n], b, 3, c, n+16, 4) },
		"add":        func(twin bool, n int, a, b, _, _ []float32) { pick(twin, add, addGo)(a[:n-16], b[:n-16]) },
		"mul":        func(twin bool, n int, a, b, c, _ []float32) { pick(twin, mul, mulGo)(a[:n], b, c) },
		"rectify": func(twin bool, n int, a, b, c, d []float32) {
			pick(twin, rectify, rectifyGo)(a[:3*n], b[:n], c, d)
			pick(twin, unrectify, unrectifyGo)(b[:3*n], a[:3*n])
		},
		"cell":   func(twin bool, n int, a, b, c, d []float32) { pick(twin, cell, cellGo)(a[:n], b, c, d) },
		"uncell": func(twin bool, n int, a, b, c, d []float32) { pick(twin, uncell, uncellGo)(a[:n], b, c, d) },
		"adam": func(twin bool, n int, a, b, c, d []float32) {
			mulGo(d, d, d)
			pick(twin, adam, adamGo)(a[:n], b[:n], c, d, &Step{0.1, 0.01, 0.99, 0.003, 1e-6})
		},
	} {
		for n := 16; n <= 208; n += 16 {
			got := make([]float32, 32*n)
			Randomise(got, rand.New(rand.NewPCG(1, 2)), 3)
			want := slices.Clone(got)
			run(false, n, got[:8*n], got[8*n:16*n], got[16*n:24*n], got[24*n:])
			run(true, n, want[:8*n], want[8*n:16*n], want[16*n:24*n], want[24*n:])
			if !slices.Equal(got, want) {
				t.Errorf("%s differs at width %d", name, n)
			}
		}
	}
}
