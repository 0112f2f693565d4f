package model

import (
	"context"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/pool"
	"github.com/chunkbeam/chunkbeam/internal/base/sample"
	"github.com/chunkbeam/chunkbeam/internal/model/retag"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Data gives the tasks of one spec their corpus, in whichever form they need.
// Tasks may run side by side, and call each function many times.
type Data struct {
	// All returns every sentence in input order.
	All func() ([]schemas.Sentence, error)
	// Treebank returns the chunked sentences, or MaxFoldSentences spread evenly over them.
	Treebank func() ([]schemas.Sentence, error)
	// Taught returns those sentences of Spec.Taught that it Learns.
	Taught func() ([]schemas.Sentence, error)
	// Tables, if set, returns the finished passes of a counting member, or nil to have it count All.
	Tables func(member int) []keycount.Source

	// The first task to need one of these makes it for all.
	retagged, prepared pool.Lazy[[]schemas.Sentence]
}

// InFoldSample reports whether the ith of n chunked sentences belongs to Data.Treebank.
func InFoldSample(i, n int64) bool { return sample.Spread(i, MaxFoldSentences, n) }

func foldSample(data []schemas.Sentence) (sample []schemas.Sentence) {
	for i, sentence := range data {
		if InFoldSample(int64(i), int64(len(data))) {
			sample = append(sample, sentence)
		}
	}
	return sample
}

// CountTokens returns how many words some sentences have.
func CountTokens(data []schemas.Sentence) (tokens int64) {
	for i := range data {
		tokens += int64(len(data[i].Words))
	}
	return tokens
}

func inMemory(data []schemas.Sentence) func() ([]schemas.Sentence, error) {
	return func() ([]schemas.Sentence, error) { return data, nil }
}

// withTaggerErrors returns the Treebank as a tagger tags it, or nil if the spec does not ask for that.
func (d *Data) withTaggerErrors(ctx context.Context, s Spec) ([]schemas.Sentence, error) {
	if !s.TaggerErrors {
		return nil, nil
	}
	return d.retagged.Get(func() ([]schemas.Sentence, error) {
		treebank, err := d.Treebank()
		if err != nil {
			return nil, err
		}
		return s.Retagged(ctx, treebank)
	})
}

const (
	taggerFolds = 3
	// One sentence in lowerCaseEvery loses its capitals before it is tagged.
	lowerCaseEvery = 8
)

// Retagged returns a copy of the sentences, each tagged by a tagger that has not
// seen its file, document or passage. A lone sentence keeps its tags.
func (s Spec) Retagged(ctx context.Context, data []schemas.Sentence) ([]schemas.Sentence, error) {
	text := slices.Clone(data)
	for i := lowerCaseEvery - 1; i < len(text); i += lowerCaseEvery {
		text[i].Words = slices.Clone(text[i].Words)
		for k, word := range text[i].Words {
			text[i].Words[k] = strings.ToLower(word)
		}
	}
	assigned, _ := assignFolds(data, taggerFolds)
	for fold := range taggerFolds {
		s.Options.Report(0, 1, "making a tagger's errors")
		rest, _ := split(data, assigned, fold)
		_, part := split(text, assigned, fold)
		if len(rest) == 0 || len(part) == 0 {
			continue
		}
		part, err := retag.Tag(ctx, rest, part, s.Options)
		if err != nil {
			return nil, err
		}
		for i := range text {
			if assigned[i] == fold {
				text[i], part = part[0], part[1:]
			}
		}
	}
	return text, nil
}
