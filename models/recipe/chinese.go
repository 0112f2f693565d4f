package main

import (
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/models/internal/archive"
	"github.com/chunkbeam/chunkbeam/models/internal/tagsets"
)

var mctbDomains = []string{"biomedical", "item-desc", "law", "traditional-chinese-medicine", "web-fiction"}

const mctbCredit = "MCTB, the Multi-domain Chinese Treebank, by Yang and others (2022); MIT"

var chineseRecipe = recipe{
	Entry: archive.Entry{
		Name: "chinese", Language: "Chinese", Tagset: tagsets.CTB, Chunks: "flat",
		Data: "MCTB", Licence: "CC BY-SA 4.0", Test: "its last fifths",
	},
	credits: []string{mctbCredit, "The traditional characters of UD Chinese-GSD and Chinese-GSDSimp, credited under chinese-upos"},
	build:   buildChinese,
}

func buildChinese(b *builder, e *archive.Entry) (*model.Stored, error) {
	const folds = 3
	var gold, test text
	for _, domain := range mctbDomains {
		all, err := b.read("", "chinese/mctb-"+domain+".mrg.gz")
		if err != nil {
			return nil, err
		}
		train, held := lastFifth(all)
		gold, test = append(gold, inPassages(train, folds, 1)...), append(test, held...)
	}
	for i := range gold {
		gold[i].Source = "MCTB" // so the tagger knows every domain: from the others alone it errs far more than those in use
	}
	machine, err := b.withTaggerErrors(gold)
	if err != nil {
		return nil, err
	}
	traditional, err := b.toTraditional()
	if err != nil {
		return nil, err
	}
	return b.trainAndScore(e, training{
		params: map[string]string{"features": "affixes", "l1": "0.5", "l2": "3", "iterations": "30"},
		learn: slices.Concat(gold, traditional(gold), every(machine, 8, 0),
			asPKU(every(gold, 8, 2)), asPKU(traditional(every(machine, 16, 3)))),
		gold: gold, machine: aThirdMachine(gold, machine), folds: folds,
		basis: "held-out passages of MCTB, a third of them with a tagger's errors",
	}, test)
}

// asPKU drops the distinctions that PKU's tags lack, as the map for them must.
// PKU's b is a JJ, but most JJ are its a.
func asPKU(t text) text {
	random := rand.New(rand.NewPCG(1, 2))
	return withTags(t, func(_, tag string) string {
		switch {
		case tag == "DEC" || tag == "DEG":
			return "DE"
		case tag == "VA" || tag == "JJ" && random.IntN(3) > 0:
			return "A"
		}
		return tag
	})
}

// toTraditional returns a function that copies a text in traditional characters.
// It learns them from a treebank that exists in both scripts.
func (b *builder) toTraditional() (func(text) text, error) {
	simplified, err := b.read("", "ud/Chinese-GSDSimp/dev.conllu.gz")
	if err != nil {
		return nil, err
	}
	traditional, err := b.read("", "ud/Chinese-GSD/dev.conllu.gz")
	if err != nil {
		return nil, err
	}
	seen := map[rune]map[string]int{}
	for i := range min(len(simplified), len(traditional)) {
		from, to := []rune(strings.Join(simplified[i].Words, "")), []rune(strings.Join(traditional[i].Words, ""))
		for k := 0; k < len(from) && len(from) == len(to); k++ {
			if seen[from[k]] == nil {
				seen[from[k]] = map[string]int{}
			}
			seen[from[k]][string(to[k])]++
		}
	}
	var pairs []string
	for from, counts := range seen {
		pairs = append(pairs, string(from), keycount.Commonest(counts)[0])
	}
	replacer := strings.NewReplacer(pairs...)
	return func(t text) text {
		t = slices.Clone(t)
		for i := range t {
			t[i].Words = slices.Clone(t[i].Words)
			for k, word := range t[i].Words {
				t[i].Words[k] = replacer.Replace(word)
			}
		}
		return t
	}, nil
}
