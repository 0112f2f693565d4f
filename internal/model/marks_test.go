package model

import (
	"slices"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/methods"
	"github.com/chunkbeam/chunkbeam/schemas"
)

func repeated(times int, texts ...string) (data []schemas.Sentence) {
	for _, text := range texts {
		data = append(data, parse(text))
	}
	return slices.Repeat(data, times)
}

func wantBrackets(t *testing.T, b *Bracketer, want string) {
	t.Helper()
	s := parse(want)
	if b.Bracket(&s); corpus.Brackets(&s) != want {
		t.Errorf("%s gave %s, want %s", b.model.Name(), corpus.Brackets(&s), want)
	}
}

func TestNoLearnerNeedsTheFinalMark(t *testing.T) {
	data := repeated(20, "[NP the/DT dog/NN ] [VP saw/VBD ] [NP a/DT cat/NN ] ./.", "[NP a/DT cat/NN ] [VP ran/VBD ] ./.")
	for _, m := range methods.All {
		if spec := (Spec{Methods: []string{m.Name}}); spec.isLearner(m) && !m.Nested {
			b := open(t, spec, data).NewBracketer(true)
			wantBrackets(t, b, "[NP the/DT dog/NN ] [VP saw/VBD ] [NP a/DT cat/NN ]")
			wantBrackets(t, b, "[NP a/DT cat/NN ] [VP ran/VBD ]")
		}
	}
}

func TestAFinalMarkIsSuppliedOnlyIfTrainingAlwaysHadOne(t *testing.T) {
	marked := repeated(10, "[NP a/NN ] ./.", "[NP a/NN ] ./.", "[NP a/NN ] !/.")
	if got := usualFinalMark(marked); got != (Token{".", "."}) {
		t.Errorf("the usual mark is %v", got)
	}
	if got := usualFinalMark(append(marked, repeated(5, "[NP Headline/NN ]")...)); got != (Token{}) {
		t.Errorf("with headlines, the usual mark is %v", got)
	}
}

func TestBracketsAndQuotesMayBeSpelledEitherWay(t *testing.T) {
	// Only the word tells the quote from the dash, and only the tag the bracket from the comma.
	data := repeated(20, "[NP a/DT ``/X b/NN ] ./.", "[NP a/DT ] --/X [NP b/NN ] ./.", "[NP a/DT ] ;/X [NP b/NN ] ./.",
		"[NP a/DT x/-LRB- b/NN ] ./.", "[NP a/DT ] x/, [NP b/NN ] ./.", "[NP a/DT ] x/: [NP b/NN ] ./.")
	b := open(t, Spec{Methods: []string{"crf"}}, data).NewBracketer(false)
	for _, mark := range []string{`"/X`, "“/X", "``/X", "x/(", "x/-LRB-"} {
		wantBrackets(t, b, "[NP a/DT "+mark+" b/NN ] ./.")
	}
	words := strings.Fields("-LRB- n’t not -x-")
	if got := plainSpelling(words, new([]string)); strings.Join(got, " ") != "( n't not -x-" || words[0] != "-LRB-" {
		t.Errorf("%v became %v", words, got)
	}
}
