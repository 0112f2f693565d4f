package main

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/testutil/corpustest"
	"github.com/chunkbeam/chunkbeam/internal/testutil/methodtest"
	"github.com/chunkbeam/chunkbeam/schemas"
)

func TestAContractionIsSplitOnlyWhereItsPartsSpellIt(t *testing.T) {
	s := methodtest.Sentence("dar/VERB lo/PRON a/ADP el/DET perro/NOUN con/ADP él/PRON")
	s.Chunks = []schemas.Chunk{{End: 1, Label: "VP"}, {Start: 2, End: 3, Label: "PP"}, {Start: 3, End: 5, Label: "NP"}, {Start: 6, End: 7}}
	got := asWritten(s, "# text = darlo al perro consigo\n1-2\tdarlo\t_\n1\tdar\t_\n3-4\tal\t_\n6-7\tconsigo\t_")
	want := methodtest.Sentence("dar/VERB lo/PRON al/ADP perro/NOUN consigo/ADP")
	chunks := []schemas.Chunk{{End: 1, Label: "VP"}, {Start: 2, End: 3, Label: "PP"}, {Start: 3, End: 4, Label: "NP"}}
	if !slices.Equal(got.Words, want.Words) || !slices.Equal(got.Tags, want.Tags) || !slices.Equal(got.Chunks, chunks) {
		t.Errorf("got %+v", got)
	}
	if got.Text != "darlo al perro consigo" {
		t.Errorf("the text is %q", got.Text)
	}
}

func TestWrittenWordsSpellTheirText(t *testing.T) {
	if testing.Short() {
		t.Skip("reads the real corpora")
	}
	b := &builder{ctx: t.Context(), open: filepath.Join(corpustest.Dir(t), "open")}
	squeezed := func(s string) string { return strings.Join(strings.Fields(s), "") }
	for _, l := range udLanguages {
		train, test, err := b.readLanguage(b.readAsWritten, l, "upos")
		if err != nil || len(train) == 0 || len(test) == 0 {
			t.Fatalf("%s: %d and %d sentences: %v", l.name, len(train), len(test), err)
		}
		differ := 0
		for _, s := range train {
			if squeezed(s.Text) != squeezed(strings.Join(s.Words, "")) {
				differ++
			}
		}
		if 100*differ > len(train) {
			t.Errorf("%s: the words of %d of %d sentences do not spell their text", l.name, differ, len(train))
		}
	}
}
