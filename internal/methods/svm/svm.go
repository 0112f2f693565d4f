// Package svm chunks with support vector machines of two kinds. The structured
// one scores whole label sequences (Altun, Tsochantaridis and Hofmann, 2003). It
// sees the previous label, and the products of pairs of words and tags that a
// polynomial kernel of degree 2 gives. The other kind is in package pairwise.
package svm

import (
	"context"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/learn/chain"
	"github.com/chunkbeam/chunkbeam/internal/learn/chainchunker"
	"github.com/chunkbeam/chunkbeam/internal/learn/feature"
	"github.com/chunkbeam/chunkbeam/internal/learn/labelset"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/methods/svm/pairwise"
	"github.com/chunkbeam/chunkbeam/schemas"
)

const (
	name = "svm"
	rate = 0.15
)

var (
	kind = method.ChoiceParam("svm", "one machine over label sequences, or YamCha's vote of one for each pair of labels",
		"structured", "pairwise")
	degree     = method.IntParam("degree", 2, 1, 2, "2 gives the svm the products of pairs of nearby words and tags")
	l1         = chainchunker.L1(0.5)
	l2         = chainchunker.L2(1)
	iterations = chainchunker.Iterations(10)
)

// Method chunks with a support vector machine.
var Method = method.Method{
	Name:    name,
	Summary: "support vector machine over words, tags, their products and the previous label",
	Params: append([]method.Param{
		kind, feature.Features, feature.Window, feature.Templates, labelset.Param, chainchunker.FeatureCount, degree, l1, l2, iterations,
	}, pairwise.Params...),
	Supervised: method.Always,
	Learn:      learn,
	Load: func(files method.Files, o method.Options) (method.Model, error) {
		if o.Text(kind) == "pairwise" {
			return pairwise.Load(files, o)
		}
		return chainchunker.Load(name, files)
	},
}

func learn(ctx context.Context, data []schemas.Sentence, o method.Options) (method.Model, error) {
	if o.Text(kind) == "pairwise" {
		return pairwise.Learn(ctx, data, o.Int(degree), o)
	}
	set, err := feature.Choose(o)
	if err != nil {
		return nil, err
	}
	if o.Int(degree) == 2 {
		set.AddProducts()
	}
	return chainchunker.Learner{
		Name: name, Features: set, NewLoss: func() chain.Loss { return &hinge{} },
		Config: chain.Config{L1: o.Float(l1), L2: o.Float(l2), Epochs: o.Int(iterations), Rate: rate},
	}.Learn(ctx, data, o)
}

// margin is by how much the gold path must beat another for each label that
// differs. It sets the scale of scores: at this one, the margins between paths
// are roughly their log-odds, from which the chunker takes its confidence.
const margin = 2

// hinge is the loss max over paths of score(path) + margin × errors(path) - score(gold).
type hinge struct {
	search chain.Search
	scores []int16
}

func (h *hinge) Gradient(t *chain.Transitions, gold []int32, rows, steps []float32) float64 {
	// To take the margin from gold's labels is to give it to all others.
	for i, label := range gold {
		rows[i*t.Width()+int(label)] -= margin
	}
	h.scores = slices.Grow(h.scores[:0], len(rows))[:len(rows)]
	for i, score := range rows {
		h.scores[i] = chain.Narrow(score)
	}
	rival := h.search.Best(t, h.scores)
	loss := t.PathScore(rival, rows) - t.PathScore(gold, rows)
	clear(rows)
	return loss + t.Charge(rival, 1, rows, steps) - t.Charge(gold, -1, rows, steps)
}
