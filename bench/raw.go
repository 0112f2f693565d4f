package main

import (
	"bytes"
	"context"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/model"
)

// plainText returns the words of a corpus with a gap between them, a sentence to a line.
func plainText(input, gap string) (text []byte) {
	for _, s := range readAll(input) {
		text = append(text, strings.Join(s.Words, gap)+"\n"...)
	}
	return text
}

// rawText measures the chain from running text to chunks, and the segmenter beside jieba.
func rawText(b *bench) {
	t := texttable.Table{Title: "From raw text", Columns: []string{
		"corpus", "tagger", "segmentation F", "recall on unseen words", "tags of gold words",
		"chunk F, perfect input", "chunk F, actual input",
	}}
	for _, c := range []struct{ name, train, test, method string }{
		{"ud-chinese", "ud-chinese/zh_gsd-ud-dev.conllu", "ud-chinese/zh_gsd-ud-test.conllu", "profile"},
		{"Sinica base", "sinica/train.txt", "sinica/test.txt", "crf --chunks base"},
	} {
		gold := b.corpus(c.test)
		words := b.write("words.txt", plainText(gold, " "))
		for _, kind := range []string{"fmm", "crf"} {
			b.trainPlain("model", c.method+" --raw-text "+kind, b.corpus(c.train))
			b.job("tagged", "convert", words, "--format", "words", "--model", b.path("model"))
			tagging := b.evaluate(gold, "tagged").Tagging
			perfect := b.test("model", gold).Labelled
			for _, option := range map[string][]string{"fmm": {""}, "crf": {"", "--n-best 1", "--compounds off"}}[kind] {
				s := b.testRaw(gold, strings.Fields(option)...)
				name, cuts := strings.TrimSpace(kind+" "+option), s.Segmentation
				row := []any{c.name, name, cuts.F, cuts.UnseenRecall, tagging.LayerAccuracy, perfect.F, s.Labelled.F}
				if perfect.Gold == 0 {
					row[4], row[5], row[6] = tagging.Accuracy, "-", "-"
				} else if kind == "crf" && option == "" {
					row[2], row[4] = b.atLeast(s.Segmentation.F, 90.5), b.atLeast(tagging.LayerAccuracy, 89.5)
				}
				t.Add(row...)
			}
		}
	}
	show(t)
	b.segmenterSpeed()
}

// segmenterSpeed times the last model trained, on text that it was not trained on.
func (b *bench) segmenterSpeed() {
	text := bytes.Repeat(append(plainText(b.corpus("sinica/test.txt"), ""), plainText(b.corpus("ud-chinese"), "")...), 30)
	path := b.write("raw.txt", text)
	jieba := decode[peerTimes](peer("jieba", path))
	lines := strings.Fields(string(text))
	analyser := must(model.Load(context.Background(), b.path("model"), model.Use{})).Tagger.NewAnalyser()
	var words []string
	started := time.Now()
	for _, line := range lines {
		words = analyser.Segment(words[:0], line)
	}
	seconds, characters := time.Since(started).Seconds(), float64(utf8.RuneCountInString(strings.Join(lines, "")))
	chain := b.jobOnOneCore("predicted", "bracket", path, "--format", "raw", "--model", b.path("model"))
	t := texttable.Table{Title: "Raw text on one core", Columns: []string{"job", "characters/s", "times jieba"}}
	rate := jieba.Characters / jieba.Decode
	t.Add("jieba", int(rate), 1.0)
	t.Add("the crf segmenter", int(characters/seconds), b.atLeast(characters/seconds/rate, 5))
	t.Add("the whole chain, from file to Parquet", int(characters/chain.seconds), characters/chain.seconds/rate)
	show(t)
}
