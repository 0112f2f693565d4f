package main

import (
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/testutil/corpustest"
	"github.com/chunkbeam/chunkbeam/internal/testutil/methodtest"
	"github.com/chunkbeam/chunkbeam/models/internal/archive"
	"github.com/chunkbeam/chunkbeam/schemas"
)

func TestOldStyleJoinsHyphensWithinChunks(t *testing.T) {
	s := methodtest.Sentence("a/DT well/RB -/HYPH known/VBN cell/NN -/HYPH line/NN -/HYPH so/RB")
	s.Chunks = []schemas.Chunk{{Start: 0, End: 7, Label: "NP"}, {Start: 8, End: 9, Label: "ADVP"}}
	want := methodtest.Sentence("a/DT well-known/JJ cell-line/NN -/HYPH so/RB")
	got := joinHyphens(s)
	chunks := []schemas.Chunk{{Start: 0, End: 3, Label: "NP"}, {Start: 4, End: 5, Label: "ADVP"}}
	if !slices.Equal(got.Words, want.Words) || !slices.Equal(got.Tags, want.Tags) || !slices.Equal(got.Chunks, chunks) {
		t.Errorf("got %+v", got)
	}
}

// The stored index must say of a model what its recipe gives today.
func TestARebuiltModelMatchesTheIndex(t *testing.T) {
	if testing.Short() {
		t.Skip("reads the real corpora")
	}
	b, out := &builder{ctx: t.Context(), open: filepath.Join(corpustest.Dir(t), "open")}, t.TempDir()
	if err := b.rebuildWords(out, []string{"wo"}); err != nil {
		t.Fatal(err)
	}
	if err := b.rebuild(out, []string{"wolof"}); err != nil {
		t.Fatal(err)
	}
	rebuilt, err := readIndex(out)
	if err != nil {
		t.Fatal(err)
	}
	stored, err := readIndex("../data")
	if err != nil {
		t.Fatal(err)
	}
	got := rebuilt[0]
	want := stored[slices.IndexFunc(stored, func(e archive.Entry) bool { return e.Name == got.Name })]
	for score, stored := range map[*float64]float64{
		&got.F: want.F, &got.NounF: want.NounF,
		&got.Raw.Tags: want.Raw.Tags, &got.Raw.WordsF: want.Raw.WordsF, &got.Raw.F: want.Raw.F, &got.Raw.NounF: want.Raw.NounF,
	} {
		if math.Abs(*score-stored) < 0.4 { // processors round differently
			*score = stored
		}
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
	credits, _ := os.ReadFile(filepath.Join(out, archive.CreditsName))
	if storedCredits, err := os.ReadFile("../data/" + archive.CreditsName); err != nil || !slices.Equal(credits, storedCredits) {
		t.Errorf("the stored credits are out of date: %v", err)
	}
}
