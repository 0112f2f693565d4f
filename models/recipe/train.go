package main

import (
	"fmt"
	"log"
	"math"
	"path/filepath"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/internal/model/tagmap"
	"github.com/chunkbeam/chunkbeam/internal/score"
	"github.com/chunkbeam/chunkbeam/models/internal/archive"
	"github.com/chunkbeam/chunkbeam/models/internal/tagsets"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// text is a corpus in memory. The Offset of a sentence holds its fold, so that every copy of it keeps that.
type text = []schemas.Sentence

// noFold is the fold of text that is never held out.
const noFold = -1

// read returns the flat chunks of some files below the open folder.
func (b *builder) read(tagColumn string, names ...string) (text, error) {
	return b.readAs(corpus.Options{Chunks: "flat", TagColumn: tagColumn, SkipTrees: true}, names...)
}

func (b *builder) readAs(o corpus.Options, names ...string) (text, error) {
	var paths []string
	for _, name := range names {
		paths = append(paths, filepath.Join(b.open, name))
	}
	sentences, rejects, err := corpus.ReadAll(b.ctx, paths, o)
	if err == nil && 100*len(rejects) > len(sentences) { // MASC has a few broken trees
		err = fmt.Errorf("%s:%d: %s", rejects[0].File, rejects[0].Line, rejects[0].Cause)
	}
	return sentences, err
}

// lastFifth parts a corpus that has no test file of its own.
func lastFifth(t text) (train, test text) {
	n := len(t) - len(t)/5
	return t[:n:n], t[n:]
}

// inPassages cuts a text into long passages, and deals them to the folds in turn.
func inPassages(t text, folds, passagesPerFold int) text {
	for i := range t {
		t[i].Offset = int64(i * folds * passagesPerFold / len(t) % folds)
	}
	return t
}

func inFold(t text, fold int) text {
	for i := range t {
		t[i].Offset = int64(fold)
	}
	return t
}

// within returns the sentences of a fold.
func within(t text, fold int) text {
	return slices.DeleteFunc(slices.Clone(t), func(s schemas.Sentence) bool { return s.Offset != int64(fold) })
}

// outside returns the sentences of all other folds.
func outside(t text, fold int) text {
	return slices.DeleteFunc(slices.Clone(t), func(s schemas.Sentence) bool { return s.Offset == int64(fold) })
}

// every returns one sentence in n, starting with the given one.
func every(t text, n, first int) (part text) {
	for i := first; i < len(t); i += n {
		part = append(part, t[i])
	}
	return part
}

// withTags returns a copy in which each token has the tag that change gives it.
func withTags(t text, change func(word, tag string) string) text {
	t = slices.Clone(t)
	for i := range t {
		tags := make([]string, len(t[i].Tags))
		for k, tag := range t[i].Tags {
			tags[k] = change(t[i].Words[k], tag)
		}
		t[i].Tags = tags
	}
	return t
}

// mapped returns a copy with the tags that the built-in model will see in use.
func mapped(t text, e *archive.Entry, variant string, refined map[string]string) (text, error) {
	set, _ := tagsets.Find(e.Tagset, e.Language, variant)
	table, err := tagmap.Parse(set.Map(refined))
	if err != nil {
		return nil, err
	}
	t, mapper := slices.Clone(t), table.NewMapper()
	for i := range t {
		t[i].Tags = mapper.Append(nil, t[i].Words, t[i].Tags)
	}
	return t, nil
}

// withTaggerErrors returns a copy that our tagger has tagged, fold by fold.
func (b *builder) withTaggerErrors(t text) (text, error) { return model.Spec{}.Retagged(b.ctx, t) }

// aThirdMachine mixes a small treebank with its tagged copy. A tagger trained on
// so little errs about three times as often as those in use.
func aThirdMachine(gold, machine text) text {
	return slices.Concat(every(machine, 3, 0), every(gold, 3, 1), every(gold, 3, 2))
}

// training is the data and the settings of one crf model.
type training struct {
	params map[string]string
	// learn is the treebank with all its copies.
	learn text
	// gold and machine are the treebank with its own tags, and with a tagger's. Held-out
	// folds of machine calibrate the model, and basis says so to users.
	gold, machine text
	folds         int
	basis         string
	// across holds predictions on treebanks that were not learned. They calibrate too.
	across []model.Prediction
	// tagMap, if set, is applied by the models of the folds.
	tagMap string
	// afterFold, if set, gets the model that did not learn a fold.
	afterFold func(fold int, m *model.Model)
}

// enoughHeldOut is the number of held-out chunks after which no more folds are trained.
const enoughHeldOut = 25000

// train returns the calibrated model, or nil when tuning.
func (b *builder) train(name string, t training) (*model.Stored, error) {
	var heldOut []model.Prediction
	var onGold, onMachine score.Counts
	for fold := 0; fold < t.folds && (onMachine.Gold < enoughHeldOut || t.afterFold != nil); fold++ {
		stored, err := b.learn(t.params, outside(t.learn, fold))
		if err != nil {
			return nil, err
		}
		m, err := stored.Open(model.Use{TagMap: t.tagMap})
		if err != nil {
			return nil, err
		}
		predictions := predict(m, within(t.machine, fold))
		heldOut, onMachine = append(heldOut, predictions...), onMachine.Plus(count(predictions))
		onGold = onGold.Plus(count(predict(m, within(t.gold, fold))))
		if t.afterFold != nil {
			t.afterFold(fold, m)
		}
	}
	log.Printf("%-13s held out: F %.2f with gold tags, %.2f as calibrated", name, onGold.F(), onMachine.F())
	if b.tune {
		return nil, nil
	}
	all, err := b.learn(t.params, t.learn)
	if err != nil {
		return nil, err
	}
	stored := calibrated(all, append(heldOut, t.across...))
	stored.Basis = t.basis
	return stored, nil
}

// calibrated returns a copy of a model with the calibration that some held-out predictions give.
func calibrated(s *model.Stored, heldOut []model.Prediction) *model.Stored {
	tasks, outcomes := []model.Task{{Fold: model.AllData}, {Fold: 0}}, []model.Outcome{{Files: s.Files}, {HeldOut: heldOut}}
	return s.Assemble(s.Tags, tasks, outcomes)
}

// learn trains a model without calibration.
func (b *builder) learn(params map[string]string, t text) (*model.Stored, error) {
	spec := model.Spec{Methods: []string{"crf"}, Options: method.Options{Chunks: "flat", Params: params}}
	return model.Train(b.ctx, spec, t)
}

func predict(m *model.Model, gold text) (predictions []model.Prediction) {
	bracketer := m.NewBracketer(true)
	for _, s := range gold {
		want := s.Chunks
		bracketer.Bracket(&s)
		predictions = append(predictions, model.Prediction{Words: len(s.Words), Gold: want, Chunks: slices.Clone(s.Chunks)})
	}
	return predictions
}

func count(predictions []model.Prediction) (c score.Counts) {
	for _, p := range predictions {
		c = c.Plus(score.Spans(p.Gold, p.Chunks, true))
	}
	return c
}

// trainAndScore trains a model on text in the tags of its entry, and enters its F on a test set.
func (b *builder) trainAndScore(e *archive.Entry, t training, test text) (stored *model.Stored, err error) {
	for _, part := range []*text{&t.learn, &t.gold, &t.machine, &test} {
		if *part, err = mapped(*part, e, "", nil); err != nil {
			return nil, err
		}
	}
	if stored, err = b.train(e.Name, t); stored == nil {
		return nil, err
	}
	m, err := stored.Open(model.Use{})
	if err != nil {
		return nil, err
	}
	predictions := predict(m, test)
	e.F, e.NounF = rounded(count(predictions).F()), nounF(predictions)
	return stored, nil
}

// nounF returns F on the noun phrases of several words.
func nounF(predictions []model.Prediction) float64 {
	nouns := func(chunks []schemas.Chunk) []schemas.Chunk {
		return slices.DeleteFunc(slices.Clone(chunks), func(c schemas.Chunk) bool { return c.Label != "NP" || c.End-c.Start < 2 })
	}
	var c score.Counts
	for _, p := range predictions {
		c = c.Plus(score.Spans(nouns(p.Gold), nouns(p.Chunks), true))
	}
	return rounded(c.F())
}

func rounded(f float64) float64 { return math.Round(100*f) / 100 }
