package tree_test

import (
	"slices"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/methods/crf"
	"github.com/chunkbeam/chunkbeam/internal/score"
	"github.com/chunkbeam/chunkbeam/internal/testutil/corpustest"
	"github.com/chunkbeam/chunkbeam/schemas"
)

func TestSinicaChunksEqualTheReference(t *testing.T) {
	for _, kind := range []string{"top", "base"} {
		got, want := corpustest.Load(t, "sinica/test.txt", kind), corpustest.Load(t, "sinica/test."+kind+".conll", "")
		if len(got) != len(want) {
			t.Fatalf("%s: %d sentences, want %d", kind, len(got), len(want))
		}
		for i := range want {
			if !slices.EqualFunc(got[i].Chunks, want[i].Chunks, func(a, b schemas.Chunk) bool {
				return a.Start == b.Start && a.End == b.End && (kind == "top" || a.Label == b.Label)
			}) {
				t.Errorf("%s of %s\n got %v\nwant %v", kind, got[i].Tree, got[i].Chunks, want[i].Chunks)
			}
		}
	}
}

// A chunker that learned the shared task's conventions from its own data must
// agree with the chunks taken from other trees.
func TestFlatAgreesWithCoNLL2000(t *testing.T) {
	if testing.Short() {
		t.Skip("trains a CRF")
	}
	model, err := crf.Method.Train(t.Context(), corpustest.Load(t, "conll2000/train.txt", ""), method.Options{})
	if err != nil {
		t.Fatal(err)
	}
	chunker := model.NewChunker(false)
	var counts score.Counts
	for _, s := range corpustest.Load(t, "ptb/test", "flat") {
		predicted, _ := chunker.Chunk(nil, method.NewClause(s.Words, s.Tags))
		counts = counts.Plus(score.Spans(s.Chunks, predicted, true))
	}
	if t.Logf("F %.2f", counts.F()); counts.F() < 93 {
		t.Error("want 93 or more")
	}
}
