package main

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/sample"
	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/models/internal/archive"
	"github.com/chunkbeam/chunkbeam/models/internal/language"
	"github.com/chunkbeam/chunkbeam/models/internal/tagsets"
)

const udFolds = 3

var readmeLine = regexp.MustCompile(`(?m)^(Licen[sc]e|Contributors|Makers)[^:\n]*: *(?:annotations )?(CC [A-Z-]+ \d\.\d|.*\S)`)

// udCredit takes a line of credit, and the licence, from a treebank's own README file.
func (b *builder) udCredit(folder string) (credit, licence string, err error) {
	names, _ := filepath.Glob(filepath.Join(b.open, "ud*", folder, "README.*"))
	if len(names) == 0 {
		return "", "", fmt.Errorf("the treebank %s has no README", folder)
	}
	readme, err := os.ReadFile(names[0])
	if err != nil {
		return "", "", err
	}
	var makers string
	for _, line := range readmeLine.FindAllStringSubmatch(string(readme), -1) {
		if strings.HasPrefix(line[1], "Licen") {
			licence = line[2]
		} else {
			makers = line[2]
		}
	}
	if makers == "" || licence == "" {
		return "", "", fmt.Errorf("the README of %s lacks its licence or its contributors", folder)
	}
	return fmt.Sprintf("UD %s, by %s; %s", folder, makers, licence), licence, nil
}

// udCredits credits all that a language's models learn from. Their licence is the last in the
// order of letters, which is the strictest: BY-SA follows BY, and 4.0 follows 3.0.
func (b *builder) udCredits(l udLanguage) (credits []string, licence string, err error) {
	for _, folder := range l.folders(l.treebanks, l.more) {
		credit, own, err := b.udCredit(folder)
		if err != nil {
			return nil, "", err
		}
		credits, licence = append(credits, credit), max(licence, own)
	}
	return credits, licence, nil
}

func (b *builder) udRecipe(l udLanguage, name, tagset, tagColumn string) (r recipe, err error) {
	r.Entry = archive.Entry{Name: name, Language: l.name, Tagset: tagset, Chunks: "flat", Test: "its test file"}
	r.Data = "UD " + strings.Join(strings.Fields(l.treebanks+" "+l.more), ", ")
	if b.trainingFiles(l.folders(l.treebanks)[0]) == nil {
		r.Test = "its last fifth"
	}
	r.build = func(b *builder, e *archive.Entry) (*model.Stored, error) { return b.buildUD(e, l, tagColumn) }
	r.credits, r.Licence, err = b.udCredits(l)
	if err != nil {
		return r, err
	}
	switch {
	case name == "chinese-upos":
		r.build = func(b *builder, e *archive.Entry) (*model.Stored, error) { return b.buildChineseUPOS(e, l) }
		r.credits = append(r.credits, "UD Cantonese-HK, credited under cantonese")
	case name != l.chunker:
	case isUnspaced(l):
		r.build = func(b *builder, e *archive.Entry) (*model.Stored, error) { return b.buildWithSegmenter(e, l) }
		var more []string
		more, err = b.segmenterCredits(l)
		r.credits = append(r.credits, more...)
	default:
		r.build = func(b *builder, e *archive.Entry) (*model.Stored, error) { return b.buildWithTagger(e, l) }
	}
	if name == l.chunker && slices.Contains(taughtLanguages, l.code) {
		r.credits, r.Licence = append(r.credits, taughtCredit), max(r.Licence, taughtLicence)
	}
	return r, err
}

