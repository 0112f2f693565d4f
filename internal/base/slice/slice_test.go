package slice

import (
	"slices"
	"testing"
)

func TestHighestKeepsTiesInOrder(t *testing.T) {
	scores := []int{1, 5, 2, 5}
	for n, want := range map[int][]int{-1: nil, 0: nil, 3: {1, 3, 2}, 9: {1, 3, 2, 0}} {
		if got := Highest(Indexes(len(scores)), n, func(i int) int { return scores[i] }); !slices.Equal(got, want) {
			t.Errorf("the highest %d are %v, want %v", n, got, want)
		}
	}
}

func TestCommonPrefix(t *testing.T) {
	text := []byte("twenty letters in all")
	for n := range text {
		other := slices.Clone(text)
		other[n]++
		if changed, cut := CommonPrefix(text, other), CommonPrefix(text[:n], text); changed != n || cut != n {
			t.Errorf("got %d and %d, want %d", changed, cut, n)
		}
	}
}
