package score

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
)

// Interval is an estimate with its 95% confidence interval.
type Interval struct {
	Value float64 `json:"value"`
	Low   float64 `json:"low"`
	High  float64 `json:"high"`
}

// Difference compares the F of two systems on the same sentences.
type Difference struct {
	// Interval is the F of the first system minus that of the second.
	Interval
	// P is the two-sided p-value for the hypothesis that they are alike.
	P float64 `json:"p"`
}

// Sum adds up counts.
func Sum(counts []Counts) Counts {
	var sum Counts
	for _, c := range counts {
		sum = sum.Plus(c)
	}
	return sum
}

// Bootstrap returns F with its percentile interval over rounds resamplings of
// the sentences. A thousand rounds is usual; each takes one pass.
func Bootstrap(sentences []Counts, rounds int, seed int64) Interval {
	random := rand.New(rand.NewPCG(uint64(seed), 0))
	return resample(Sum(sentences).F(), rounds, func() float64 {
		var sum Counts
		for range sentences {
			sum = sum.Plus(sentences[random.IntN(len(sentences))])
		}
		return sum.F()
	})
}

// Paired compares two systems, given the counts of each on every sentence. The
// interval is from the paired bootstrap. P is from approximate randomisation:
// the share of rounds in which swapping the systems on a random half of the
// sentences gives a difference at least as large, so it is at least 1/(rounds+1).
func Paired(a, b []Counts, rounds int, seed int64) (Difference, error) {
	if len(a) != len(b) {
		return Difference{}, fmt.Errorf("a paired test needs the same sentences on both sides, not %d and %d", len(a), len(b))
	}
	random := rand.New(rand.NewPCG(uint64(seed), 0))
	observed := Sum(a).F() - Sum(b).F()
	interval := resample(observed, rounds, func() float64 {
		var sumA, sumB Counts
		for range a {
			i := random.IntN(len(a))
			sumA, sumB = sumA.Plus(a[i]), sumB.Plus(b[i])
		}
		return sumA.F() - sumB.F()
	})
	extreme := 1
	for range rounds {
		var sums [2]Counts
		for i := range a {
			swap := random.IntN(2)
			sums[swap], sums[1-swap] = sums[swap].Plus(a[i]), sums[1-swap].Plus(b[i])
		}
		const rounding = 1e-9
		if math.Abs(sums[0].F()-sums[1].F()) >= math.Abs(observed)-rounding {
			extreme++
		}
	}
	return Difference{interval, float64(extreme) / float64(max(rounds, 0)+1)}, nil
}

func resample(value float64, rounds int, draw func() float64) Interval {
	if rounds < 1 {
		return Interval{value, value, value}
	}
	draws := make([]float64, rounds)
	for i := range draws {
		draws[i] = draw()
	}
	slices.Sort(draws)
	tail := rounds / 40
	return Interval{value, draws[tail], draws[rounds-1-tail]}
}
