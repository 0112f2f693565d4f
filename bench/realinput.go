package main

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
)

// realInput measures learners on text that is unlike a treebank, and the promise on a tagger's tags.
func realInput(b *bench) {
	finalMarks(b)
	taggerErrors(b)
}

func finalMarks(b *bench) {
	test := b.corpus("sinica/test.base.conll")
	marks := regexp.MustCompile(`(?m)(^\S+\s\S+CATEGORY\sO\n)+\n`)
	cut := b.write("unmarked.conll", marks.ReplaceAll(b.export(test, "conll"), []byte("\n")))
	t := texttable.Table{Title: "Sinica base phrases, labelled F", Columns: []string{"method", "as they are", "final marks removed"}}
	for _, method := range []string{"crf", "svm", "tbl", "mbl", "mbl-rules"} {
		b.trainPlain("model", method, b.corpus("sinica/train.txt"), "--chunks", "base")
		t.Add(method, b.test("model", test).Labelled.F, b.atLeastIf(method == "crf", b.test("model", cut).Labelled.F, 85))
	}
	show(t)
}

// taggerErrors refits on every third run of 20 sentences of machine-tagged MASC, and scores on the rest.
func taggerErrors(b *bench) {
	masc := b.export(b.corpus("open/english/masc-test.machine-tags.conll.gz"), "conll")
	var parts [2][]byte
	for i, sentence := range bytes.SplitAfter(masc, []byte("\n\n")) {
		part := min(i/20%3, 1)
		parts[part] = append(parts[part], sentence...)
	}
	gold, test := b.write("gold.conll", parts[0]), b.write("rest.conll", parts[1])
	t := texttable.Table{
		Title:   "The CoNLL-2000 model on machine-tagged MASC",
		Columns: []string{"training", "calibration", "F", "0.95 asked: precision / recall", "0.99 asked"},
	}
	for _, training := range [][]string{nil, {"--tagger-errors"}} {
		b.job("model", append([]string{"train", b.corpus("conll2000/train.txt")}, training...)...)
		for i, refit := range [][]string{nil, {"--gold", gold}} {
			name := strings.Join(append([]string{"crf"}, training...), " ")
			row := []any{name, []string{"its own", "--gold"}[i], b.test("model", test).Labelled.F}
			for _, asked := range []float64{0.95, 0.99} {
				cell := "refused"
				if s, _, ok := b.testAtPrecision(test, asked, refit...); ok {
					cell = fmt.Sprintf("%.2f / %.2f", s.Labelled.Precision, s.Labelled.Recall)
				}
				row = append(row, cell)
			}
			t.Add(row...)
		}
	}
	show(t)
}
