package main

import "github.com/chunkbeam/chunkbeam/internal/base/texttable"

// chinese measures every method on the Sinica treebank.
func chinese(b *bench) {
	train, test := b.corpus("sinica/train.txt"), b.corpus("sinica/test.txt")
	text := b.repeat("text.txt", b.export("sinica-test.txt", test, "--as", "tagged"), 100)
	t := texttable.Table{Title: "Sinica, top layer",
		Columns: []string{"method", "unlabelled F", "boundary F", "coverage", "training seconds", "tokens/s on one core, to Parquet"}}
	for _, c := range []struct {
		method string
		target float64
	}{{"span", 83.6}, {"crf", 80}, {"svm", 0}, {"btm,ngram", 0}, {"ngram", 0}, {"btm", 0}} {
		m := b.trainPlain("model", c.method, train)
		s, rate := b.test("model", test), b.decodeRate("model", text)
		row := []any{c.method, s.Unlabelled.F, s.Boundary.F, s.Coverage, m.seconds, int(rate)}
		if c.target > 0 {
			row[1] = b.atLeast(s.Unlabelled.F, c.target)
		}
		if c.method == "span" {
			row[5] = b.atLeast(rate/1000, 200) + " thousand"
		}
		t.Add(row...)
	}
	show(t)

	t = texttable.Table{Title: "Sinica, base phrases", Columns: []string{"method", "P", "R", "labelled F"}}
	for _, method := range []string{"crf", "crf --features wang-liao", "span", "svm", "tbl", "mbl", "mbl-rules", "profile"} {
		b.trainPlain("model", method, train, "--chunks", "base")
		for _, stage := range []string{"1", "2", "3"} {
			if method == "mbl-rules" {
				s := b.test("model", test, "--stage", stage).Labelled
				t.Add(method+" --stage "+stage, s.Precision, s.Recall, s.F)
			}
		}
		if s := b.test("model", test).Labelled; method == "crf" {
			t.Add(method, s.Precision, s.Recall, b.atLeast(s.F, 84.5))
		} else if method != "mbl-rules" {
			t.Add(method, s.Precision, s.Recall, s.F)
		}
	}
	show(t)
}
