package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
)

// papers measures the systems of Zhang and Zhou, of Chen, Zhang and Isahara, and of Wang and Liao.
func papers(b *bench) {
	b.repairStages()
	b.pairwiseVotes()
	b.wangLiaoChain()
}

// mctb writes every fifth tree of MCTB to a test file, and the others to a training file.
func (b *bench) mctb() (train, test string) {
	var parts [2][]byte
	n := 0
	for _, name := range must(filepath.Glob(b.corpus("open/chinese/*.mrg.gz"))) {
		for line := range strings.Lines(string(measure("gzip", "-dc", name).stdout)) {
			part := n % 5 / 4
			parts[part] = append(parts[part], line...)
			n++
		}
	}
	return b.write("mctb-train.mrg", parts[0]), b.write("mctb-test.mrg", parts[1])
}

func (b *bench) repairStages() {
	t := texttable.Table{Title: "Zhang and Zhou's stages", Columns: []string{"corpus", "stage", "P", "R", "F", "gain"}}
	mctbTrain, mctbTest := b.mctb()
	for _, c := range []struct{ name, train, test, chunks string }{
		{"Sinica base", b.corpus("sinica/train.txt"), b.corpus("sinica/test.txt"), "base"},
		{"MCTB", mctbTrain, mctbTest, "flat"},
		{"CoNLL-2000", b.corpus("conll2000/train.txt"), b.corpus("conll2000/test.txt"), "flat"},
	} {
		b.job("model", "train", c.train, "--preset", "zhang-zhou", "--chunks", c.chunks, "--folds", "0")
		var paired float64
		for _, stage := range []string{"1", "2", "3", "3 --repair rules"} {
			s := b.test("model", c.test, strings.Fields("--stage "+stage)...).Labelled
			if stage == "1" {
				paired = s.F
			}
			t.Add(c.name, stage, s.Precision, s.Recall, s.F, b.atLeastIf(c.chunks == "base" && stage == "3", s.F-paired, 2))
		}
	}
	show(t)
}

func (b *bench) pairwiseVotes() {
	t := texttable.Table{Title: "The pairwise SVM on CoNLL-2000",
		Columns: []string{"F", "training seconds", "peak MB", "tokens/s on one core"}}
	test := b.corpus("conll2000/test.txt")
	m := b.trainPlain("model", "svm --svm pairwise --features word+pos", b.corpus("conll2000/train.txt"))
	rate := b.decodeRate("model", b.repeatTagged(test, 5), "--as", "conll")
	t.Add(b.atLeast(b.test("model", test).Labelled.F, 93.4), m.seconds, m.megabytes, int(rate))
	show(t)

	train, test := b.mctb()
	b.job("voting", "experiment", "voting", train, "--test", test, "--chunks", "flat")
	fmt.Println(string(must(os.ReadFile(b.path("voting/tables.md")))))
}

func (b *bench) wangLiaoChain() {
	t := texttable.Table{
		Title:   "Wang and Liao's chain on Sinica, from raw text",
		Columns: []string{"training", "text", "--n-best-floor", "segmentation F", "F with tags", "chunk F"},
	}
	gold := b.corpus("sinica/test.txt")
	for _, option := range []string{"", "--segmentation majority"} {
		command := []string{"train", b.corpus("sinica/train.txt"), "--preset", "wang-liao", "--folds", "0"}
		b.job("model", append(command, strings.Fields(option)...)...)
		for _, floor := range []string{"0", "0.5"} {
			s := b.testRaw(gold, "--n-best-floor", floor)
			t.Add("preset "+option, "as it is", floor, s.Segmentation.F, s.Tagging.Joint.F, s.Labelled.F)
		}
	}

	variants := strings.NewReplacer("為", "爲", "裡", "裏", "群", "羣", "眾", "衆", "著", "着", "說", "説", "麼", "麽", "線", "綫", "啟", "啓")
	gold = b.write("variants.txt", []byte(variants.Replace(string(must(os.ReadFile(gold))))))
	for _, unihan := range []string{"on", "off"} {
		b.job("model", "train", b.corpus("sinica/train.txt"), "--preset", "wang-liao", "--folds", "0", "--unihan", unihan)
		s := b.testRaw(gold)
		t.Add("preset --unihan "+unihan, "nine variants", "0", s.Segmentation.F, s.Tagging.Joint.F, s.Labelled.F)
	}
	show(t)
}
