package main

import (
	"fmt"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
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
		for _, asked := range []float64{0.9, 0.92, 0.95, 0.97, 0.98, 0.99} {
			args := []string{"bracket", b.corpus(c.test), "--model", b.path("model"), "--min-precision", fmt.Sprint(asked)}
			row := []any{asked, "refused", "", "", "refused", ""}
			if m, ok := b.attempt("predicted", args...); ok {
				s := b.evaluate(b.corpus(c.test), b.path("predicted"))
				kept := s.Unlabelled
				if c.method == "crf" {
					kept = s.Labelled
				}
				if row[1], row[2], row[3] = kept.Precision, kept.Recall, 100*m.summary().ExpectedRecall; asked == c.asked {
					row[1], row[2] = b.atLeast(kept.Precision, c.precision), b.atLeast(kept.Recall, c.recall)
				}
			} else if asked == c.asked {
				b.missed++
			}
			if _, ok := b.attempt("predicted", append(args, "--whole-sentences")...); ok {
				s := b.evaluate(b.corpus(c.test), b.path("predicted"))
				if row[4], row[5] = s.Matched.Unlabelled.F, s.Coverage; c.method == "crf" {
					row[4] = s.Matched.Labelled.F
				}
			}
			t.Add(row...)
		}
		show(t)
	}
}

// attempt is job for a command that may refuse.
func (b *bench) attempt(out string, args ...string) (m measured, ok bool) {
	defer func() {
		if p := recover(); p != nil && !strings.Contains(fmt.Sprint(p), "precision of") {
			panic(p)
		}
	}()
	return b.job(out, args...), true
}
