package models

import (
	"maps"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/testutil/corpustest"
	"github.com/chunkbeam/chunkbeam/models/internal/language"
)

func TestALanguageWithoutAModelIsNotTakenForItsRelative(t *testing.T) {
	if testing.Short() {
		t.Skip("reads the real corpora")
	}
	for name, treebank := range map[string]string{
		"Spanish": "GSD", "Portuguese": "Bosque", "French": "GSD", "Swedish": "Talbanken", "German": "GSD", "Persian": "Seraji",
	} {
		others := maps.Clone(matchers())
		delete(others, name)
		text := corpustest.Load(t, "open/ud/"+name+"-"+treebank+"/dev.conllu.gz", "")
		for start := 0; start+50 <= len(text); start += 50 {
			if got := language.Identify(language.Count(text[start:start+50], language.IsFunctionTag), others); got != "" {
				t.Errorf("%s from sentence %d is taken for %s", name, start, got)
			}
		}
	}
}
