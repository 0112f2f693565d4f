// Package chain trains and decodes linear-chain models. The score of a path, a
// label for each token, is the sum of a weight per feature and label and a
// weight per pair of labels in a row. Packages crf and svm supply the loss.
//
//	corpus := chain.NewCorpus(chain.Spec{Labels: n, Templates: templates})
//	err := corpus.Add(grid, labels) // for each sequence
//	model, err := crf.Train(ctx, corpus, chain.Config{L2: 1, Epochs: 10})
//	d := model.NewDecoder()
//	d.Load(grid)
//	path := d.Viterbi()
package chain

import (
	"errors"
	"fmt"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/learn/feature"
)

// MaxLabels is the most labels that a model may have.
const MaxLabels = 1024

// Boundary stands for the start or the end of a sequence in Spec.Allowed.
const Boundary = -1

// Spec is the form of a model.
type Spec struct {
	// Labels is the number of labels, from 1 to MaxLabels.
	Labels int
	// Allowed reports whether next may follow prev; one of them may be
	// Boundary. If it is nil, every path is valid.
	Allowed   func(prev, next int32) bool
	Templates []feature.Template
	// Derived lets the decoder sum the weights of several columns in advance.
	Derived []feature.Derived
	// Inside drops the features that have a cell outside the sequence.
	Inside bool
	// NoTransitions keeps the weights of pairs of labels at zero.
	NoTransitions bool
}

// Corpus holds training sequences as feature ids: four bytes for each token
// and template.
type Corpus struct {
	spec  Spec
	index *feature.Index
	// sequences are met in every pass, and the weak ones in some.
	sequences, weak []sequence
}

type sequence struct {
	ids  []int32 // token after token, one for each template
	gold []int32
}

// NewCorpus returns an empty corpus.
func NewCorpus(spec Spec) *Corpus {
	if spec.Allowed == nil {
		spec.Allowed = func(_, _ int32) bool { return true }
	}
	return &Corpus{spec: spec, index: feature.NewIndex(spec.Templates)}
}

// Add adds a sequence with the label of each token. It keeps neither argument.
func (c *Corpus) Add(g *feature.Grid, gold []int32) error { return c.add(&c.sequences, g, gold) }

// AddWeak is Add for a sequence whose labels are less sure; see Config.WeakShare.
func (c *Corpus) AddWeak(g *feature.Grid, gold []int32) error { return c.add(&c.weak, g, gold) }

func (c *Corpus) add(list *[]sequence, g *feature.Grid, gold []int32) error {
	if len(gold) != g.Len() {
		return fmt.Errorf("%d labels for %d tokens", len(gold), g.Len())
	}
	if len(gold) == 0 {
		return nil
	}
	prev := int32(Boundary)
	for i, label := range gold {
		if label < 0 || int(label) >= c.spec.Labels || !c.spec.Allowed(prev, label) {
			return fmt.Errorf("label %d may not stand at token %d", label, i+1)
		}
		prev = label
	}
	if !c.spec.Allowed(prev, Boundary) {
		return fmt.Errorf("label %d may not end a sequence", prev)
	}
	*list = append(*list, sequence{c.index.Add(nil, g), slices.Clone(gold)})
	return nil
}

func (c *Corpus) check() error {
	switch {
	case len(c.sequences)+len(c.weak) == 0:
		return errors.New("there is nothing to train on (give a corpus with at least one sentence)")
	case c.spec.Labels > MaxLabels:
		return fmt.Errorf("%d labels are more than the limit of %d (merge labels, or cut tags with --layer)", c.spec.Labels, MaxLabels)
	}
	return nil
}

// number gives a row of weights to each feature that is worth one, and writes
// rows in place of ids in the sequences. The rows of a template lie together.
// Row t stands in for the dropped features of template t, and stays zero.
// A weak sequence counts for its share. It returns the feature of each row.
func (c *Corpus) number(minCount int, weakShare float32) []int32 {
	occurs := make([]float32, c.index.Len())
	all := slices.Concat(c.sequences, c.weak)
	for i, s := range all {
		weight := float32(1)
		if i >= len(c.sequences) {
			weight = weakShare
		}
		for _, id := range s.ids {
			occurs[id] += weight
		}
	}
	byTemplate := make([][]int32, len(c.spec.Templates))
	rows := make([]int32, len(occurs))
	for id := range int32(len(occurs)) {
		template, values := c.index.Feature(id)
		if occurs[id] < float32(minCount) || c.spec.Inside && slices.Contains(values, feature.Edge) {
			rows[id] = int32(template)
		} else {
			byTemplate[template] = append(byTemplate[template], id)
		}
	}
	features := make([]int32, len(byTemplate))
	for _, id := range slices.Concat(byTemplate...) {
		rows[id] = int32(len(features))
		features = append(features, id)
	}
	for _, s := range all {
		for k, id := range s.ids {
			s.ids[k] = rows[id]
		}
	}
	return features
}
