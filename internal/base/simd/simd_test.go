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

// randomStep covers the first n lanes of a row with blocks and bands.
func randomStep[T int16 | float32](r *rand.Rand, n, vector int, weight func() T) (s Step[T]) {
	for to := 0; to < n; {
		p, lanes := Part{To: int32(to), From: int32(r.IntN(n))}, min(1+r.IntN(vector), n-to)
		if r.IntN(2) == 0 {
			p.Other = int32(r.IntN(n))
		} else {
			p.Rows, lanes = (2+r.Int32N(int32(n)-p.From))&^1, min(1+r.IntN(BlockLanes), n-to)
		}
		p.Lanes, to = int32((lanes+vector-1)/vector*vector), to+lanes
		s.Parts, s.Weights = append(s.Parts, p), append(s.Weights, fill(p.Terms()*int(p.Lanes), weight)...)
	}
	return s
}

func TestWholeNumberKernelsMatchTheirTwins(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for round := range 300 {
		labels, n := 1+r.IntN(200), 1+r.IntN(9)
		width := Width(labels)
		spread := []int{3, 2000, 1 << 16}[round%3] // ties, usual weights, saturation
		weight := func() int16 { return int16(r.IntN(spread) - spread/2) }
		rows, scores, into := fill(20*width, weight), fill(n*width+IntVector, weight), fill((width+1)*width, weight)
		starts := fill(50, func() int32 { return int32(r.IntN(10) * width) })
		taps := fill(r.IntN(8), func() Tap { return Tap{r.Int32N(30), int32(r.IntN(10) * width)} })
		step, ranks := randomStep(r, labels, IntVector, weight), make([]int16, width)
		for lane, label := range r.Perm(width) {
			ranks[lane] = ^int16(label)
		}

		Prefetch(rows, starts, width)
		same(t, "SumTaps", rows[:(1+n%4)*TapTokens*width],
			func(d []int16) { SumTaps(d, rows, starts, taps, width) },
			func(d []int16) { sumTapsGo(d, rows, starts, taps, width) })
		same(t, "Add", scores[:width], func(d []int16) { Add(d, rows) }, func(d []int16) { addGo(d, rows) })
		same(t, "Viterbi", rows[:n*width+IntVector],
			func(d []int16) { Viterbi(d[:n*width], scores, &step, width) },
			func(d []int16) { viterbiGo(d, scores, step.Weights, step.Parts, width) })
		same(t, "Backtrack", make([]int32, n),
			func(d []int32) { Backtrack(d, scores, into, ranks) },
			func(d []int32) { backtrackGo(d, scores, into, ranks) })
		same(t, "Odds", make([]float32, n*(width+FloatVector)),
			func(d []float32) { Odds(d, scores[:n*width], width, 0.0056) }, func(d []float32) { oddsGo(d, scores[:n*width], width, 0.0056) })
	}
}

func TestSweepMatchesItsTwin(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	weight := func() float32 { return float32(math.Exp(r.NormFloat64()*4)) * float32(r.IntN(2)) }
	for range 200 {
		labels, n := 1+r.IntN(100), 1+r.IntN(9)
		stride := Width(labels) + FloatVector
		forward, backward := randomStep(r, labels, FloatVector, weight), randomStep(r, labels, FloatVector, weight)
		size, odds := n*stride, fill(n*stride, r.Float32)
		passes := func(d []float32) (f, b *Pass) {
			return &Pass{Step: forward, Rows: d[:size], Scales: d[2*size:][:n], by: 1, scale: 1},
				&Pass{Step: backward, Rows: d[size:][:size], Scales: d[2*size+n:], token: n - 1, by: -1, scale: 1}
		}
		same(t, "Sweep", fill(2*size+2*n, r.Float32),
			func(d []float32) { f, b := passes(d); Sweep(f, b, odds, Width(labels)) },
			func(d []float32) { f, b := passes(d); sweepGo(f, b, odds, stride, 2*(n-1)) })
	}
}

func TestLookupAgreesWithFind(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 8))
	const columns, stride, limit, slotBits = 3, 70, 6, 4
	for round := range 300 {
		x, place := Index{Base: r.Uint32(), Size: r.Uint32N(999)}, uint32(1)
		for range 1 + r.IntN(3) {
			x.Digits, place = append(x.Digits, Digit{r.Int32N(columns), r.Int32N(9), limit, place, r.Uint32()}), place*(limit+1)
		}
		switch round % 3 {
		case 1:
			x.Slots = fill(1<<slotBits, func() Slot { return Slot{r.Uint32(), r.Uint32()} })
		case 2:
			x.Slots = fill(1<<slotBits, func() Slot { return Slot{r.Uint32N(limit), r.Uint32()} })
			x.Pilots, x.BucketShift, x.SlotShift = fill(5, func() uint16 { return uint16(r.Uint32()) }), 30, 32-slotBits
		}
		cells, got := fill(columns*stride, func() int32 { return r.Int32N(limit + 3) }), make([]int32, LookupTokens*r.IntN(8))
		x.Prefetch(got, cells, stride)
		x.Lookup(got, cells, stride)
		for token, start := range got {
			var values []int32
			for _, d := range x.Digits {
				values = append(values, cells[int(d.Column*stride+d.Offset)+token])
			}
			if want := x.Find(x.Key(values...)); start != want {
				t.Fatalf("form %d: %v gives %d, want %d", round%3, values, start, want)
			}
		}
	}
}

func TestSpacesAreMarkedAndListed(t *testing.T) {
	r := rand.New(rand.NewPCG(9, 10))
	for round := range 3000 {
		const bytes = " \t\x00!a\x7F\x80\xFF\\"
		text, last := fill(round%200, func() byte { return bytes[r.IntN(1+round%len(bytes))] }), " \t"[round%2]
		var want []int32
		for i, inSpace := 0, true; i <= len(text); i++ {
			if isSpace := i == len(text) || text[i] <= last; isSpace != inSpace {
				want, inSpace = append(want, int32(i)), isSpace
			}
		}
		bitmap, got := fill(len(text)/64+1, r.Uint64), make([]int32, len(want)+64)
		wide, backslash := MarkSpaces(bitmap, string(text), last)
		if got = got[:Changes(got, bitmap)]; !slices.Equal(got, want) {
			t.Fatalf("%q changes at %v, want %v", text, got, want)
		}
		if wide != slices.ContainsFunc(text, func(c byte) bool { return c > 127 }) || backslash != slices.Contains(text, '\\') {
			t.Fatalf("%q: wide %t, backslash %t", text, wide, backslash)
		}
	}
}

func TestOddsAreAccurate(t *testing.T) {
	scores, odds := make([]int16, Lanes), make([]float32, Lanes+FloatVector)
	for scores[5] = 0; scores[5] > -30*256; scores[5]-- {
		Odds(odds, scores, Lanes, math.Log2E/256)
		if want := math.Exp(float64(scores[5]) / 256); math.Abs(float64(odds[5])/want-1) > 6e-6 || odds[0] != 1 {
			t.Fatalf("the odds of %d are %g, want %g; those of 0 are %g", scores[5], odds[5], want, odds[0])
		}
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
