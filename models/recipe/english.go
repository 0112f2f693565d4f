package main

import (
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/internal/model/retag"
	"github.com/chunkbeam/chunkbeam/models/internal/archive"
	"github.com/chunkbeam/chunkbeam/models/internal/tagsets"
	"github.com/chunkbeam/chunkbeam/schemas"
)

var pennCredits = []string{
	"MASC, the Manually Annotated Sub-Corpus of the American National Corpus; free for any use",
	"GUM, Georgetown University, by the annotators that its licence file names; CC BY 4.0, its texts CC BY or CC BY-SA",
	"CRAFT, University of Colorado; CC BY 3.0",
}

var englishRecipe = recipe{
	Entry: archive.Entry{
		Name: "english", Language: "English", Tagset: tagsets.Penn, Chunks: "flat",
		Data: "MASC, GUM, CRAFT, EWT", Licence: "CC BY-SA 4.0", Test: "MASC test",
	},
	credits: append(slices.Clip(pennCredits),
		"The words and tags of UD English-EWT, credited under english-upos, with model-labelled chunks"),
	build: buildEnglish,
}

func buildEnglish(b *builder, e *archive.Entry) (*model.Stored, error) {
	const folds = 3
	var masc, gum, craft, test text
	for name, t := range map[string]*text{"masc-train": &masc, "gum": &gum, "craft-train": &craft, "masc-test": &test} {
		all, err := b.read("", "english/"+name+".mrg.gz")
		if err != nil {
			return nil, err
		}
		*t = inPassages(all, folds, 1)
	}
	craft = inFold(every(craft, 6, 0), noFold) // or it would swamp the others
	web, err := b.webText(e, slices.Concat(masc, masc, gum, craft))
	if err != nil {
		return nil, err
	}
	gum, craft, web = mostlyOldStyle(gum), mostlyOldStyle(craft), mostlyOldStyle(web)
	machine, err := b.withTaggerErrors(slices.Concat(masc, gum, craft))
	if err != nil {
		return nil, err
	}
	machineWeb, err := retag.Tag(b.ctx, gum, web, method.Options{})
	if err != nil {
		return nil, err
	}
	machine, machineWeb = withCommonSlips(machine), withCommonSlips(machineWeb)
	machineMASC, machineGUM, machineCRAFT := machine[:len(masc)], machine[len(masc):][:len(gum)], machine[len(masc)+len(gum):]
	return b.trainAndScore(e, training{
		params: map[string]string{"features": "compact", "l1": "0.5", "l2": "2", "iterations": "20"},
		// MASC is the most varied, and people made its trees, so it counts most.
		learn: slices.Concat(masc, masc, masc, gum, craft, web,
			machineMASC, every(machineGUM, 2, 0), every(machineCRAFT, 3, 0), machineWeb),
		gold: masc, machine: machineMASC, folds: folds,
		basis: "held-out thirds of MASC, with the errors of a tagger that was trained on other corpora",
	}, test)
}

// webText returns the English Web Treebank with the chunks that a first model
// gives it from gold tags. With a tagger's tags it then teaches how to recover those.
func (b *builder) webText(e *archive.Entry, treebank text) (text, error) {
	web, err := b.read("xpos", "ud/English-EWT/train.conllu.gz")
	if err != nil {
		return nil, err
	}
	for _, t := range []*text{&treebank, &web} {
		if *t, err = mapped(*t, e, "", nil); err != nil {
			return nil, err
		}
	}
	_, m, err := b.learn(map[string]string{"l2": "2"}, treebank)
	if err != nil {
		return nil, err
	}
	for i, p := range predict(m, web) {
		web[i].Chunks = p.Chunks
	}
	return inFold(web, noFold), nil
}

// mostlyOldStyle rewrites three sentences in four as the first Penn Treebank,
// and most taggers, would have them: "to" is always TO, and a hyphen parts no word.
func mostlyOldStyle(t text) text {
	t = withTags(t, func(_, tag string) string { return tag })
	for i := range t {
		if i%4 == 0 {
			continue
		}
		for k, word := range t[i].Words {
			if t[i].Tags[k] == "IN" && strings.EqualFold(word, "to") {
				t[i].Tags[k] = "TO"
			}
		}
		t[i] = joinHyphens(t[i])
	}
	return t
}

// joinHyphens makes one token of each hyphen and its neighbours, if they share a chunk.
func joinHyphens(s schemas.Sentence) schemas.Sentence {
	continues := make([]bool, len(s.Words)+2) // the chunk of the word before
	for _, c := range s.Chunks {
		for i := c.Start + 1; i < c.End; i++ {
			continues[i] = true
		}
	}
	var words, tags []string
	place := make([]int, len(s.Words)+1)
	for i := 0; i < len(s.Words); i++ {
		place[i] = len(words)
		if s.Tags[i] != "HYPH" || !continues[i] || !continues[i+1] {
			words, tags = append(words, s.Words[i]), append(tags, s.Tags[i])
			continue
		}
		i++
		last := len(words) - 1
		words[last], tags[last] = words[last]+s.Words[i-1]+s.Words[i], s.Tags[i]
		if continues[i+1] && !strings.HasPrefix(s.Tags[i], "NNP") {
			tags[last] = "JJ"
		}
	}
	place[len(s.Words)] = len(words)
	s.Words, s.Tags, s.Chunks = words, tags, slices.Clone(s.Chunks)
	for i, c := range s.Chunks {
		s.Chunks[i].Start, s.Chunks[i].End = place[c.Start], place[c.End]
	}
	return s
}

var particles = strings.Fields("about along around by in off on out over through up")

// withCommonSlips adds, half of the time, the errors that simpler taggers than
// ours are known for: they take particles and every "that" for prepositions.
func withCommonSlips(t text) text {
	random := rand.New(rand.NewPCG(1, 2))
	return withTags(t, func(word, tag string) string {
		switch word = strings.ToLower(word); {
		case random.IntN(2) == 0:
		case word == "that", (tag == "RP" || tag == "RB") && slices.Contains(particles, word):
			return "IN"
		case tag == "RP":
			return "RB"
		}
		return tag
	})
}
