package model

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/schemas"
)

func TestFoldsKeepFilesDocumentsAndPassagesWhole(t *testing.T) {
	for _, c := range []struct{ places, folds, kind string }{
		{"a b b c c", "01122", byFile},
		{"a a a a a a", "001122", byPassage},
		{"a:1 a:1 a:1 a:2 a:3 a:4", "000121", byDocument},
		{"a:1 a:1 a:1 a:1 a:1 a:1", "001122", byPassage},
		{"a:1 a:2 a:2 a:3 a:3 b:1 b:2", "1221100", byDocument},
	} {
		var data []schemas.Sentence
		for _, place := range strings.Fields(c.places) {
			source, document, _ := strings.Cut(place, ":")
			data = append(data, schemas.Sentence{Source: source, Document: document})
		}
		assigned, kind := assignFolds(data, 3)
		if got := strings.ReplaceAll(strings.Trim(fmt.Sprint(assigned), "[]"), " ", ""); got != c.folds || kind != c.kind {
			t.Errorf("%s: folds %s by %s, want %s by %s", c.places, got, kind, c.folds, c.kind)
		}
	}
}

func TestCalibrationMeetsUnseenFiles(t *testing.T) {
	// Each file has its own tags, so BTM can match a sentence only if it has seen its file.
	var data []schemas.Sentence
	for _, file := range []string{"a", "b", "c"} {
		for _, s := range repeated(30, "[NP x/"+file+" ] [VP y/V ]") {
			s.Source = file
			data = append(data, s)
		}
	}
	m := open(t, Spec{Methods: []string{"btm"}, Folds: 5}, data)
	if m.Calibration.HeldOut.Declined != 90 || m.PromiseBasis() != "90 sentences: held-out files of the treebank, with its own tags" {
		t.Errorf("%d were declined of %s", m.Calibration.HeldOut.Declined, m.PromiseBasis())
	}
}

func TestTaggerErrorsComeFromATaggerThatHasNotSeenTheFile(t *testing.T) {
	// Only the first file calls "walks" a noun.
	var data []schemas.Sentence
	for i, s := range slices.Concat(repeated(40, "[NP the/DT walks/NNS ] ./."), repeated(80, "[NP the/DT dog/NN ] [VP walks/VBZ ] ./.")) {
		s.Source = fmt.Sprint(i / 40)
		data = append(data, s)
	}
	retagged, err := Spec{}.Retagged(t.Context(), data)
	if err != nil {
		t.Fatal(err)
	}
	if got := retagged[0]; got.Tags[1] != "VBZ" || !slices.Equal(got.Chunks, data[0].Chunks) || data[0].Tags[1] != "NNS" {
		t.Errorf("%v became %v", data[0], got)
	}
	m := open(t, Spec{Methods: []string{"crf"}, Folds: 3, TaggerErrors: true}, data)
	wantBrackets(t, m.NewBracketer(false), "[NP the/DT walks/VBZ ] ./.")
	if !strings.Contains(m.PromiseBasis(), "a tagger's errors") {
		t.Errorf("the promise rests on %s", m.PromiseBasis())
	}
}
