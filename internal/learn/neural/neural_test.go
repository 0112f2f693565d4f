package neural

import (
	"math"
	"math/rand/v2"
	"testing"
)

func randomMatrix(r *rand.Rand, rows, cols int) Matrix {
	var m Matrix
	m.Resize(rows, cols)
	Randomise(m.Data, r, 1)
	return m
}

func TestDenseAgainstLoops(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for rows := range 10 {
		var l Layout
		d := l.Dense(32, 80)
		weights, x, y := randomMatrix(r, 1, l.Size).Data, randomMatrix(r, rows, 32), randomMatrix(r, rows, 80)
		d.Forward(y, x, &Weights{Values: weights})
		for i := range rows {
			for j, want := range d.bias.In(weights).Data {
				for k, a := range x.Row(i) {
					want += a * d.weights.In(weights).Row(k)[j]
				}
				if got := y.Row(i)[j]; math.Abs(float64(got-want)) > 1e-4 {
					t.Fatalf("%d rows: (%d, %d) is %g, want %g", rows, i, j, got, want)
				}
			}
		}
	}
}

// The slow twin reads each sequence on its own, with the true tanh.
func TestBiLSTMAgainstItsEquations(t *testing.T) {
	const n = 16
	r := rand.New(rand.NewPCG(1, 2))
	var l Layout
	lstm := l.BiLSTM(32, n)
	weights, x := l.Random(r, 1), randomMatrix(r, 7, 32)
	var trace Trace
	lstm.Forward(&trace, x, []bool{true, false, false, false, true, false, true}, &Weights{Values: weights})
	z := randomMatrix(r, 7, 6*n)
	lstm.input.Forward(z, x, &Weights{Values: weights})
	for direction, sequences := range [][][]int{{{3, 2, 1}, {5}}, {{1, 2, 3}, {5}}} {
		for _, rows := range sequences {
			var h, c [n]float64
			for _, row := range rows {
				var gates [3 * n]float64
				for j := range gates {
					sum := float64(z.Row(row)[direction*3*n+j])
					for k := range h {
						sum += h[k] * float64(lstm.recurrent[direction].In(weights).Row(k)[j])
					}
					gates[j] = math.Tanh(sum)
				}
				for k := range h {
					f, o := (1+gates[k])/2, (1+gates[n+k])/2
					c[k] = f*c[k] + (1-f)*gates[2*n+k]
					h[k] = o * c[k]
					if got := trace.Output.Row(row)[direction*n+k]; math.Abs(float64(got)-h[k]) > 0.003 {
						t.Fatalf("direction %d, row %d, unit %d: %g, want %g", direction, row, k, got, h[k])
					}
				}
			}
		}
	}
}

func TestAdamFindsAMinimum(t *testing.T) {
	var state Matrix
	state.Zero(4, 16)
	weights, gradient := state.Row(0), state.Row(1)
	for range 1000 {
		for i, w := range weights {
			gradient[i] += w - float32(i)/8
		}
		Adam(weights, gradient, state.Row(2), state.Row(3), &Step{Fast: 0.1, Slow: 0.01, Keep: 1, Rate: 0.01, Epsilon: 1e-6})
	}
	for i, w := range weights {
		if math.Abs(float64(w)-float64(i)/8) > 0.02 {
			t.Errorf("weight %d is %g", i, w)
		}
	}
}
