package tree_test

import (
	"slices"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/corpustest"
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
