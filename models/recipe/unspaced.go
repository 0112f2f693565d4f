package main

import (
	"log"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/learn/chain"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/lexicon"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/tokens"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/unspaced"
	"github.com/chunkbeam/chunkbeam/models/internal/archive"
	"github.com/chunkbeam/chunkbeam/models/internal/tagsets"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// unspacedTraining is the data and the settings of a segmenter and its tagger, which are trained beside their chunker.
type unspacedTraining struct {
	unspaced.Training
	code  string
	learn text
	// gold and test have their Text. Held-out folds of gold calibrate the chunker for raw text, and basis says so to users.
	gold, test text
	basis      string
	// analysers holds, for each fold, one that did not learn it.
	analysers []*unspaced.Analyser
}

func (b *builder) learnFoldAnalysers(u *unspacedTraining, folds int) error {
	for fold := range folds {
		segmenter, tagger, err := unspaced.Train(b.ctx, outside(u.learn, fold), u.Training)
		if err != nil {
			return err
		}
		u.analysers = append(u.analysers, segmenter.NewAnalyser(tagger, &lexicon.User{}))
	}
	return nil
}

// retagged returns a copy of a text with an analyser's tags.
func retagged(a *unspaced.Analyser, t text) text {
	t = slices.Clone(t)
	for i := range t {
		t[i].Tags = a.Tag(nil, t[i].Words)
	}
	return t
}

// predictUnspaced brackets the Text of some gold sentences, with our own sentences, words and tags.
func predictUnspaced(rules *tokens.Rules, a *unspaced.Analyser, m *model.Model, gold text) []model.Prediction {
	gold = slices.DeleteFunc(slices.Clone(gold), func(s schemas.Sentence) bool { return visible(s.Text) != visible(s.Words...) })
	var found text
	for _, sentence := range rules.Sentences(nil, runningText(gold), false) {
		words, tags := a.Analyse(nil, nil, sentence)
		found = append(found, schemas.Sentence{Words: words, Tags: tags})
	}
	return predict(m, withChunksOf(gold, found))
}

// trainWithSegmenter is trainWithTagger for a language without spaces.
func (b *builder) trainWithSegmenter(e *archive.Entry, t training, test text, u unspacedTraining) (*model.Stored, error) {
	rules, err := b.tokenRules(u.code)
	if err != nil {
		return nil, err
	}
	set, _ := tagsets.Find(e.Tagset, e.Language, "")
	t.tagMap, t.folds = set.Map(nil), len(u.analysers)
	var heldOut []model.Prediction
	t.afterFold = func(fold int, m *model.Model) {
		heldOut = append(heldOut, predictUnspaced(rules, u.analysers[fold], m, within(u.gold, fold))...)
	}
	stored, err := b.trainAndScore(e, t, test)
	if err != nil {
		return nil, err
	}
	log.Printf("%-13s held out: F %.2f from raw text", e.Name, count(heldOut).F())
	if b.tune {
		return nil, nil
	}
	tagger := &archive.Tagger{Chunker: e.Name, Calibration: calibrated(stored, heldOut).Calibration, Basis: u.basis}
	tagger.Segmenter, tagger.Model, err = unspaced.Train(b.ctx, u.learn, u.Training)
	if err != nil {
		return nil, err
	}
	m, err := stored.Open(model.Use{TagMap: t.tagMap})
	if err != nil {
		return nil, err
	}
	analyser := tagger.Segmenter.NewAnalyser(tagger.Model, &lexicon.User{})
	machine, fromRaw := retagged(analyser, u.test), predictUnspaced(rules, analyser, m, u.test)
	e.Raw = &archive.RawScores{
		Code: u.code, Tags: accuracy(u.test, machine), WordsF: rounded(count(predict(m, machine)).F()),
		F: rounded(count(fromRaw).F()), NounF: nounF(fromRaw),
	}
	packed, err := archive.PackTagger(tagger)
	if err != nil {
		return nil, err
	}
	log.Printf("%-13s on %s: %+v; tagger %d kB", e.Name, e.Test, *e.Raw, len(packed)/1000)
	return stored, os.WriteFile(filepath.Join(b.out, archive.TaggerFile(u.code)), packed, 0o644)
}

// nearTreebanks names, by language, a treebank with other conventions. It gives a segmenter and a tagger
// the words that the language's own small treebank lacks, and counts for less.
var nearTreebanks = map[string]string{"yue": "Chinese-GSD", "th": "Thai-TUD"}

// buildWithSegmenter builds the chunker, the segmenter and the tagger of a language from its UD treebanks.
func (b *builder) buildWithSegmenter(e *archive.Entry, l udLanguage) (*model.Stored, error) {
	t, test, err := b.udTraining(e, l, "upos")
	if err != nil {
		return nil, err
	}
	u := unspacedTraining{
		code: l.code, gold: t.gold, test: test, learn: t.gold,
		basis: "held-out passages of " + e.Data + " as raw text, with the errors of our own words and tags",
	}
	u.Segmenter, u.Tagger = chain.Config{L1: 0.1, L2: 2, Rate: 0.25, Epochs: 12, WeakShare: 0.25}, udTagger
	u.Tagger.WeakShare = u.Segmenter.WeakShare
	if folder := nearTreebanks[l.code]; folder != "" {
		near, err := b.read("upos", b.trainingFiles(folder)...)
		if err != nil {
			return nil, err
		}
		u.learn = slices.Concat(u.learn, asWeak(inFold(near, noFold)))
	}
	u.learn = withWebTokens(withLatinNames(u.learn, "PROPN"), "SYM", "X")
	if l.code == "yue" {
		for i, s := range u.learn {
			if s.Method == method.Taught {
				u.learn[i] = withSuffixesJoined(s)
			}
		}
		u.Variants, err = b.chineseVariants()
		if err != nil {
			return nil, err
		}
	}
	folds := udFolds
	if model.CountTokens(t.gold) >= largeTreebank {
		folds = 1
	}
	if err := b.learnFoldAnalysers(&u, folds); err != nil {
		return nil, err
	}
	return b.trainWithSegmenter(e, t, test, u)
}

// withSuffixesJoined makes one word of a noun and its suffix, as Cantonese-HK does.
// Chinese-GSD tags the suffix PART. It uses the sentence up.
func withSuffixesJoined(s schemas.Sentence) schemas.Sentence {
	joined := make([]bool, len(s.Words))
	for _, c := range s.Chunks {
		for i := c.End - 1; c.Label == "NP" && i > c.Start; i-- {
			if s.Tags[i] != "PART" || s.Words[i] == "的" || s.Words[i] == "之" {
				continue
			}
			s.Words[i-1], joined[i] = s.Words[i-1]+s.Words[i], true
			if s.Tags[i-1] != "PROPN" {
				s.Tags[i-1] = "NOUN"
			}
		}
	}
	return without(s, joined)
}

// withLatinNames returns a copy in which a few proper nouns are made-up words in Latin letters, which the treebanks seldom have.
func withLatinNames(t text, properNoun string) text {
	const share = 15
	random := rand.New(rand.NewPCG(1, 2))
	pick := func(letters string) string { return string(letters[random.IntN(len(letters))]) }
	t = withWords(t, strings.Clone)
	for _, s := range t {
		for i, tag := range s.Tags {
			if tag != properNoun || random.IntN(share) > 0 {
				continue
			}
			name := pick("ABCDEFGHIJKLMNOPQRSTUVWXYZ")
			for range 1 + random.IntN(3) {
				name += pick("aeiou") + pick("bcdfghklmnprstvwxyz")
			}
			s.Words[i] = []string{name, name, name, strings.ToUpper(name[:3]), name + pick("123456789")}[random.IntN(5)]
		}
	}
	return t
}

// segmenterCredits credits what the segmenter and the tagger of a language learn besides its treebanks.
func (b *builder) segmenterCredits(l udLanguage) (credits []string, err error) {
	if folder := nearTreebanks[l.code]; folder != "" {
		credit, _, err := b.udCredit(folder)
		if err != nil {
			return nil, err
		}
		credits = append(credits, "For words and tags: "+credit)
	}
	if l.code == "yue" {
		credits = append(credits, openCCCredit)
	}
	return credits, nil
}

// asWeak marks a text to count for a Config's WeakShare.
func asWeak(t text) text {
	for i := range t {
		t[i].Method = method.Taught
	}
	return t
}

// writtenOut gives a copy of a text the marks that people type, and its Text. Only words in ASCII get a space between them.
func writtenOut(t text) text {
	isASCIIWord := func(word string) bool {
		return strings.Trim(strings.ToLower(word), "abcdefghijklmnopqrstuvwxyz0123456789") == ""
	}
	t = withWords(t, typedMarks.Replace)
	for i, s := range t {
		var written strings.Builder
		for k, word := range s.Words {
			if k > 0 && isASCIIWord(s.Words[k-1]) && isASCIIWord(word) {
				written.WriteByte(' ')
			}
			written.WriteString(word)
		}
		t[i].Text = written.String()
	}
	return t
}

// withWords returns a copy in which each word is what change makes of it.
func withWords(t text, change func(word string) string) text {
	t = slices.Clone(t)
	for i, s := range t {
		t[i].Words = make([]string, len(s.Words))
		for k, word := range s.Words {
			t[i].Words[k] = change(word)
		}
	}
	return t
}
