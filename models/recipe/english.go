package main

import (
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/learn/chain"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/internal/model/retag"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/tokens"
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
		Data: "MASC, GUM, CRAFT, EWT, taught", Licence: "CC BY-SA 4.0", Test: "MASC test",
	},
	credits: append(slices.Clip(pennCredits),
		"The words and tags of UD English-EWT, English-GUM and English-ESLSpok, credited under english-upos",
		"Model-labelled text, with the tags and chunks of a RoBERTa (Liu and others, 2019; MIT) that learned those treebanks: "+
			"Wikipedia (CC BY-SA), the Open American National Corpus (any use), LitBank (Bamman and others; CC BY 4.0), "+
			"Global Voices (CC BY 3.0), Audrey Tang's transcripts (CC0) and Common Voice (CC0)"),
	build: buildEnglish,
}

var englishTagger = chain.Config{L1: 0.6, L2: 1, Epochs: 8, Rate: 0.25, MinCount: 2, WeakShare: 0.5}

func buildEnglish(b *builder, e *archive.Entry) (*model.Stored, error) {
	d, err := b.readEnglish(e)
	if err != nil {
		return nil, err
	}
	raw := rawTraining{
		code: "en", config: englishTagger, learn: d.forTagger(), gold: typedOut(d.masc), test: typedOut(d.test), testWords: d.test,
		basis: "held-out thirds of MASC as raw text, with the errors of our own tokens and tags",
	}
	raw.taggers, err = b.learnFoldTaggers(raw.learn, englishFolds, raw.config)
	if err != nil {
		return nil, err
	}
	rules, err := b.tokenRules(raw.code) // which have not learned MASC
	if err != nil {
		return nil, err
	}
	raw.rules = slices.Repeat([]*tokens.Rules{rules}, englishFolds)
	rest := varied(slices.Concat(d.gum, d.craft, d.web, d.taught))
	// A weak tagger stands for those of other tools.
	weak, err := retag.Tag(b.ctx, mostlyOldStyle(d.gum), slices.Concat(d.masc, every(rest, weakEvery, 0)), method.Options{})
	if err != nil {
		return nil, err
	}
	weak = withCommonSlips(weak)
	weakMASC, weakRest := weak[:len(d.masc)], weak[len(d.masc):]
	// MASC is the most varied, and people made its trees, so it counts most.
	masc := slices.Concat(d.masc, raw.taggers.tagged(d.masc), every(weakMASC, 2, 0))
	learn := slices.Concat(masc, masc, masc, withMixedTags(rest, raw.taggers.tagged(rest), weakRest))
	test, err := b.read("", "english/masc-test.mrg.gz")
	if err != nil {
		return nil, err
	}
	return b.trainWithTagger(e, training{
		params: map[string]string{"features": "compact", "l1": "1", "l2": "2", "iterations": "8", "feature-count": "2"},
		learn:  withOldTo(learn), gold: d.masc, machine: weakMASC, folds: englishFolds,
		basis: "held-out thirds of MASC, with the errors of a tagger that was trained on other corpora",
	}, test, raw)
}

// One sentence in weakEvery is learned with the tags of a weak tagger.
const weakEvery = 4

// withMixedTags gives each sentence of a text its weak tags if it has any, or else mostly its own, and sometimes our tagger's.
func withMixedTags(own, ours, weak text) text {
	mixed := slices.Clone(own)
	for i := range mixed {
		switch {
		case i%weakEvery == 0:
			mixed[i] = weak[i/weakEvery]
		case i%9 == 0:
			mixed[i] = ours[i]
		}
	}
	return asTreebank(mixed)
}

// withOldTo tags every "to" as TO in four sentences of seven, as the first Penn Treebank, MASC and many taggers do.
func withOldTo(t text) text {
	old := withTags(t, oldTo)
	for i := range old {
		if i%7 >= 4 {
			old[i] = t[i]
		}
	}
	return old
}

func oldTo(word, tag string) string {
	if tag == "IN" && strings.EqualFold(word, "to") {
		return "TO"
	}
	return tag
}

// mostlyOldStyle rewrites three sentences in four as the first Penn Treebank,
// and most taggers, would have them: "to" is always TO, and a hyphen parts no word.
func mostlyOldStyle(t text) text {
	old := withTags(t, oldTo)
	for i := range old {
		if i%4 == 0 {
			old[i] = t[i]
		} else {
			old[i] = joinHyphens(old[i])
		}
	}
	return old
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
