package pipelines_test

import (
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/pipelines"
)

func TestInspectShowsHowACorpusIsRead(t *testing.T) {
	const table = "../internal/corpus/testdata/cases/table-pandas-index.tsv"
	for columns, parts := range map[string][]string{
		"":          {"conll", "UPOS", "lemma", "The/DET ferry/NOUN", "--columns text,tag_"},
		"text,tag_": {"Penn", "The/DT ferry/NN"},
		"1,2":       {"warning", "row numbers"},
	} {
		text, err := pipelines.Inspect(t.Context(), pipelines.InspectOptions{Path: table, Columns: columns})
		for _, part := range parts {
			if err != nil || !strings.Contains(text, part) {
				t.Errorf("with the columns %q: no %q in\n%s\nerror %v", columns, part, text, err)
			}
		}
	}
}
