package main

import (
	"fmt"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/score"
)

// precision sets the precision achieved beside the one asked for.
func precision(b *bench) {
	for _, c := range []struct {
		title, train, test, method string
		asked, precision, recall   float64
	}{
		{"CoNLL-2000, crf, labelled", "conll2000/train.txt", "conll2000/test.txt", "crf", 0.99, 98.7, 72},
		{"Sinica top layer, span", "sinica/train.txt", "sinica/test.txt", "span", 0.95, 94, 50},
		{"Sinica top layer, btm,ngram", "sinica/train.txt", "sinica/test.txt", "btm,ngram", 0, 0, 0},
	} {
		b.job("model", "train", b.corpus(c.train), "--method", c.method)
		t := texttable.Table{
			Title:   "Asked and achieved: " + c.title,
			Columns: []string{"asked", "precision", "recall", "expected recall", "whole sentences: F", "share kept"},
		}
		spans := func(labelled, unlabelled score.Score) score.Score {
			if c.method == "crf" {
				return labelled
			}
			return unlabelled
		}
		for _, asked := range []float64{0.9, 0.92, 0.95, 0.97, 0.98, 0.99} {
			row := []any{asked, "refused", "", "", "refused", ""}
			if s, expected, ok := b.testAtPrecision(b.corpus(c.test), asked); ok {
				kept := spans(s.Labelled, s.Unlabelled)
				row[1], row[2] = b.atLeastIf(asked == c.asked, kept.Precision, c.precision), b.atLeastIf(asked == c.asked, kept.Recall, c.recall)
				row[3] = 100 * expected
			} else if asked == c.asked {
				b.missed++
			}
			if s, _, ok := b.testAtPrecision(b.corpus(c.test), asked, "--whole-sentences"); ok {
				row[4], row[5] = spans(s.Matched.Labelled, s.Matched.Unlabelled).F, s.Coverage
			}
			t.Add(row...)
		}
		show(t)
	}
}

// testAtPrecision is test under --min-precision, which the last model trained may refuse.
func (b *bench) testAtPrecision(gold string, asked float64, args ...string) (s score.Summary, expectedRecall float64, ok bool) {
	defer func() {
		if p := recover(); p != nil && !strings.Contains(fmt.Sprint(p), "precision of") {
			panic(p)
		}
	}()
	m := b.bracket("predicted", gold, "model", append(args, "--min-precision", fmt.Sprint(asked))...)
	return b.evaluate(gold, "predicted"), m.summary().ExpectedRecall, true
}
