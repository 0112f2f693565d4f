package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/score"
	"github.com/chunkbeam/chunkbeam/models"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// builtin scores run with no flags, on two columns of word and tag.
func builtin(b *bench) {
	t := texttable.Table{Title: "With no treebank: run with no flags", Columns: []string{"test", "labelled F", "profile"}}
	add := func(name string, gold []schemas.Sentence, target float64) float64 {
		f := b.runOn(gold).F()
		t.Add(name, b.atLeast(f, target), b.runOn(gold, "--method", "profile").F())
		return f
	}
	masc, machine := b.flat("open/english/masc-test.mrg.gz"), b.flat("open/english/masc-test.machine-tags.conll.gz")
	penn := add("MASC test", masc, 94)
	add("MASC test, a tagger's tags", machine, 89.5)
	t.Add("MASC test, TreeTagger's tags", b.atLeast(b.runOn(asTreeTagger(masc)).F(), twoDecimals(penn-1)), "")
	add("CoNLL-2000 test", b.flat("conll2000/test.txt"), 92.5)
	var mctb []schemas.Sentence
	for _, domain := range must(filepath.Glob(b.corpus("open/chinese/*.mrg.gz"))) {
		mctb = append(mctb, lastFifth(b.flat("open/chinese/"+filepath.Base(domain)))...)
	}
	add("MCTB, the last fifth of each domain", mctb, 91.5)
	show(t)

	t = texttable.Table{Title: "The promise on MASC test with a tagger's tags", Columns: []string{"asked", "precision", "recall"}}
	for _, c := range [][2]float64{{0.95, 93.5}, {0.99, 98.3}} {
		s := b.runOn(machine, "--min-precision", fmt.Sprint(c[0]))
		t.Add(c[0], b.atLeast(s.Precision(), c[1]), s.Recall())
	}
	show(t)
	b.universalDependencies()
	b.oneSentence()
}

func (b *bench) universalDependencies() {
	t := texttable.Table{Title: "UD: run with no flags", Columns: []string{"treebank", "labelled F", "profile"}}
	var withDev []float64
	profile := map[string][]float64{} // by language
	for _, folder := range must(os.ReadDir(b.corpus("open/ud"))) {
		name, gold := folder.Name(), b.flat("open/ud/"+folder.Name()+"/test.conllu.gz")
		_, noDev := os.Stat(b.corpus("open/ud/" + name + "/dev.conllu.gz"))
		if noDev != nil {
			name, gold = name+", last fifth", lastFifth(gold)
		}
		f, byProfile := b.runOn(gold).F(), b.runOn(gold, "--method", "profile").F()
		language, _, _ := strings.Cut(name, "-")
		profile[language] = append(profile[language], byProfile)
		if noDev == nil {
			withDev = append(withDev, f)
		}
		t.Add(name, f, byProfile)
	}
	t.Add(fmt.Sprintf("mean of the %d with a dev file", len(withDev)), b.atLeast(meanOf(withDev), 93.8), "")

	var byLanguage []float64
	for _, scores := range profile {
		byLanguage = append(byLanguage, meanOf(scores))
	}
	measure("go", "run", "./models/recipe", "-corpora", b.corpora, "-out", b.path("neutral"), "neutral")
	var rebuilt []models.Info
	check(json.Unmarshal(must(os.ReadFile(b.path("neutral/index.json"))), &rebuilt))
	t.Add("the neutral model, each language left out", b.atLeast(rebuilt[0].F, twoDecimals(meanOf(byLanguage)+4)), meanOf(byLanguage))
	show(t)
}

// oneSentence times bracket from start to exit, with the largest model.
func (b *bench) oneSentence() {
	input := b.write("sentence.txt", []byte("The/DT dog/NN barked/VBD at/IN the/DT moon/NN ./.\n"))
	m := median(func() measured { return measure(b.binary, "bracket", input, "--out", "-") })
	t := texttable.Table{Title: "One sentence through bracket", Columns: []string{"model", "seconds"}}
	t.Add("english", b.atMost(m.seconds, 0.2))
	show(t)
}

func (b *bench) flat(name string) []schemas.Sentence { return readChunks(b.corpus(name), "flat") }

// runOn gives run the words and tags of gold sentences, and returns its labelled score.
func (b *bench) runOn(gold []schemas.Sentence, flags ...string) score.Counts {
	var text bytes.Buffer
	for _, s := range gold {
		for i, word := range s.Words {
			fmt.Fprintf(&text, "%s\t%s\n", word, s.Tags[i])
		}
		text.WriteByte('\n')
	}
	b.job("bracketed", append([]string{"run", b.write("columns.txt", text.Bytes())}, flags...)...)
	predicted := readAll(b.path("bracketed"))
	if len(predicted) != len(gold) {
		check(fmt.Errorf("%s: run gave %d sentences for %d", gold[0].Source, len(predicted), len(gold)))
	}
	var c score.Counts
	for i := range gold {
		c = c.Plus(score.Spans(gold[i].Chunks, predicted[i].Chunks, true))
	}
	return c
}

// lastFifth is what the recipe holds out of a corpus that has no test file of its own.
func lastFifth(all []schemas.Sentence) []schemas.Sentence { return all[len(all)-len(all)/5:] }

func twoDecimals(x float64) float64 { return math.Round(100*x) / 100 }

func meanOf(values []float64) (mean float64) {
	for _, v := range values {
		mean += v / float64(len(values))
	}
	return mean
}

// asTreeTagger rewrites Penn's tags as TreeTagger has them, with "be" and "have" apart from other verbs.
func asTreeTagger(penn []schemas.Sentence) (rewritten []schemas.Sentence) {
	renamed := map[string]string{
		"NNP": "NP", "NNPS": "NPS", "PRP": "PP", "PRP$": "PP$", ".": "SENT", "-LRB-": "(", "-RRB-": ")", "HYPH": ":",
	}
	for _, s := range penn {
		s = corpus.Clone(&s)
		for i, tag := range s.Tags {
			word := " " + strings.ToLower(s.Words[i]) + " "
			form, isVerb := strings.CutPrefix(tag, "VB")
			switch {
			case renamed[tag] != "":
				s.Tags[i] = renamed[tag]
			case tag == "IN" && word == " that ":
				s.Tags[i] = "IN/that"
			case isVerb && strings.Contains(" have has had having 've 'd ", word):
				s.Tags[i] = "VH" + form
			case isVerb && !strings.Contains(" be am is are was were been being 's 're 'm ", word):
				s.Tags[i] = "VV" + form
			}
		}
		rewritten = append(rewritten, s)
	}
	return rewritten
}
