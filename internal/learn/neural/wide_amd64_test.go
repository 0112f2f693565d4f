//go:build !purego

package neural

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestWideKernelsGiveTheSameBits(t *testing.T) {
	if !hasAVX512 {
		t.Skip("no AVX-512")
	}
	defer func() { hasAVX512 = true }()
	for name, kernel := range map[string]func(n int, a, b, c, d []float32){
		"affine":  func(n int, a, b, c, d []float32) { affine(Matrix{a, 11, n}, d[:n], operand{b, 5, 1}, c, n, 5) },
		"product": func(n int, a, b, c, _ []float32) { multiply(Matrix{a, 9, n}, operand{b, 1, 9}, c, n+16, 3) },
		"scaled":  func(n int, a, b, _, _ []float32) { AddScaled(a[:n], b, 0.3) },
		"fixed":   func(n int, a, _, _, _ []float32) { copy(a, fixedPass(16+n%80, n/16, true)[5*(16+n%80):]) },
		"cell":    func(n int, a, b, c, d []float32) { advance(a[:n], b, c, d) },
		"rectify": func(n int, a, b, c, d []float32) { Rectify(a[:3*n], b[:n], c, d) },
	} {
		for n := 16; n <= 400; n += 16 {
			var results [2][]float32
			for i := range results {
				hasAVX512 = i > 0
				data := make([]float32, 48*n)
				Randomise(data, rand.New(rand.NewPCG(1, 2)), 3)
				kernel(n, data[:12*n], data[12*n:24*n], data[24*n:36*n], data[36*n:])
				results[i] = data
			}
			if !slices.Equal(results[0], results[1]) {
				t.Errorf("%s differs at width %d", name, n)
			}
		}
	}
}
