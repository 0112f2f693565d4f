package simd

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func fill[T any](n int, next func() T) []T {
	list := make([]T, n)
	for i := range list {
		list[i] = next()
	}
	return list
}

// same runs a kernel and its portable twin on copies of dst.
func same[T comparable](t *testing.T, name string, dst []T, kernel, twin func([]T)) {
	t.Helper()
	got, want := slices.Clone(dst), slices.Clone(dst)
	kernel(got)
	twin(want)
	if !slices.Equal(got, want) {
		t.Fatalf("%s:\n got %v\nwant %v", name, got, want)
	}
}

func TestWholeNumberKernelsMatchTheirTwins(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for round := range 300 {
		labels, n := 1+r.IntN(200), 1+r.IntN(9)
		width := Width(labels)
		spread := []int{3, 2000, 1 << 16}[round%3] // ties, usual weights, saturation
		weight := func() int16 { return int16(r.IntN(spread) - spread/2) }
		rows, scores, trans := fill(20*width, weight), fill(n*width, weight), fill((width+1)*width, weight)
		starts := fill(40, func() int32 { return int32(r.IntN(10) * width) })
		taps := fill(r.IntN(8), func() Tap { return Tap{r.Int32N(30), int32(r.IntN(10) * width)} })

		same(t, "SumTaps", scores,
			func(d []int16) { SumTaps(d, rows, starts, taps, width) },
			func(d []int16) { sumTapsGo(d, rows, starts, taps, width) })
		same(t, "Add", scores[:width], func(d []int16) { Add(d, rows) }, func(d []int16) { addGo(d, rows) })
		same(t, "Viterbi", rows[:n*width],
			func(d []int16) { Viterbi(d, scores, trans, labels, width) },
			func(d []int16) { viterbiGo(d, scores, trans, (labels+3)&^3, width) })
		same(t, "Backtrack", make([]int32, n),
			func(d []int32) { Backtrack(d, scores, trans, width) },
			func(d []int32) { backtrackGo(d, scores, trans, width) })
		same(t, "Widen", make([]float32, n*width),
			func(d []float32) { Widen(d, scores, 0.3) }, func(d []float32) { widenGo(d, scores, 0.3) })
	}
}

func TestFloatKernelsMatchTheirTwins(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	weight := func() float32 { return float32(r.NormFloat64() * 9) }
	for range 300 {
		width, n := Width(1+r.IntN(200)), 1+r.IntN(9)
		rows, a, b := fill(n*width, weight), fill(width, r.Float32), fill(width, r.Float32)
		ids := fill(r.IntN(6), func() int32 { return int32(r.IntN(n)) })
		squares := fill(n, r.Float32)

		same(t, "Exp", append(make([]float32, n), rows...),
			func(d []float32) { Exp(d[n:], d[:n], width) }, func(d []float32) { expGo(d[n:], d[:n], width) })
		same(t, "Mix", a, func(d []float32) { Mix(d, rows, 3, rows) }, func(d []float32) { mixGo(d, rows, 3, rows, n) })
		same(t, "Normalise", make([]float32, 1+width),
			func(d []float32) { d[0] = Normalise(d[1:], a, b) }, func(d []float32) { d[0] = normaliseGo(d[1:], a, b) })
		same(t, "Dot", a, func(d []float32) { d[0] = Dot(d, b) }, func(d []float32) { d[0] = dotGo(d, b) })
		same(t, "Scale", a, func(d []float32) { Scale(d, b[0]) }, func(d []float32) { scaleGo(d, b[0]) })
		same(t, "AddProducts", a, func(d []float32) { AddProducts(d, b, rows) }, func(d []float32) { addProductsGo(d, b, rows) })
		same(t, "SumRows", a, func(d []float32) { SumRows(d, rows, ids, ids) }, func(d []float32) { sumRowsGo(d, rows, ids, ids) })
		same(t, "Shrink", rows, func(d []float32) { Shrink(d, 4, 0.7) }, func(d []float32) { shrinkGo(d, 4, 0.7) })
		same(t, "Descend", rows,
			func(d []float32) { Descend(d, slices.Clone(squares), ids, ids, a, b[0], b[1]) },
			func(d []float32) { descendGo(d, slices.Clone(squares), ids, ids, a, b[0], b[1]) })
	}
}

func TestExpIsAccurate(t *testing.T) {
	for x := float32(0); x > -30; x -= 0.0137 {
		row, top := make([]float32, Lanes), make([]float32, 1)
		row[5] = x
		Exp(row, top, Lanes)
		if want := math.Exp(float64(x)); math.Abs(float64(row[5])/want-1) > 3e-6 || row[0] != 1 {
			t.Fatalf("exp(%g) = %g, want %g; exp(0) = %g", x, row[5], want, row[0])
		}
	}
}
