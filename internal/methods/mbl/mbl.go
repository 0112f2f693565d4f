// Package mbl chunks by memory-based learning: each word takes the label of its
// nearest neighbours among the training tokens. It is IB1 with the overlap metric
// and gain-ratio weights (Daelemans and van den Bosch, "Memory-Based Language
// Processing", 2005).
package mbl

import (
	"context"
	"fmt"

	"github.com/chunkbeam/chunkbeam/internal/base/binfmt"
	"github.com/chunkbeam/chunkbeam/internal/learn/feature"
	"github.com/chunkbeam/chunkbeam/internal/learn/labelset"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/schemas"
)

const (
	fileName = "mbl/model.bin"
	format   = "mbl 1"

	maxNeighbours = 99
	maxHistory    = 4
)

var (
	neighboursParam = method.IntParam("neighbours", 1, 1, maxNeighbours,
		"k: how many of the smallest distances give the neighbours of a word")
	weightingParam = method.ChoiceParam("weighting", "weight of a feature in the distance between words",
		"gain-ratio", "information-gain", "equal")
	historyParam = method.IntParam("history", 1, 0, maxHistory, "labels to the left that the memory-based learner compares")
	compareParam = method.ChoiceParam("compare",
		"what the memory-based learner compares, whole templates or each word and tag in them", "templates", "cells")
)

// SearchParams are the settings that Remember reads.
var SearchParams = []method.Param{neighboursParam, weightingParam}

// Method is the memory-based chunker.
var Method = method.Method{
	Name:    "mbl",
	Summary: "memory-based learning: nearest neighbours with gain-ratio weights",
	Params: append([]method.Param{
		feature.Features, feature.Window, feature.Templates, labelset.Param, historyParam, compareParam,
	}, SearchParams...),
	Supervised: method.Always,
	Learn:      learn,
	Load:       load,
}

func learn(ctx context.Context, data []schemas.Sentence, o method.Options) (method.Model, error) {
	set, err := features(o)
	if err != nil {
		return nil, fmt.Errorf("mbl: %w", err)
	}
	memory, err := Remember(ctx, data, Setup{set, o.Int(historyParam), labelset.Choose(o, labelset.IOB2)}, o)
	if err != nil {
		return nil, fmt.Errorf("mbl: %w", err)
	}
	return model{memory}, nil
}

// richSet is what --features rich means here. Features that repeat each other
// distort a distance and slow the search, so it is far smaller than a CRF's.
func richSet(o method.Options) feature.Set {
	if o.CKIP {
		return feature.NewSet(o.Layer, "tag  norm  layer2@-1,0,1,2  simple@-2,-1,0,1,2")
	}
	return feature.NewSet(o.Layer, "tag@-2,-1,0,1,2  norm@-1,0,1")
}

func features(o method.Options) (feature.Set, error) {
	if feature.IsRich(o) {
		return richSet(o), nil // whose templates are single cells already
	}
	set, err := feature.Choose(o)
	if o.Text(compareParam) == "cells" {
		set.Templates = feature.Cells(set.Templates)
	}
	return set, err
}

func load(files method.Files, _ method.Options) (method.Model, error) {
	r := binfmt.NewReader(files[fileName], format)
	memory := Read(r)
	if err := r.Close(); err != nil {
		return nil, err
	}
	return model{memory}, nil
}

type model struct{ *Memory }

func (m model) Save() (method.Files, error) {
	w := binfmt.NewWriter(format)
	m.Write(w)
	return method.Files{fileName: w.Bytes()}, nil
}

func (m model) NewChunker(bool) method.Chunker { return chunker{m.NewLabeller()} }

type chunker struct{ *Labeller }

func (c chunker) Chunk(dst []schemas.Chunk, clause method.Clause) ([]schemas.Chunk, bool) {
	ids, chances := c.Label(clause)
	first := len(dst)
	dst = c.memory.Labels.Decode(dst, ids, clause.Tags)
	labelset.Rate(dst[first:], chances)
	return dst, true
}
