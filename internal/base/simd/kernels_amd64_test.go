//go:build !purego

package simd

import (
	"fmt"
	"math/rand/v2"
	"testing"
)

// eachForm calls f with each form of the kernels that the processor has in force.
func eachForm(f func(form string)) {
	avx2, avx512 := hasAVX2, hasAVX512
	defer func() { hasAVX2, hasAVX512 = avx2, avx512 }()
	hasAVX2, hasAVX512 = false, false
	f("portable")
	if hasAVX2 = avx2; avx2 {
		f("AVX2")
	}
	if hasAVX512 = avx512; avx512 {
		f("AVX-512")
	}
}

func TestEveryFormMatchesTheTwins(t *testing.T) {
	eachForm(func(form string) {
		t.Run(form, TestWholeNumberKernelsMatchTheirTwins)
		t.Run(form, TestSweepMatchesItsTwin)
		t.Run(form, TestLookupAgreesWithFind)
		t.Run(form, TestSpacesAreMarkedAndListed)
		t.Run(form, TestFloatKernelsMatchTheirTwins)
	})
}

// BenchmarkForms times the forms side by side, on a sentence of 24 tokens. The
// segmenter has 6 labels, and chunkers from about 20 to 100.
func BenchmarkForms(b *testing.B) {
	const tokens, features, table = 24, 30, 2000
	r := rand.New(rand.NewPCG(1, 2))
	for _, labels := range []int{6, 26, 42, 90} {
		width := Width(labels)
		weights := fill(table*width, func() int16 { return int16(r.IntN(2000) - 1000) })
		starts := fill(features*tokens, func() int32 { return int32(r.IntN(table) * width) })
		taps := fill(features, func() Tap { return Tap{r.Int32N(features) * tokens, 0} })
		rows, squares := fill(table*width, r.Float32), fill(table, r.Float32)
		ids := fill(features, func() int32 { return r.Int32N(table) })
		scores, floats := make([]int16, tokens*width, tokens*width+IntVector), make([]float32, tokens*(width+FloatVector))
		step := Step[int16]{Weights: weights}
		for to := 0; to < width; to += BlockLanes {
			step.Parts = append(step.Parts, Part{To: int32(to), Lanes: int32(min(BlockLanes, width-to)), Rows: int32(labels)})
		}
		eachToken := func(f func(row []float32)) func() {
			return func() {
				for t := range tokens {
					f(floats[t*width:][:width])
				}
			}
		}
		for _, k := range []struct {
			name string
			run  func()
		}{
			{"SumTaps", func() { SumTaps(scores, weights, starts, taps, width) }},
			{"Viterbi", func() { Viterbi(scores, weights, &step, width) }},
			{"Odds", func() { Odds(floats, weights[:tokens*width], width, 0.001) }},
			{"Exp", func() { Exp(floats, squares[:tokens], width) }},
			{"Mix", eachToken(func(row []float32) { Mix(row, squares, 1, rows[:labels*width]) })},
			{"SumRows", eachToken(func(row []float32) { SumRows(row, rows, ids, ids) })},
			{"Descend", eachToken(func(row []float32) { Descend(rows, squares, ids, ids, row, 0.1, 1e-6) })},
		} {
			eachForm(func(form string) {
				b.Run(fmt.Sprintf("%s/%d/%s", k.name, labels, form), func(b *testing.B) {
					for b.Loop() {
						k.run()
					}
				})
			})
		}
	}
}
