package main

import (
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
)

// chinese measures every method on the Sinica treebank.
func chinese(b *bench) {
	train, test := b.corpus("sinica/train.txt"), b.corpus("sinica/test.txt")
	text := b.repeatTagged(test, 100)
	t := texttable.Table{Title: "Sinica, top layer",
		Columns: []string{"method", "unlabelled F", "boundary F", "coverage", "training seconds", "tokens/s on one core, to Parquet"}}
	for _, c := range []struct {
		method string
		target float64
	}{{"span", 83.6}, {"crf", 80}, {"svm", 0}, {"btm,ngram", 0}, {"ngram", 0}, {"btm", 0}} {
		m := b.trainPlain("model", c.method, train)
		s, rate := b.test("model", test), b.decodeRate("model", text)
		row := []any{c.method, b.atLeastIf(c.target > 0, s.Unlabelled.F, c.target), s.Boundary.F, s.Coverage, m.seconds, int(rate)}
		if c.method == "span" {
			row[5] = b.atLeast(rate/1000, 200) + " thousand"
		}
		t.Add(row...)
	}
	show(t)

	t = texttable.Table{Title: "Sinica, base phrases", Columns: []string{"method", "P", "R", "labelled F"}}
	add := func(method string, flags ...string) {
		s := b.test("model", test, flags...).Labelled
		t.Add(strings.Join(append([]string{method}, flags...), " "), s.Precision, s.Recall, b.atLeastIf(method == "crf", s.F, 84.5))
	}
	for _, method := range []string{"crf", "crf --features wang-liao", "span", "svm", "tbl", "mbl", "profile"} {
		b.trainPlain("model", method, train, "--chunks", "base")
		add(method)
	}
	b.trainPlain("model", "mbl-rules", train, "--chunks", "base")
	for _, stage := range []string{"1", "2", "3"} {
		add("mbl-rules", "--stage", stage)
	}
	show(t)
}
