package chain

import (
	"slices"
	"testing"
)

func TestACrewDoesEachTaskOnce(t *testing.T) {
	for size := 1; size <= 4; size++ {
		c := crew{size: size}
		for round := range 500 {
			times := make([]int, round%9)
			c.run(len(times), func(i int) { times[i]++ })
			if slices.ContainsFunc(times, func(n int) bool { return n != 1 }) {
				t.Fatalf("a crew of %d did its tasks %v times", size, times)
			}
		}
	}
}

func TestACrewPassesAPanicToItsCaller(t *testing.T) {
	defer func() {
		if p := recover(); p != "broken" {
			t.Errorf("the caller got %v", p)
		}
	}()
	c := crew{size: 3}
	c.run(8, func(i int) {
		if i == 5 {
			panic("broken")
		}
	})
}
