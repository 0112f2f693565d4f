// Package crf trains linear-chain conditional random fields (Lafferty, McCallum
// and Pereira, 2001): on any sequences with Train, and as a chunker with Method.
// Package chain holds the corpus, the model and its decoder.
package crf

import (
	"context"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/learn/chain"
	"github.com/chunkbeam/chunkbeam/internal/learn/chainchunker"
	"github.com/chunkbeam/chunkbeam/internal/learn/feature"
	"github.com/chunkbeam/chunkbeam/internal/learn/labelset"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/schemas"
)

const (
	name = "crf"
	rate = 0.15
)

var (
	l1         = chainchunker.L1(0.1)
	l2         = chainchunker.L2(1)
	iterations = chainchunker.Iterations(25)
	params     = []method.Param{
		feature.Features, feature.Window, feature.Templates, labelset.Param, chainchunker.FeatureCount, l1, l2, iterations,
	}
)

// Method chunks with a conditional random field.
var Method = method.Method{
	Name:       name,
	Summary:    "conditional random field over words and tags",
	Params:     params,
	Supervised: method.Always,
	Samples:    true,
	Learn:      learn,
	Load: func(files method.Files, _ method.Options) (method.Model, error) {
		return chainchunker.Load(name, files)
	},
}

func learn(ctx context.Context, data []schemas.Sentence, o method.Options) (method.Model, error) {
	set, err := feature.Choose(o)
	if err != nil {
		return nil, err
	}
	if plenty := 0 < o.TaughtShare && o.TaughtShare < 1; plenty && o.Text(feature.Features) == "rich" && o.Text(feature.Templates) == "" {
		set.Templates = append(set.Templates, neighbourPairs(set)...)
	}
	return chainchunker.Learner{
		Name: name, Features: set, NewLoss: newLikelihood,
		Config: chain.Config{L1: o.Float(l1), L2: o.Float(l2), Epochs: o.Int(iterations), Rate: rate},
	}.Learn(ctx, data, o)
}

// neighbourPairs pairs the word on either side with its own tag and with the
// token's. Only very much text has enough of each pair.
func neighbourPairs(set feature.Set) (pairs []feature.Template) {
	norm := slices.Index(set.Columns, "norm")
	word := func(offset int) feature.Cell { return feature.Cell{Column: norm, Offset: offset} }
	tag := func(offset int) feature.Cell { return feature.Cell{Column: feature.Tag, Offset: offset} }
	for _, pair := range []feature.Template{{tag(-1), word(-1)}, {tag(1), word(1)}, {word(-1), tag(0)}, {tag(0), word(1)}} {
		if !slices.ContainsFunc(set.Templates, func(t feature.Template) bool { return slices.Equal(t, pair) }) {
			pairs = append(pairs, pair)
		}
	}
	return pairs
}

// Train maximises the conditional log-likelihood of a corpus, less the
// penalties of the config. It uses the corpus up.
func Train(ctx context.Context, corpus *chain.Corpus, config chain.Config) (*chain.Model, error) {
	return chain.Train(ctx, corpus, newLikelihood, config)
}

// likelihood is the loss -log P(gold) = log Z - score(gold). Its gradient is
// the expected count of each label and step, less the count in gold.
type likelihood struct{ lattice chain.Lattice }

func newLikelihood() chain.Loss { return &likelihood{} }

func (l *likelihood) Gradient(t *chain.Transitions, gold []int32, rows, steps []float32) float64 {
	score := t.PathScore(gold, rows)
	l.lattice.Run(t, rows)
	logZ := l.lattice.LogZ()
	l.lattice.Expect(rows, steps)
	return logZ - score - t.Charge(gold, -1, rows, steps)
}
