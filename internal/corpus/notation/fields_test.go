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

func TestFastPathAgreesWithCutToken(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	fast := 0
	for _, sep := range []byte("/_(") {
		r := newTokenReader(&Builder{}, Spec{Separator: sep})
		token := map[byte]string{'/': "x/NN ", '_': "x_V_2 ", '(': "x(LONGCATEGORY) "}[sep]
		for range 5000 {
			line := randomLine(rng, token, token, token, "long-word", "/", "_", "(", ")", "我")
			r.split(line[:min(len(line), strings.LastIndexByte(line, ' ')+1)])
			if !r.readPlain() {
				continue
			}
			fast++
			for i := range r.fields.Len() {
				if word, tag, ok := CutToken(r.fields.At(i), sep); !ok || word != r.S.Words[i] || tag != r.S.Tags[i] {
					t.Fatalf("%q gives %q and %q", r.fields.At(i), r.S.Words[i], r.S.Tags[i])
				}
			}
		}
	}
	if fast < 10000 {
		t.Errorf("only %d lines took the fast path", fast)
	}
}
