package pool

import (
	"slices"
	"testing"
)

func TestWorkersDoEachTaskOnce(t *testing.T) {
	for size := 1; size <= 4; size++ {
		w := Rounds{Size: size}
		for round := range 500 {
			times := make([]int, round%9)
			w.Run(len(times), func(i int) { times[i]++ })
			if slices.ContainsFunc(times, func(n int) bool { return n != 1 }) {
				t.Fatalf("%d workers did their tasks %v times", size, times)
			}
		}
	}
}

func TestWorkersPassAPanicToTheirCaller(t *testing.T) {
	defer func() {
		if p := recover(); p != "broken" {
			t.Errorf("the caller got %v", p)
		}
	}()
	w := Rounds{Size: 3}
	w.Run(8, func(i int) {
		if i == 5 {
			panic("broken")
		}
	})
}
