package sample

import (
	"cmp"
	"encoding/json"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSpreadChoosesKOfN(t *testing.T) {
	for _, c := range []struct {
		k, n int
		want []int
	}{{3, 9, []int{0, 3, 6}}, {4, 10, []int{0, 3, 5, 8}}, {5, 2, []int{0, 1}}, {0, 3, nil}} {
		var got []int
		for i := range c.n {
			if Spread(i, c.k, c.n) {
				got = append(got, i)
			}
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%d of %d: got %v, want %v", c.k, c.n, got, c.want)
		}
	}
}

func TestMergedPartsKeepTheHeadOfTheSortedList(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	lastWins := func(a, b int) int { return b - a }
	for trial := range 400 {
		keys, all := make([]uint64, random.IntN(200)), []int{}
		for i := range keys {
			keys[i], all = ^random.Uint64N(20), append(all, i)
		}
		merged, tie := Lowest[int]{Size: random.IntN(30)}, cmp.Compare[int]
		if trial%2 == 0 {
			merged.Tie, tie = lastWins, lastWins
		}
		for values := range slices.Chunk(all, 1+random.IntN(100)) {
			part := Lowest[int]{Size: merged.Size, Tie: merged.Tie}
			for _, i := range values {
				part.Add(keys[i], i)
			}
			if len(part.Candidates) > 2*part.Size {
				t.Fatalf("%d candidates for %d places", len(part.Candidates), part.Size)
			}
			var carried Lowest[int]
			data, err := json.Marshal(part)
			if err := cmp.Or(err, json.Unmarshal(data, &carried)); err != nil {
				t.Fatal(err)
			}
			merged.Merge(&carried)
		}
		slices.SortFunc(all, func(a, b int) int { return cmp.Or(cmp.Compare(keys[a], keys[b]), tie(a, b)) })
		want := all[:min(len(all), merged.Size)]
		if got := merged.Ranked(); !slices.Equal(got, want) {
			t.Fatalf("trial %d: ranked %v, want %v", trial, got, want)
		}
		slices.Sort(want)
		if got := merged.InOrder(); !slices.Equal(got, want) {
			t.Fatalf("trial %d: in order %v, want %v", trial, got, want)
		}
	}
}
