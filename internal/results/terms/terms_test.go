package terms

import (
	"bytes"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/chunkbeam/chunkbeam/schemas"
)

func TestKeyness(t *testing.T) {
	// Of 30 occurrences, 10 are expected in the first 1,000 words: 2 × (20 ln 2 + 10 ln ½).
	if got := (contrast{count: 20, words: 1000, otherCount: 10, otherWords: 2000}).keyness(); math.Abs(got-20*math.Ln2) > 1e-9 {
		t.Errorf("got %g", got)
	}
	if got := (contrast{count: 10, words: 2000, otherCount: 20, otherWords: 1000}).keyness(); math.Abs(got+20*math.Ln2) > 1e-9 {
		t.Errorf("the rarer side has %g", got)
	}
}

func TestRankedTermsSortByGroupAndFallingScore(t *testing.T) {
	var want []schemas.Term
	var keys [][]byte
	for _, group := range []string{"", "a"} {
		for _, score := range []float64{9, 0.5, 0, -0.5, -9} {
			want = append(want, schemas.Term{Term: "x\x00", Forms: []string{"x\x00", "X"}, Count: 3,
				Score: score, Name: true, Keyness: -2, Group: group})
			keys = slices.Insert(keys, 0, AppendRanked(nil, want[len(want)-1]))
		}
	}
	slices.SortFunc(keys, bytes.Compare)
	for i, key := range keys {
		if got := Unrank(key); !reflect.DeepEqual(got, want[i]) {
			t.Errorf("row %d is %+v, want %+v", i, got, want[i])
		}
	}
}

func TestFrequenciesKeepCountsToATenth(t *testing.T) {
	counts := map[string]int64{"the": 412_345, "dog": 77, "a b": 2, "書": 1}
	f, err := ReadFrequencies(WriteFrequencies(1e6, counts))
	if err != nil || f.Tokens != 1e6 || f.Count("cat") != 0 {
		t.Fatal(f, err)
	}
	for word, n := range counts {
		if math.Abs(float64(f.Count(word))/float64(n)-1) > 0.11 {
			t.Errorf("%s has %d, want about %d", word, f.Count(word), n)
		}
	}
}
