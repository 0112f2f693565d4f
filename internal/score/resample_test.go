package score

import (
	"math"
	"slices"
	"testing"
)

// oneChunkEach returns sentences of one chunk, the first of which are right.
func oneChunkEach(right, wrong int) []Counts {
	return slices.Concat(slices.Repeat([]Counts{{1, 1, 1}}, right), slices.Repeat([]Counts{{0, 1, 1}}, wrong))
}

func TestBootstrapMatchesTheBinomial(t *testing.T) {
	sentences := oneChunkEach(320, 80)
	got := Bootstrap(sentences, 2000, 1)
	margin := 196 * math.Sqrt(0.8*0.2/400)
	if got.Value != 80 || math.Abs(got.Low-(80-margin)) > 0.5 || math.Abs(got.High-(80+margin)) > 0.5 {
		t.Errorf("got %+v, want 80 ± %.2f", got, margin)
	}
	if again := Bootstrap(sentences, 2000, 1); again != got {
		t.Errorf("the same seed gave %+v and %+v", got, again)
	}
}

func TestPairedMatchesTheSignTest(t *testing.T) {
	// The systems differ on four sentences, all one way: p = 2/2⁴.
	d, err := Paired(oneChunkEach(44, 6), oneChunkEach(40, 10), 4000, 1)
	if err != nil || d.Value != 8 || math.Abs(d.P-0.125) > 0.02 || d.Low < 0 || d.High <= 8 {
		t.Errorf("got %+v, %v", d, err)
	}
	if d, err := Paired(oneChunkEach(4, 6), oneChunkEach(4, 6), 100, 1); err != nil || d != (Difference{P: 1}) {
		t.Errorf("a system against itself gave %+v, %v", d, err)
	}
	if _, err := Paired(oneChunkEach(1, 1), nil, 100, 1); err == nil {
		t.Error("unequal lengths were accepted")
	}
}
