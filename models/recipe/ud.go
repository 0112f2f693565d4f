package main

import (
	"errors"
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

// udLanguage is a language with its UD treebanks, whose folders are named LANGUAGE-TREEBANK.
type udLanguage struct {
	name, treebanks string
	ownScript       bool
	// contractions are function words that the treebank splits, and many taggers do not.
	contractions string
}

var udLanguages = []udLanguage{
	{name: "Arabic", treebanks: "PUD"},
	{name: "Cantonese", treebanks: "HK"},
	{name: "Chinese", treebanks: "GSD GSDSimp", ownScript: true},
	{name: "English", treebanks: "EWT"},
	{name: "Finnish", treebanks: "TDT"},
	{name: "French", treebanks: "GSD", contractions: "au aux des du"},
	{name: "German", treebanks: "GSD", contractions: "am ans beim im ins vom zum zur"},
	{name: "Hebrew", treebanks: "IAHLTwiki"},
	{name: "Hindi", treebanks: "PUD"},
	{name: "Indonesian", treebanks: "GSD"},
	{name: "Irish", treebanks: "IDT"},
	{name: "Japanese", treebanks: "GSD", ownScript: true},
	{name: "Korean", treebanks: "GSD", ownScript: true},
	{name: "Persian", treebanks: "Seraji"},
	{name: "Portuguese", treebanks: "Bosque",
		contractions: "ao aos à às da das do dos na nas no nos num numa pela pelas pelo pelos deste desta"},
	{name: "Russian", treebanks: "GSD"},
	{name: "Spanish", treebanks: "GSD", contractions: "al del"},
	{name: "Swedish", treebanks: "Talbanken"},
	{name: "Thai", treebanks: "PUD", ownScript: true},
	{name: "Turkish", treebanks: "Kenet"},
	{name: "Vietnamese", treebanks: "VTB"},
	{name: "Wolof", treebanks: "WTB"},
}

const udFolds = 3

func (l udLanguage) folders() (names []string) {
	for treebank := range strings.FieldsSeq(l.treebanks) {
		names = append(names, l.name+"-"+treebank)
	}
	return names
}

// trainingFiles lists what a treebank has besides its test file.
func (b *builder) trainingFiles(folder string) (names []string) {
	for _, part := range []string{"train", "dev"} {
		name := "ud/" + folder + "/" + part + ".conllu.gz"
		if _, err := os.Stat(filepath.Join(b.open, name)); err == nil {
			names = append(names, name)
		}
	}
	return names
}

// readUD returns a language's training and test text. A treebank that has only a test file gives its last fifth as the test.
func (b *builder) readUD(l udLanguage, tagColumn string) (train, test text, err error) {
	for _, folder := range l.folders() {
		var own text
		held, err := b.read(tagColumn, "ud/"+folder+"/test.conllu.gz")
		if err != nil {
			return nil, nil, err
		}
		if names := b.trainingFiles(folder); names == nil {
			own, held = lastFifth(held)
		} else {
			own, err = b.read(tagColumn, names...)
		}
		if err != nil {
			return nil, nil, err
		}
		train, test = append(train, inPassages(own, udFolds, 3)...), append(test, held...)
	}
	return train, test, nil
}

var readmeLine = regexp.MustCompile(`(?m)^(License|Contributors): *(.*\S)`)

// udRecipe takes the credits from the treebanks' own README files.
func (b *builder) udRecipe(l udLanguage, name, tagset, tagColumn string) (recipe, error) {
	r := recipe{Entry: archive.Entry{Name: name, Language: l.name, Tagset: tagset, Chunks: "flat", Test: "its test file"}}
	r.Data = "UD " + strings.ReplaceAll(l.treebanks, " ", ", ")
	for _, folder := range l.folders() {
		readme, err := os.ReadFile(filepath.Join(b.open, "ud", folder, "README.md"))
		if errors.Is(err, os.ErrNotExist) {
			readme, err = os.ReadFile(filepath.Join(b.open, "ud", folder, "README.txt"))
		}
		if err != nil {
			return r, err
		}
		facts := map[string]string{}
		for _, line := range readmeLine.FindAllStringSubmatch(string(readme), -1) {
			facts[line[1]] = line[2]
		}
		r.Licence = facts["License"]
		if len(facts) < 2 {
			return r, fmt.Errorf("the README of %s lacks its licence or its contributors", folder)
		}
		r.credits = append(r.credits, fmt.Sprintf("UD %s, by %s; %s", folder, facts["Contributors"], r.Licence))
		if b.trainingFiles(folder) == nil {
			r.Test = "its last fifth"
		}
	}
	r.build = func(b *builder, e *archive.Entry) (*model.Stored, error) { return b.buildUD(e, l, tagColumn) }
	return r, nil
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
		recipes, neutral.credits = append(recipes, r), append(neutral.credits, r.credits...)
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

func (b *builder) buildUD(e *archive.Entry, l udLanguage, tagColumn string) (*model.Stored, error) {
	gold, test, err := b.readUD(l, tagColumn)
	if err != nil {
		return nil, err
	}
	if e.Tagset == tagsets.UPOS {
		e.Signature = language.Learn(gold, strings.Fields(l.contractions), l.ownScript)
	}
	machine, err := b.withTaggerErrors(gold)
	if err != nil {
		return nil, err
	}
	learn, iterations := gold, "80"
	if model.CountTokens(gold) >= largeTreebank {
		learn, iterations = slices.Concat(gold, every(machine, 6, 0)), "30"
	}
	return b.trainAndScore(e, training{
		params: map[string]string{"features": "affixes", "iterations": iterations},
		learn:  learn,
		gold:   gold, machine: aThirdMachine(gold, machine), folds: udFolds,
		basis: "held-out passages of " + e.Data + ", a third of them with a tagger's errors",
	}, test)
}

// neutralTokens is how much of each language the neutral model learns, so that all count alike.
const neutralTokens = 8000

// buildNeutral makes a fold of each language. Its F is the mean over those
// languages, each scored by the model that did not learn it.
func buildNeutral(b *builder, e *archive.Entry) (*model.Stored, error) {
	var pooled text
	var tests []text
	for fold, l := range udLanguages {
		train, test, err := b.readUD(l, "upos")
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
