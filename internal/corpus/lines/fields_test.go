package lines

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func randomLine(rng *rand.Rand, pieces ...string) string {
	var line strings.Builder
	for range rng.IntN(90) {
		line.WriteString(pieces[rng.IntN(len(pieces))])
	}
	return line.String()
}

func TestSplitterAgreesWithFields(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var f Splitter
	for range 5000 {
		line := randomLine(rng, "a", "!", "word/NN", " ", "\t", "\x00", "。", "\u3000", "\u00A0", "\x7F")
		f.Split(line)
		var got []string
		for i := range f.Len() {
			got = append(got, f.At(i))
		}
		if want := strings.FieldsFunc(line, func(r rune) bool { return r <= ' ' || r == '\u3000' }); !slices.Equal(got, want) {
			t.Fatalf("%q: got %q, want %q", line, got, want)
		}
	}
}
