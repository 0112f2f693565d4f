package notation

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
	var f splitter
	for range 5000 {
		line := randomLine(rng, "a", "!", "word/NN", " ", "\t", "\x00", "。", "\u3000", "\u00A0", "\x7F")
		f.split(line)
		var got []string
		for i := range f.len() {
			got = append(got, f.at(i))
		}
		if want := strings.FieldsFunc(line, func(r rune) bool { return r <= ' ' || r == '\u3000' }); !slices.Equal(got, want) {
			t.Fatalf("%q: got %q, want %q", line, got, want)
		}
	}
}

func TestFastPathAgreesWithCutToken(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	fast := 0
	for _, sep := range []byte("/_(") {
		r := newTokenReader(&builder{}, Spec{Separator: sep})
		token := map[byte]string{'/': "x/NN ", '_': "x_V_2 ", '(': "x(LONGCATEGORY) "}[sep]
		for range 5000 {
			line := randomLine(rng, token, token, token, "long-word", "/", "_", "(", ")", "我")
			r.split(line[:min(len(line), strings.LastIndexByte(line, ' ')+1)])
			if !r.readPlain() {
				continue
			}
			fast++
			for i := range r.fields.len() {
				if word, tag, ok := cutToken(r.fields.at(i), sep); !ok || word != r.s.Words[i] || tag != r.s.Tags[i] {
					t.Fatalf("%q gives %q and %q", r.fields.at(i), r.s.Words[i], r.s.Tags[i])
				}
			}
		}
	}
	if fast < 10000 {
		t.Errorf("only %d lines took the fast path", fast)
	}
}
