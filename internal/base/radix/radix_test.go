package radix

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSortIsAStableSort(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for keyBits := range 65 {
		items := make([]Item[int], random.IntN(500))
		for i := range items {
			items[i] = Item[int]{random.Uint64() >> (64 - keyBits), i}
		}
		want := slices.SortedStableFunc(slices.Values(items), func(a, b Item[int]) int { return cmp.Compare(a.Key, b.Key) })
		if got := Sort(items, make([]Item[int], len(items)), keyBits); !slices.Equal(got, want) {
			t.Fatalf("%d bits: got %v, want %v", keyBits, got, want)
		}
	}
}
