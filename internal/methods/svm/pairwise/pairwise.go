// Package pairwise chunks as YamCha does (Kudo and Matsumoto, 2000). There is a
// support vector machine for each pair of labels, with a polynomial kernel over
// the words and tags around a token and the labels to its left. The machines
// vote, and a beam search finds the sequence of labels with most votes.
//
// A model is stored as its support vectors. For training and for use the kernel
// is expanded into features, which gives the same sums at far less cost.
package pairwise

import (
	"context"
	"fmt"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/binfmt"
	"github.com/chunkbeam/chunkbeam/internal/learn/feature"
	"github.com/chunkbeam/chunkbeam/internal/learn/labelset"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/schemas"
)

const (
	fileName   = "svm/pairwise.bin"
	format     = "svm pairwise 1"
	maxHistory = 4
	maxCost    = 100
)

var (
	historyParam = method.IntParam("history", 2, 0, maxHistory, "labels to the left that the pairwise svm sees")
	costParam    = method.FloatParam("cost", 0.1, 0.001, maxCost, "C of the pairwise svm; less fits the training data less closely")
	pathsParam   = method.AtBracket(method.IntParam("paths", 5, 1, 64, "label sequences that the search of the pairwise svm keeps"))
)

// Params are the settings that Learn reads, besides those of features and labels.
var Params = []method.Param{historyParam, costParam, pathsParam}

type model struct {
	labels  *labelset.Set
	lexicon *feature.Lexicon
	kernel  kernel
	vectors []supportVector

	// The rest follows from the above and the options.
	weights *weights
	paths   int
}

// supportVector is a training token on which some machines rest.
type supportVector struct {
	inputs []int32
	label  int32
	shares []share
}

// share is a vector's coefficient α in the machine of its own label and another.
type share struct {
	other int32
	alpha int // in units of 1/alphaUnit
}

const alphaUnit = 1 << 20

// pair numbers the machine of two labels. It is positive for the greater.
func pair(a, b int32) int {
	a, b = min(a, b), max(a, b)
	return int(b*(b-1)/2 + a)
}

func pairs(labels int) int { return labels * (labels - 1) / 2 }

// inputSet returns a template for each word and tag that the features name. The
// kernel forms their bigrams itself.
func inputSet(o method.Options) (feature.Set, error) {
	if feature.IsRich(o) {
		set := feature.NewSet(o.Layer, "")
		if o.CKIP {
			set.Columns = append(set.Columns, "layer2")
		}
		for column := range set.Columns {
			set.AddCells(column, o.Int(feature.Window))
		}
		return set, nil
	}
	set, err := feature.Choose(o)
	set.Templates = feature.Cells(set.Templates)
	if err == nil && len(set.Templates)+maxHistory > maxInputs {
		err = fmt.Errorf("the features name %d words and tags, and the pairwise svm takes %d (use fewer templates)",
			len(set.Templates), maxInputs-maxHistory)
	}
	return set, err
}

// Learn trains a model with a kernel of degree 1 or 2.
func Learn(ctx context.Context, data []schemas.Sentence, degree int, o method.Options) (method.Model, error) {
	set, err := inputSet(o)
	if err != nil {
		return nil, err
	}
	m := &model{lexicon: feature.Learn(set, data), kernel: kernel{len(set.Templates), o.Int(historyParam), degree}}
	m.labels, err = labelset.Learn(data, labelset.Choose(o, labelset.IOB2))
	if err != nil {
		return nil, err
	}
	m.vectors, err = m.newProblem(data, o.Float(costParam)).solve(ctx, o)
	if err != nil {
		return nil, err
	}
	return m.finish(o), nil
}

func (m *model) finish(o method.Options) *model {
	m.weights, m.paths = expand(m.kernel, m.vectors, m.labels.Len()), o.Int(pathsParam)
	return m
}

// fillCells sets the inputs that a token takes from the sentence.
func (m *model) fillCells(inputs []int32, grid *feature.Grid, token int) {
	for k, t := range m.lexicon.Set().Templates {
		inputs[k] = grid.At(t[0].Column, token+t[0].Offset)
	}
}

func (m *model) Save() (method.Files, error) {
	w := binfmt.NewWriter(format)
	m.labels.Write(w)
	m.lexicon.Write(w)
	w.Uint(m.kernel.history)
	w.Uint(m.kernel.degree - 1)
	w.Uint(len(m.vectors))
	for _, v := range m.vectors {
		for _, value := range v.inputs {
			w.Uint(int(value))
		}
		w.Uint(int(v.label))
		w.Uint(len(v.shares))
		for _, s := range v.shares {
			w.Uint(int(s.other))
			w.Uint(s.alpha)
		}
	}
	return method.Files{fileName: w.Bytes()}, nil
}

// Load is the inverse of Save.
func Load(files method.Files, o method.Options) (method.Model, error) {
	r := binfmt.NewReader(files[fileName], format)
	m := &model{labels: labelset.Read(r), lexicon: feature.ReadLexicon(r)}
	cells := m.lexicon.Set().Templates
	m.kernel = kernel{len(cells), r.Below(maxHistory + 1), 1 + r.Below(2)}
	if m.kernel.inputs() > maxInputs || slices.ContainsFunc(cells, func(t feature.Template) bool { return len(t) != 1 }) {
		r.Fail("the kernel's inputs are not single words and tags")
	}
	for range r.Count() {
		v := supportVector{inputs: make([]int32, m.kernel.inputs())}
		for k := range v.inputs {
			v.inputs[k] = int32(r.Below(1 << valueBits))
		}
		v.label = int32(r.Below(m.labels.Len()))
		for range r.Below(m.labels.Len()) {
			s := share{int32(r.Below(m.labels.Len())), r.Uint()}
			v.shares = append(v.shares, s)
			if s.other == v.label {
				r.Fail("a label is paired with itself")
			}
		}
		m.vectors = append(m.vectors, v)
	}
	if err := r.Close(); err != nil {
		return nil, err
	}
	return m.finish(o), nil
}
