package main

import (
	"log"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/learn/chain"
	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/internal/model/calibrate"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/postag"
	"github.com/chunkbeam/chunkbeam/models/internal/archive"
	"github.com/chunkbeam/chunkbeam/models/internal/language"
	"github.com/chunkbeam/chunkbeam/schemas"
)

var udTagger = chain.Config{L1: 0.15, L2: 1, Epochs: 12, Rate: 0.2}

// buildWithTagger builds the chunker and the tagger of a language with spaces. The chunker learns
// the treebank's own words for tagged input, and the words as written for raw text. Half of any taught text has our tags.
func (b *builder) buildWithTagger(e *archive.Entry, l udLanguage) (*model.Stored, error) {
	gold, test, err := b.readLanguage(b.read, l, "upos")
	if err != nil {
		return nil, err
	}
	e.Signature = language.Learn(gold, strings.Fields(l.contractions), l.ownScript)
	written, writtenTest, err := b.readLanguage(b.readParagraphs, l, "upos")
	if err != nil {
		return nil, err
	}
	taught, err := b.readTaught(l)
	if err != nil {
		return nil, err
	}
	heldOut := "held-out passages of " + e.Data
	if len(l.folders(l.more, l.others)) > 0 {
		heldOut += ", and treebanks that were not learned"
	}
	if len(taught) > 0 {
		e.Data += ", taught"
	}
	raw := rawTraining{
		code: l.code, config: udTagger, learn: withWebTokens(slices.Concat(written, taught), "SYM", "X"),
		gold: written, test: writtenTest, testWords: writtenTest,
		basis: heldOut + ", as raw text, with the errors of our own tokens and tags",
	}
	raw.taggers, err = b.learnFoldTaggers(raw.learn, udFolds, raw.config)
	if err != nil {
		return nil, err
	}
	for fold := range udFolds {
		rules, err := learnTokenRules(l, outside(written, fold))
		if err != nil {
			return nil, err
		}
		raw.rules = append(raw.rules, rules)
	}
	treebank := slices.Concat(gold, withOtherWords(raw.learn, gold))
	if l.ownChunks {
		gold, treebank, raw.gold = lacking(gold, "ud-more"), lacking(treebank, "ud-more"), lacking(written, "ud-more")
	}
	t := training{
		params: map[string]string{"features": "affixes", "iterations": "60"},
		learn:  treebank, gold: gold, machine: aThirdMachine(gold, raw.taggers.tagged(raw.gold)), folds: udFolds,
		basis: heldOut + ", a third of them with a tagger's errors",
	}
	if taught := raw.learn[len(written):]; len(taught) > 0 && !l.ownChunks {
		t.params = map[string]string{"features": "affixes", "iterations": "15", "l1": "0.35"}
		t.learn = slices.Concat(slices.Repeat(treebank, 4), asTreebank(every(taught, 2, 0)), asTreebank(raw.taggers.tagged(every(taught, 2, 1))))
	}
	if err := b.predictAcross(l, &t, &raw); err != nil {
		return nil, err
	}
	stored, err := b.trainWithTagger(e, t, test, raw)
	if stored == nil {
		return nil, err
	}
	e.Across, err = b.scoreAcross(l, stored)
	return stored, err
}

// withOtherWords returns the sentences at the start of a text that have other words than their originals.
func withOtherWords(t, originals text) (changed text) {
	for i, s := range originals {
		if len(t[i].Words) != len(s.Words) {
			changed = append(changed, t[i])
		}
	}
	return changed
}

// lacking returns the sentences that are not from a file in a folder of that name.
func lacking(t text, folder string) text {
	return slices.DeleteFunc(slices.Clone(t), func(s schemas.Sentence) bool { return strings.Contains(s.Source, "/"+folder+"/") })
}

// predictAcross brackets each further treebank of a language with models that have not learned it.
// A user's text is seldom like the training data, so that makes a quarter of what calibrates.
func (b *builder) predictAcross(l udLanguage, t *training, raw *rawTraining) error {
	folders := l.folders(l.more, l.others)
	for _, folder := range folders {
		gold, _, err := b.readTreebank(b.readAsWritten, folder, "upos")
		if err != nil {
			return err
		}
		gold = spread(gold, int(model.CountTokens(t.gold))/3/len(folders))
		rules, err := learnTokenRules(l, lacking(raw.gold, folder))
		if err != nil {
			return err
		}
		tagger, err := postag.Train(b.ctx, lacking(raw.learn, folder), raw.config)
		if err != nil {
			return err
		}
		stored, err := b.learn(t.params, lacking(t.learn, folder))
		if err != nil {
			return err
		}
		m, err := stored.Open(model.Use{})
		if err != nil {
			return err
		}
		t.across = append(t.across, predict(m, aThirdMachine(gold, tagged(tagger, gold)))...)
		raw.across = append(raw.across, predictRaw(rules, tagger, m, gold)...)
		log.Printf("%-13s without %s: F %.2f there with gold tags", l.chunker, folder, count(predict(m, gold)).F())
	}
	return nil
}

// scoreAcross scores a model on the test text of each further treebank of its language.
func (b *builder) scoreAcross(l udLanguage, stored *model.Stored) (scores []archive.Across, err error) {
	m, err := stored.Open(model.Use{})
	if err != nil {
		return nil, err
	}
	for _, folder := range l.folders(l.more, l.others, l.unlike) {
		_, test, err := b.readTreebank(b.read, folder, "upos")
		if err != nil {
			return nil, err
		}
		predictions := predict(m, test)
		score := archive.Across{Treebank: folder, Learned: slices.Contains(l.folders(l.more), folder), F: rounded(count(predictions).F())}
		score.Precision, err = precisionAt(0.95, m, predictions)
		if err != nil {
			return nil, err
		}
		scores = append(scores, score)
	}
	return scores, nil
}

// precisionAt returns the precision, in percent, of the chunks that a job keeps for some promise. It uses the predictions up.
func precisionAt(promise float64, m *model.Model, predictions []model.Prediction) (float64, error) {
	var counter calibrate.Counter
	for _, p := range predictions {
		counter.Add(p.Chunks, p.Words)
	}
	cut, err := counter.Histogram().Cutoff(m.Calibration, promise, false)
	for i, p := range predictions {
		predictions[i].Chunks = calibrate.Keep(p.Chunks, cut.Cutoff)
	}
	return rounded(count(predictions).Precision()), err
}
