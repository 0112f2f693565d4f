package neural

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// fixedPass runs a random BiLSTM and a dense layer over so many words.
func fixedPass(units, words int, fixed bool) []float32 {
	var layout Layout
	lstm, dense := layout.BiLSTM(32, units), layout.Dense(2*units, 5*units)
	r := rand.New(rand.NewPCG(1, 2))
	w := Weights{Values: make([]float32, layout.Size)}
	if Randomise(w.Values, r, 1/math.Sqrt(float64(units))); fixed {
		w = layout.Fix(w.Values)
	}
	var x, y Matrix
	x.Resize(words+2, 32)
	y.Resize(words+2, dense.Outputs())
	Randomise(x.Data, r, 1)
	blank := make([]bool, words+2)
	blank[0], blank[words+1] = true, true
	var trace Trace
	lstm.Forward(&trace, x, blank, &w)
	dense.Forward(y, trace.Output, &w)
	return y.Data
}

func TestFixedPointIsCloseToFloatingPoint(t *testing.T) {
	for units := 16; units <= 80; units += 16 {
		got, want := fixedPass(units, units/8, true), fixedPass(units, units/8, false)
		if !slices.EqualFunc(got, want, func(a, b float32) bool { return math.Abs(float64(a-b)) < 0.02 }) {
			t.Errorf("%d units: got %v, want %v", units, got[:8], want[:8])
		}
	}
}

func TestFixedKernelsMatchTheirTwins(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for n := 16; n <= 208; n += 16 {
		numbers := make([]float32, 32*n)
		Randomise(numbers, r, 25) // some saturate, and sums wrap around
		numbers[0], numbers[1] = 0.5/Steps, 1.5/Steps
		fixed, twin := make([]int16, len(numbers)), make([]int16, len(numbers))
		narrow(fixed, numbers)
		narrowGo(twin, numbers)
		got, want := make([]float32, n), make([]float32, n)
		fixedStrip(got, numbers, twin[:32], twin)
		fixedStripGo(want, numbers, twin[:32], twin)
		if !slices.Equal(fixed, twin) || !slices.Equal(got, want) {
			t.Errorf("they differ at width %d", n)
		}
	}
}
