package textout

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/schemas"
)

func TestPlainRowsAgreeWithEscapedOnes(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	usual := []string{"a", "NP", "barks", `1\/2`, "sixteen-letters.", "twelve-bytes", strings.Repeat("long", 20), "<", "$"}
	odd := []string{"", "a b", "\t", "狗", `\u{20}`, "-DOCSTART-", "BZh", `{"`, "(", "\u00A0"}
	pick := func(from []string) string {
		if r.IntN(40) == 0 {
			from = odd
		}
		return from[r.IntN(len(from))]
	}
	var p plainRows
	plain := 0
	for range 3000 {
		var s schemas.Sentence
		for range 1 + r.IntN(9) {
			s.Words, s.Tags = append(s.Words, pick(usual)), append(s.Tags, pick(usual))
		}
		for start := r.IntN(2); start < len(s.Words); {
			end := min(start+1+r.IntN(3), len(s.Words))
			s.Chunks, start = append(s.Chunks, schemas.Chunk{Start: start, End: end, Label: pick(usual[:6])}), end+r.IntN(5)/2
		}
		if got, ok := p.appendRows([]byte("#"), &s); ok {
			if want := appendEscapedRows([]byte("#"), &s, ""); string(got) != string(want) {
				t.Fatalf("%v:\n%s\nwant\n%s", s, got, want)
			}
			plain++
		}
	}
	if plain < 500 {
		t.Errorf("only %d sentences were plain", plain)
	}
}
