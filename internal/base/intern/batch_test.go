package intern

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func TestAppendIDsAgreesWithID(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var batched Table
	for range 2 {
		var single Table
		var names []string
		var want []int32
		for range 5000 {
			name := strings.Repeat(strconv.Itoa(rng.IntN(2000)), rng.IntN(7))
			names, want = append(names, name), append(want, single.ID(name))
		}
		if got := batched.AppendIDs(nil, names); !slices.Equal(got, want) {
			t.Fatal("the ids differ")
		}
		batched.Reset()
	}
}
