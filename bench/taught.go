package main

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
)

// taught measures what a teacher's labels add to CoNLL-2000, and what they cost.
func taught(b *bench) {
	train, test, labels := b.corpus("conll2000/train.txt"), b.corpus("conll2000/test.txt"), b.corpus("taught/english.conll.gz")
	t := texttable.Table{Title: "CoNLL-2000 with a pretrained teacher's labels", Columns: []string{"measure", "plain", "taught"}}
	plainTraining, training := b.job("plain", "train", train), b.job("taught", "train", train, "--taught", labels)
	t.Add("F", b.test("plain", test).Labelled.F, b.atLeast(b.test("taught", test).Labelled.F, 95.2))
	before, after := b.test("plain", test, "--min-precision", "0.99").Labelled, b.test("taught", test, "--min-precision", "0.99").Labelled
	t.Add("precision with 0.99 asked", before.Precision, b.atLeast(after.Precision, 98.7))
	t.Add("its recall", before.Recall, b.atLeast(after.Recall, 82))
	masc := b.corpus("open/english/masc-test.machine-tags.conll.gz")
	t.Add("F on machine-tagged MASC", b.test("plain", masc).Labelled.F, b.test("taught", masc).Labelled.F)

	text := b.repeatTagged(test, 200)
	t.Add("time to bracket, against plain", 1.0, b.atMost(b.decodeRate("plain", text)/b.decodeRate("taught", text), 1.3))
	t.Add("training seconds", plainTraining.seconds, training.seconds)
	together := b.job("model", "train", train, labels)
	t.Add("training time, against both files as one treebank", "", b.atMost(training.seconds/together.seconds, 2))
	more := b.write("tenfold.conll", withNewWords(b.export(labels, "conll"), 10))
	tenfold := b.job("model", "train", train, "--taught", more)
	t.Add("ten times the taught text: times as long", "", b.atMost(tenfold.seconds/training.seconds, 10))
	t.Add("its peak GB", "", b.atMost(float64(tenfold.megabytes)/1000, 8))
	show(t)
}

// withNewWords repeats a CoNLL file. Each copy respells the nouns and adjectives
// of every other sentence, so that words and features grow as in new text.
func withNewWords(text []byte, times int) []byte {
	var out bytes.Buffer
	for copies := range times {
		sentence := 0
		for line := range strings.Lines(string(text)) {
			fields := strings.Fields(line)
			if len(fields) < 2 {
				sentence++
			} else if open := strings.HasPrefix(fields[1], "NN") || fields[1] == "JJ"; open && copies > 0 && sentence%2 == 0 {
				fmt.Fprintf(&out, "%c", 'a'+copies)
			}
			out.WriteString(line)
		}
	}
	return out.Bytes()
}
