package calibrate

import (
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/methods/crf"
	"github.com/chunkbeam/chunkbeam/internal/testutil/corpustest"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// observeCRF trains a CRF on one set of sentences and tests it on another.
func observeCRF(t *testing.T, train, test []schemas.Sentence) []Observation {
	m, err := crf.Method.Train(t.Context(), train, method.Options{})
	if err != nil {
		t.Fatal(err)
	}
	var obs []Observation
	chunker := m.NewChunker(true)
	for _, s := range test {
		chunks, _ := chunker.Chunk(nil, method.NewClause(s.Words, s.Tags))
		obs = append(obs, Observe(s.Chunks, chunks, len(s.Words)))
	}
	return obs
}

func TestPromiseOnCoNLL(t *testing.T) {
	if testing.Short() {
		t.Skip("trains on a real corpus")
	}
	data := corpustest.Load(t, "conll2000/train.txt", "")
	var rest, held []schemas.Sentence
	for i, s := range data {
		if i/50%5 == 0 {
			held = append(held, s)
		} else {
			rest = append(rest, s)
		}
	}
	c := Fit(observeCRF(t, rest, held), true)
	test := observeCRF(t, data, corpustest.Load(t, "conll2000/test.txt", ""))
	h := apply(c, test)
	if warning := c.Unlike(h); warning != "" {
		t.Error(warning)
	}
	for _, p := range []float64{0.95, 0.97, 0.98, 0.99} {
		cut, err := h.Cutoff(c, p, false)
		if err != nil {
			t.Fatal(err)
		}
		precision, recall := achieved(test, cut.Cutoff, false)
		t.Logf("asked %g: precision %.2f, recall %.2f (expected %.2f)", p, 100*precision, 100*recall, 100*cut.Recall)
		if precision < p-0.01 || p == 0.99 && (precision < 0.987 || recall < 0.72) {
			t.Errorf("the promise of %g is not kept", p)
		}
	}
}
