package main

import (
	"bytes"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tree"
	"github.com/chunkbeam/chunkbeam/internal/score"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// trees measures nested brackets: on Sinica, beside CoreNLP, and on long sentences.
func trees(b *bench) {
	b.sinicaTrees()
	b.pennTrees()
	b.longTrees()
}

func (b *bench) sinicaTrees() {
	test := b.corpus("sinica/test.txt")
	training := b.job("model", "train", b.corpus("sinica/train.txt"), "--chunks", "all")
	all, sure := b.test("model", test), b.test("model", test, "--min-precision", "0.95").Brackets.Inner
	t := texttable.Table{Title: "Sinica trees, without roots and one-word phrases", Columns: []string{"measure", "figure"}}
	t.Add("labelled F", b.atLeast(all.Brackets.Inner.F, 78))
	t.Add("precision with 0.95 asked", b.atLeast(sure.Precision, 93.5))
	t.Add("recall with 0.95 asked", b.atLeast(sure.Recall, 35))
	t.Add("top layer, unlabelled F", b.atLeast(all.Unlabelled.F, 89.5))
	t.Add("training with calibration, seconds", training.seconds)
	show(t)
}

// pennTrees trains both parsers on nine tenths of the trees. CoreNLP needs the
// rest to choose its best passes; chunkbeam does not see them.
func (b *bench) pennTrees() {
	var train, dev []schemas.Sentence
	for i, s := range slices.Concat(b.readTrees("open/english/masc-train.mrg.gz"), b.readTrees("ptb/train")) {
		if i/40%10 == 9 {
			dev = append(dev, s)
		} else {
			train = append(train, s)
		}
	}
	masc, ptb := b.readTrees("open/english/masc-test.mrg.gz"), b.readTrees("ptb/test")
	trainFile, testFile := b.writeTrees("train.mrg", train), b.writeTrees("test.mrg", slices.Concat(masc, ptb))
	golds := [...]string{b.writeTrees("masc.mrg", masc), b.writeTrees("ptb.mrg", ptb)}

	times := decode[peerTimes](peer("corenlp", trainFile, b.writeTrees("dev.mrg", dev), testFile, b.path("peer.mrg")))
	lines, peerRate := strings.SplitAfter(string(must(os.ReadFile(b.path("peer.mrg")))), "\n"), times.Tokens/times.Decode
	var peerF [len(golds)]float64
	for i, part := range [][]string{lines[:len(masc)], lines[len(masc):]} {
		gold := strings.NewReplacer(`\/`, "/", `\*`, "*").Replace(string(must(os.ReadFile(golds[i])))) // as CoreNLP spells them
		scores := must(score.Evalb(strings.NewReader(gold), strings.NewReader(strings.Join(part, "")), nil)).All
		peerF[i] = scores.Brackets.F
		if scores.Valid < scores.Sentences {
			check(fmt.Errorf("CoreNLP's trees do not line up with those of %s", golds[i]))
		}
	}
	t := texttable.Table{
		Title:   "Penn trees from gold tags, EVALB's F",
		Columns: []string{"system", "masc-test", "ptb/test", "above CoreNLP, at least", "tokens/s on one core", "times CoreNLP"},
		Note:    "CoreNLP's rate is of parsing alone; chunkbeam's is of the whole command, to Parquet.",
	}
	t.Add("CoreNLP, shift-reduce", peerF[0], peerF[1], "", int(peerRate), "")
	text := b.repeatTagged(testFile, 100)
	for _, network := range []string{"medium", "small"} {
		b.trainPlain("model", "nested", trainFile, "--chunks", "all", "--network", network)
		onMASC, onPTB := b.test("model", golds[0]).Trees.All.Brackets.F, b.test("model", golds[1]).Trees.All.Brackets.F
		rate := b.decodeRate("model", text)
		above := b.atLeast(min(onMASC-peerF[0], onPTB-peerF[1]), 0)
		t.Add("nested --network "+network, onMASC, onPTB, above, int(rate), b.atLeastIf(network == "small", rate/peerRate, 20))
	}
	show(t)
}

// longTrees times the small model that pennTrees left, on sentences of several lengths.
func (b *bench) longTrees() {
	all := b.readTrees("open/english/craft-train.mrg.gz")
	t := texttable.Table{Title: "Time by sentence length", Columns: []string{"words", "tokens/s on one core", "time per token, against 20"}}
	var usual float64
	for _, words := range []int{20, 50, 100, 250, 1000} {
		text := taggedOfLength(all, words, 200_000)
		rate := b.decodeRate("model", b.write("text.txt", bytes.Repeat(text, 10)))
		if words == 20 {
			usual = rate
		}
		if words == 100 {
			t.Add(words, int(rate), b.atMost(usual/rate, 1.3))
		} else {
			t.Add(words, int(rate), usual/rate)
		}
	}
	show(t)
}

// taggedOfLength returns tagged text of about so many tokens, in sentences within a
// fifth of a length. Where the corpus has none so long, it runs sentences together.
func taggedOfLength(all []schemas.Sentence, length, tokens int) []byte {
	far := func(s schemas.Sentence) bool { return 5*len(s.Words) < 4*length || 5*len(s.Words) > 6*length }
	near := slices.DeleteFunc(slices.Clone(all), far)
	const enough = 20
	joined := len(near) < enough
	if joined {
		near = all
	}
	var text []byte
	for i, written := 0, 0; written < tokens; i++ {
		s := &near[i%len(near)]
		for k, word := range s.Words {
			text = append(text, word+"/"+s.Tags[k]+" "...)
			written++
			if joined && written%length == 0 || !joined && k == len(s.Words)-1 {
				text[len(text)-1] = '\n'
			}
		}
	}
	return text
}

func (b *bench) readTrees(name string) []schemas.Sentence {
	return readChunks(b.corpus(name), tree.All)
}

// writeTrees writes a tree a line, without traces or function tags, and returns the path.
func (b *bench) writeTrees(name string, data []schemas.Sentence) string {
	var text []byte
	for _, s := range data {
		root := tree.Build(s.Brackets, s.Words, s.Tags)
		root.Label = "ROOT"
		text = append(text, root.String()+"\n"...)
	}
	return b.write(name, text)
}
