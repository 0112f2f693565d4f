package inline

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/sentence"
)

func TestFastPathAgreesWithCutToken(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	fast := 0
	for _, sep := range []byte("/_(") {
		r := tokenReader{Builder: &sentence.Builder{}, Layout: Layout{Separator: sep}}
		token := map[byte]string{'/': "x/NN ", '_': "x_V_2 ", '(': "x(LONGCATEGORY) "}[sep]
		for range 5000 {
			line := randomLine(rng, token, token, token, "long-word", "/", "_", "(", ")", "我")
			r.split(line[:min(len(line), strings.LastIndexByte(line, ' ')+1)])
			if !r.readPlain() {
				continue
			}
			fast++
			for i := range r.fields.Len() {
				if word, tag, ok := lines.CutToken(r.fields.At(i), sep); !ok || word != r.S.Words[i] || tag != r.S.Tags[i] {
					t.Fatalf("%q gives %q and %q", r.fields.At(i), r.S.Words[i], r.S.Tags[i])
				}
			}
		}
	}
	if fast < 10000 {
		t.Errorf("only %d lines took the fast path", fast)
	}
}

func randomLine(rng *rand.Rand, pieces ...string) string {
	var line strings.Builder
	for range rng.IntN(90) {
		line.WriteString(pieces[rng.IntN(len(pieces))])
	}
	return line.String()
}
