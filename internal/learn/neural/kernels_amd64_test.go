//go:build !purego

package neural

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestAssemblyMatchesPortable(t *testing.T) {
	if !hasAVX2 {
		t.Skip("no AVX2")
	}
	wide := hasAVX512
	defer func() { hasAVX2, hasAVX512 = true, wide }()
	for name, kernel := range map[string]func(n int, a, b, c, d []float32){
		"multiply":   func(n int, a, b, c, _ []float32) { multiply(Matrix{a, 7, n}, operand{b, 5, 1}, c, n, 5) },
		"transposed": func(n int, a, b, c, _ []float32) { multiply(Matrix{a, 6, n}, operand{b, 1, 9}, c, n+16, 3) },
		"transpose":  func(n int, a, b, _, _ []float32) { transpose(Matrix{a, n, 8}, Matrix{b, 6, n}) },
		"add":        func(n int, a, b, _, _ []float32) { Add(a[:n], b) },
		"mask":       func(n int, a, b, c, _ []float32) { Mask(a[:n], b, c) },
		"rectify":    func(n int, a, b, c, d []float32) { Rectify(a[:3*n], b[:n], c, d); Unrectify(b[:3*n], a) },
		"cell":       func(n int, a, b, c, d []float32) { cell(a[:n], b, c, d); uncell(a[:n], b, c, d) },
		"adam": func(n int, a, b, c, d []float32) {
			Mask(d, d, d)
			Adam(a[:n], b, c, d, &Step{0.1, 0.01, 0.99, 0.003, 1e-6})
		},
	} {
		for n := 16; n <= 208; n += 16 {
			var results [3][]float32
			for i := range results {
				hasAVX2, hasAVX512 = i > 0, i > 1 && wide
				data := make([]float32, 32*n)
				Randomise(data, rand.New(rand.NewPCG(1, 2)), 3)
				kernel(n, data[:8*n], data[8*n:16*n], data[16*n:24*n], data[24*n:])
				results[i] = data
			}
			if !slices.Equal(results[0], results[1]) || !slices.Equal(results[0], results[2]) {
				t.Errorf("%s differs at width %d", name, n)
			}
		}
	}
}
