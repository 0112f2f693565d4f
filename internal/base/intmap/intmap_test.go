package intmap

import (
	"math/rand/v2"
	"testing"
)

func TestAgainstGoMap(t *testing.T) {
	var m Map[int]
	if m.Get(0) != nil {
		t.Fatal("the empty map has a value")
	}
	want := map[uint64]int{}
	r := rand.New(rand.NewPCG(1, 1))
	for range 5000 {
		key := Pair(r.Int32N(60), r.Int32N(60))
		*m.At(key)++
		want[key]++
	}
	for a := range int32(70) {
		for b := range int32(70) {
			got, n := m.Get(Pair(a, b)), want[Pair(a, b)]
			if (got == nil) != (n == 0) || got != nil && *got != n {
				t.Fatalf("key %d %d: got %v, want %d", a, b, got, n)
			}
		}
	}
}
