// Package tbl chunks by transformation-based learning (Ramshaw and Marcus, "Text
// Chunking Using Transformation-Based Learning", 1995). Each word starts with the
// commonest label of its tag, and an ordered list of rules corrects the labels.
// A rule tests one feature and up to two neighbouring labels.
package tbl

import (
	"context"
	"fmt"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/learn/feature"
	"github.com/chunkbeam/chunkbeam/internal/learn/labelset"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/schemas"
)

var (
	minGainParam  = method.IntParam("min-gain", 2, 1, 1_000_000, "fewest training errors that a transformation rule must remove, net")
	maxRulesParam = method.IntParam("max-rules", 20_000, 0, 10_000_000, "most transformation rules to learn")
)

// Method is the transformation-based chunker.
var Method = method.Method{
	Name:       "tbl",
	Summary:    "transformation-based learning: an ordered list of readable rules",
	Params:     []method.Param{feature.Features, feature.Window, feature.Templates, labelset.Param, minGainParam, maxRulesParam},
	Supervised: method.Always,
	Learn:      learn,
	Load:       load,
}

type model struct {
	labels  *labelset.Set
	lexicon *feature.Lexicon
	// index numbers the features that the rules test.
	index *feature.Index
	// guesses is indexed by the values of guessColumn.
	guesses []guess
	rules   []rule

	// The rules that test feature f and change label l are
	// triggers[starts[g]:starts[g+1]] for g = f×labels + l, in order.
	triggers []trigger
	starts   []int32
}

func learn(ctx context.Context, data []schemas.Sentence, o method.Options) (method.Model, error) {
	set, err := features(o)
	if err != nil {
		return nil, fmt.Errorf("tbl: %w", err)
	}
	m, err := train(ctx, data, set, o)
	if err != nil {
		return nil, fmt.Errorf("tbl: %w", err)
	}
	return m, nil
}

// guessColumn is what the first guess goes by: the tag, or the word if the
// features are of words alone.
func (m *model) guessColumn() int {
	for _, t := range m.lexicon.Set().Templates {
		if slices.ContainsFunc(t, func(c feature.Cell) bool { return c.Column != feature.Word }) {
			return feature.Tag
		}
	}
	return feature.Word
}

// features returns the set that the options ask for. A rule tests only one
// feature, so here --features rich means fewer and longer templates than a CRF's.
func features(o method.Options) (feature.Set, error) {
	switch {
	case !feature.IsRich(o):
		return feature.Choose(o)
	case o.CKIP:
		return feature.NewSet(o.Layer, richCKIP, "norm", "layer2", "simple", "verb-left", "verbs-left", "verbs-right"), nil
	}
	return feature.NewSet(o.Layer, richGeneral), nil
}

const richGeneral = `
	norm@-1,0,1  tag@-1,0,1  tag+tag:1@-1,0  tag+tag:1+tag:2@-2,-1,0
	norm+tag:1@-1,0  tag+norm:1@-1,0  tag:-1+tag:1`

const richCKIP = `
	norm@-1,0,1  tag  layer2@-1,0,1  layer2+layer2:1@-1,0  layer2+simple:1  simple:-1+layer2
	simple@-1,0,1  simple+simple:1@-2,-1,0,1  simple+simple:1+simple:2@-1,0
	simple+verb-left  simple+des-right  simple+verbs-left+verbs-right`
