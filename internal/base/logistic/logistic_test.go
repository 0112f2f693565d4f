package logistic

import (
	"math"
	"slices"
	"testing"
)

func TestASystemWorkedByHand(t *testing.T) {
	a := [][]float64{{4}, {2, 10}, {-2, 2, 6}} // L is 2; 1 3; -1 1 2
	b := []float64{2, 28, 20}
	if factor(3, func(i, j int) float64 { return a[i][j] }).Solve(b); !slices.Equal(b, []float64{1, 2, 3}) {
		t.Errorf("x = %v", b)
	}
}

func TestWeightsAreTheLogOddsUnlessThePriorHoldsThem(t *testing.T) {
	group := func(i int, isTrue bool, count float64) Example { return Example{[]int{i}, []float64{1}, isTrue, count} }
	r := Regression{Mean: []float64{0, 0, 3}, Rounds: 50, MaxStep: 1, Tolerance: 1e-9, Precision: func(i, j int) float64 {
		if i == j {
			return 1e-9
		}
		return 0
	}}
	got, _ := r.Fit([]Example{group(0, true, 90), group(0, false, 10), group(1, true, 1), group(1, false, 4)})
	for i, want := range []float64{math.Log(9), math.Log(0.25), 3} {
		if math.Abs(got[i]-want) > 1e-6 {
			t.Errorf("weight %d is %g, want %g", i, got[i], want)
		}
	}
}
