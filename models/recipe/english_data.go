package main

import (
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/models/internal/archive"
)

const englishFolds = 3

// englishData is the text of the English models, with the tags that the tagger gives.
type englishData struct {
	masc, gum, craft, test text
	// web is the English Web Treebank, with its own tags and a teacher's chunks.
	web text
	// tagsOnly has people's tags, but chunks of another kind.
	tagsOnly text
	// taught has a teacher's tags and chunks.
	taught text
}

func (b *builder) readEnglish(e *archive.Entry) (*englishData, error) {
	var d englishData
	var ewt, unseen text
	trees, ud := corpus.Options{Chunks: "flat", SkipTrees: true}, corpus.Options{TagColumn: "xpos"}
	for _, part := range []struct {
		to      *text
		options corpus.Options
		names   []string
	}{
		{&d.masc, trees, []string{"english/masc-train.mrg.gz"}},
		{&d.gum, trees, []string{"english/gum.mrg.gz"}},
		{&d.craft, trees, []string{"english/craft-train.mrg.gz"}},
		{&d.test, trees, []string{"english/masc-test.mrg.gz"}},
		{&d.taught, corpus.Options{}, []string{"taught/english.conll.gz"}},
		{&d.tagsOnly, ud, slices.Concat(b.trainingFiles("English-GUM"), b.trainingFiles("English-ESLSpok"))},
		{&ewt, ud, b.udFiles("English-EWT", "train")},
		{&unseen, ud, b.udFiles("English-EWT", "dev", "test")},
	} {
		all, err := b.readAs(part.options, part.names...)
		if err != nil {
			return nil, err
		}
		*part.to, err = inTaggersStyle(inPassages(all, englishFolds, 1), e)
		if err != nil {
			return nil, err
		}
	}
	d.craft = every(d.craft, 6, 0) // or it would swamp the others
	_, d.tagsOnly = partBy(d.tagsOnly, d.gum)
	d.web, d.taught = partBy(d.taught, ewt)
	// MASC is drawn from a corpus that the teacher labelled.
	_, d.taught = partBy(d.taught, slices.Concat(d.masc, d.test, unseen))
	d.web, d.taught = inPassages(d.web, englishFolds, 1), inPassages(d.taught, englishFolds, 100)
	for i := range d.taught {
		d.taught[i].Method = method.Taught
	}
	return &d, nil
}

// partBy parts a text into the sentences that another has too, and the rest. It compares their letters and digits.
func partBy(t, other text) (shared, own text) {
	known := map[string]bool{}
	for i := range other {
		known[letters(other[i].Words)] = true
	}
	for _, s := range t {
		if known[letters(s.Words)] {
			shared = append(shared, s)
		} else {
			own = append(own, s)
		}
	}
	return shared, own
}

func letters(words []string) string {
	var key []byte
	for _, word := range words {
		if len(word) == len("-LRB-") && strings.HasSuffix(word, "B-") {
			continue
		}
		for _, c := range []byte(word) {
			if 'a' <= c|0x20 && c|0x20 <= 'z' || '0' <= c && c <= '9' {
				key = append(key, c)
			}
		}
	}
	return string(key)
}

// inTaggersStyle gives a text the chunker's tags, but an address keeps ADD, and the preposition "to" is IN.
// That makes 48 tags, which fill three vectors.
func inTaggersStyle(t text, e *archive.Entry) (text, error) {
	styled, err := mapped(t, e, "", nil)
	for i, s := range styled {
		for k, tag := range t[i].Tags {
			switch tag {
			case "ADD":
				s.Tags[k] = tag
			case "X":
				s.Tags[k] = "SYM"
			}
		}
		for _, c := range s.Chunks {
			if c.Label == "PP" && s.Tags[c.End-1] == "TO" {
				s.Tags[c.End-1] = "IN"
			}
		}
	}
	return styled, err
}

// forTagger returns what the tagger learns.
func (d *englishData) forTagger() text {
	return append(varied(slices.Concat(d.masc, d.gum, d.craft, d.web, d.taught)), d.tagsOnly...)
}

// varied adds tokens of the web to a text, and leaves the hyphens of one sentence in five unsplit, as other tools do.
func varied(t text) text {
	t = withWebTokens(t, "NFP", "ADD")
	for i := 0; i < len(t); i += 5 {
		t[i] = joinHyphens(t[i])
	}
	return t
}

var typedMarks = strings.NewReplacer("-LRB-", "(", "-RRB-", ")", "-LSB-", "[", "-RSB-", "]", "-LCB-", "{", "-RCB-", "}",
	"``", "“", "''", "”", "`", "‘")

// typedOut gives the sentences of a treebank a Text, with the usual spaces, and drops MASC's codes.
func typedOut(t text) (typed text) {
	for _, s := range t {
		isCode := make([]bool, len(s.Words))
		for i, tag := range s.Tags {
			isCode[i] = tag == "CODE"
		}
		s = without(s, isCode)
		for i := range s.Words {
			s.Words[i] = typedMarks.Replace(s.Words[i])
			if i > 0 && spaceBetween(s.Tags[i-1], s.Words[i], s.Tags[i]) {
				s.Text += " "
			}
			s.Text += s.Words[i]
		}
		if s.Text != "" {
			typed = append(typed, s)
		}
	}
	return typed
}

func spaceBetween(tagBefore, word, tag string) bool {
	opens := slices.Contains([]string{"``", "-LRB-", "$", "HYPH"}, tagBefore)
	closes := slices.Contains([]string{"''", "-RRB-", ",", ".", "POS", "HYPH"}, tag) || word == ":" || word == ";" || word == "%"
	word = strings.ToLower(strings.ReplaceAll(word, "’", "'"))
	isClitic := slices.Contains([]string{"n't", "'s", "'re", "'ve", "'ll", "'d", "'m"}, word)
	return !opens && !closes && !isClitic
}
