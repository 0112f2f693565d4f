package main

import (
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/chunkbeam/chunkbeam/internal/learn/chain"
	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/postag"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/tokens"
	"github.com/chunkbeam/chunkbeam/models/internal/archive"
	"github.com/chunkbeam/chunkbeam/models/internal/tagsets"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// rawTraining is the data and the settings of a language's tagger, which is trained beside its chunker.
type rawTraining struct {
	code   string
	config chain.Config
	learn  text
	// gold and test have their Text. Held-out folds of gold calibrate the chunker for raw text, and basis says so to users.
	gold, test text
	basis      string
	// across holds predictions on the raw text of treebanks that were not learned. They calibrate too.
	across []model.Prediction
	// testWords is test with all its gold words.
	testWords text
	taggers   foldTaggers
	// rules holds, for each fold, rules for tokens that did not learn it.
	rules []*tokens.Rules
}

// trainWithTagger is trainAndScore for a chunker that follows a built-in tagger. It also writes the tagger's file.
func (b *builder) trainWithTagger(e *archive.Entry, t training, test text, raw rawTraining) (*model.Stored, error) {
	rules, err := b.tokenRules(raw.code)
	if err != nil {
		return nil, err
	}
	set, _ := tagsets.Find(e.Tagset, e.Language, "")
	t.tagMap = set.Map(nil)
	var heldOut, fromWords []model.Prediction
	t.afterFold = func(fold int, m *model.Model) {
		gold := within(raw.gold, fold)
		heldOut = append(heldOut, predictRaw(raw.rules[fold], raw.taggers[fold], m, gold)...)
		fromWords = append(fromWords, predict(m, tagged(raw.taggers[fold], gold))...)
	}
	stored, err := b.trainAndScore(e, t, test)
	if err != nil {
		return nil, err
	}
	log.Printf("%-13s held out: tags %.2f, F %.2f from words, %.2f from raw text",
		e.Name, accuracy(raw.gold, raw.taggers.tagged(raw.gold)), count(fromWords).F(), count(heldOut).F())
	if b.tune {
		return nil, nil
	}
	tagger, err := postag.Train(b.ctx, raw.learn, raw.config)
	if err != nil {
		return nil, err
	}
	m, err := stored.Open(model.Use{TagMap: t.tagMap})
	if err != nil {
		return nil, err
	}
	machine, fromRaw := tagged(tagger, raw.testWords), predictRaw(rules, tagger, m, raw.test)
	e.Raw = &archive.RawScores{
		Code: raw.code, Tags: accuracy(raw.testWords, machine), WordsF: rounded(count(predict(m, machine)).F()),
		F: rounded(count(fromRaw).F()), NounF: nounF(fromRaw),
	}
	calibration := calibrated(stored, append(heldOut, raw.across...)).Calibration
	packed, err := archive.PackTagger(&archive.Tagger{Model: tagger, Chunker: e.Name, Calibration: calibration, Basis: raw.basis})
	if err != nil {
		return nil, err
	}
	log.Printf("%-13s on %s: %+v; tagger %d kB", e.Name, e.Test, *e.Raw, len(packed)/1000)
	path := filepath.Join(b.out, archive.TaggerFile(raw.code))
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return nil, err
	}
	return stored, os.WriteFile(path, packed, 0o644)
}

// tokenRules loads a language's rules for sentences and tokens, which must have been built.
func (b *builder) tokenRules(code string) (*tokens.Rules, error) {
	packed, err := os.ReadFile(filepath.Join(b.out, archive.WordsFile(code)))
	if err != nil {
		return nil, fmt.Errorf("%w (build the rules for words first, with -words)", err)
	}
	stored, err := archive.Unpack(packed)
	if err != nil {
		return nil, err
	}
	return tokens.Load(stored.Files, code, tokens.User{})
}

// learnTokenRules learns rules from a part of a treebank, as readParagraphs gives it.
func learnTokenRules(l udLanguage, t text) (*tokens.Rules, error) {
	return tokens.Load(tokens.Train(tokenData(l, t)), l.code, tokens.User{})
}

// predictRaw brackets the Text of some gold sentences, with our own sentences, tokens and tags.
func predictRaw(rules *tokens.Rules, tagger *postag.Model, m *model.Model, gold text) []model.Prediction {
	gold = slices.DeleteFunc(slices.Clone(gold), func(s schemas.Sentence) bool { return visible(s.Text) != visible(s.Words...) })
	var found text
	for _, sentence := range rules.Sentences(nil, runningText(gold), false) {
		found = append(found, schemas.Sentence{Words: rules.Words(nil, sentence)})
	}
	return predict(m, withChunksOf(gold, tagged(tagger, found)))
}

// runningText joins sentences into paragraphs. One that ends without a mark, as a heading does, ends its paragraph.
func runningText(t text) string {
	var all strings.Builder
	for _, s := range t {
		all.WriteString(s.Text)
		if last, _ := utf8.DecodeLastRuneInString(s.Text); unicode.IsPunct(last) {
			all.WriteString(" ")
		} else {
			all.WriteString("\n\n")
		}
	}
	return all.String()
}

// visible counts the characters that are neither white space nor invisible.
func visible(words ...string) (n int) {
	for _, word := range words {
		for _, r := range word {
			if !unicode.IsSpace(r) && !unicode.In(r, unicode.Cf, unicode.Cc) {
				n++
			}
		}
	}
	return n
}

// withChunksOf gives the gold chunks to the same text in other sentences and tokens, which it changes.
// A chunk that those cannot express keeps its length and lies before its sentence, where nothing matches it.
func withChunksOf(gold, found text) text {
	type span struct {
		start, end, words int
		label             string
	}
	var spans []span
	at := 0
	for _, s := range gold {
		for _, c := range s.Chunks {
			spans = append(spans, span{at + visible(s.Words[:c.Start]...), at + visible(s.Words[:c.End]...), c.End - c.Start, c.Label})
		}
		at += visible(s.Words...)
	}
	at = 0
	for i := range found {
		s, bounds := &found[i], []int{at}
		for _, word := range s.Words {
			at += visible(word)
			bounds = append(bounds, at)
		}
		for s.Chunks = nil; len(spans) > 0 && spans[0].start < at; spans = spans[1:] {
			start, starts := slices.BinarySearch(bounds, spans[0].start)
			end, ends := slices.BinarySearch(bounds, spans[0].end)
			if !starts || !ends {
				start, end = -spans[0].words, 0
			}
			s.Chunks = append(s.Chunks, schemas.Chunk{Start: start, End: end, Label: spans[0].label})
		}
	}
	return found
}
