package logistic

import (
	"slices"
	"testing"
)

func TestASystemWorkedByHand(t *testing.T) {
	a := [][]float64{{4}, {2, 10}, {-2, 2, 6}} // L is 2; 1 3; -1 1 2
	b := []float64{2, 28, 20}
	if New(3, func(i, j int) float64 { return a[i][j] }).Solve(b); !slices.Equal(b, []float64{1, 2, 3}) {
		t.Errorf("x = %v", b)
	}
}