func (b *builder) udRecipes() (recipes []recipe, err error) {
	neutral := recipe{build: buildNeutral, Entry: archive.Entry{
		Name: archive.Neutral, Language: "any other", Tagset: tagsets.UPOS, Chunks: "flat",
		Data: "all these UD", Licence: "CC BY-SA 4.0", Test: "each language, left out",
	}}
	for _, l := range udLanguages {
		name := strings.ToLower(l.name)
		if name == englishRecipe.Name || name == chineseRecipe.Name {
			name += "-upos"
		}
		r, err := b.udRecipe(l, name, tagsets.UPOS, "upos")
		if err != nil {
			return nil, err
		}
		recipes, neutral.credits = append(recipes, r), append(neutral.credits, r.credits[:len(l.folders(l.treebanks, l.more))]...)
		if name == "german" {
			r, err = b.udRecipe(l, "german-stts", tagsets.STTS, "xpos")
			if err != nil {
				return nil, err
			}
			recipes = append(recipes, r)
		}
	}
	return append(recipes, neutral), nil
}

// largeTreebank is a number of tokens. With fewer, a copy with a tagger's errors
// gained nothing on held-out text with such errors, and lost on gold tags.
const largeTreebank = 100_000

// buildUD builds a chunker for tagged text alone.
func (b *builder) buildUD(e *archive.Entry, l udLanguage, tagColumn string) (*model.Stored, error) {
	t, test, err := b.udTraining(e, l, tagColumn)
	if err != nil {
		return nil, err
	}
	return b.trainAndScore(e, t, test)
}

// udTraining returns the training of a chunker on a language's treebanks alone, and its test. It enters the Signature.
func (b *builder) udTraining(e *archive.Entry, l udLanguage, tagColumn string) (t training, test text, err error) {
	gold, test, err := b.readLanguage(b.read, l, tagColumn)
	if err != nil {
		return t, nil, err
	}
	if e.Tagset == tagsets.UPOS {
		e.Signature = language.Learn(gold, strings.Fields(l.contractions), l.ownScript)
	}
	machine, err := b.withTaggerErrors(gold)
	if err != nil {
		return t, nil, err
	}
	learn, iterations := gold, "80"
	if model.CountTokens(gold) >= largeTreebank {
		learn, iterations = slices.Concat(gold, every(machine, 6, 0)), "30"
	}
	return training{
		params: map[string]string{"features": "affixes", "iterations": iterations},
		learn:  learn,
		gold:   gold, machine: aThirdMachine(gold, machine), folds: udFolds,
		basis: "held-out passages of " + e.Data + ", a third of them with a tagger's errors",
	}, test, nil
}

// neutralTokens is how much of each language the neutral model learns, so that all count alike.
const neutralTokens = 8000

// buildNeutral makes a fold of each language. Its F is the mean over those
// languages, each scored by the model that did not learn it.
func buildNeutral(b *builder, e *archive.Entry) (*model.Stored, error) {
	var pooled text
	var tests []text
	for fold, l := range udLanguages {
		train, test, err := b.readLanguage(b.read, l, "upos")
		if err != nil {
			return nil, err
		}
		for _, t := range []*text{&train, &test} {
			refined := map[string]string{}
			for _, trait := range language.TraitsOf(*t) {
				maps.Copy(refined, language.Traits[trait])
			}
			*t, err = mapped(*t, e, "", refined)
			if err != nil {
				return nil, err
			}
		}
		pooled, tests = append(pooled, inFold(spread(train, neutralTokens), fold)...), append(tests, test)
	}
	var sum float64
	stored, err := b.train(e.Name, training{
		params: map[string]string{"features": "tags-only", "l1": "2", "l2": "80", "iterations": "8"},
		learn:  pooled, gold: pooled, machine: pooled, folds: len(udLanguages),
		basis:     "held-out languages of UD, with gold tags",
		afterFold: func(fold int, m *model.Model) { sum += count(predict(m, tests[fold])).F() },
	})
	e.F = rounded(sum / float64(len(tests)))
	return stored, err
}

// spread returns about so many tokens, in sentences from all over a text.
func spread(t text, size int) (part text) {
	total := int(model.CountTokens(t))
	for i, s := range t {
		if sample.Spread(i, size, total) {
			part = append(part, s)
		}
	}
	return part
}
