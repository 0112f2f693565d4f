package mbl

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/binfmt"
	"github.com/chunkbeam/chunkbeam/internal/base/slice"
	"github.com/chunkbeam/chunkbeam/internal/learn/feature"
	"github.com/chunkbeam/chunkbeam/internal/learn/labelset"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Setup says what a Memory stores of each token.
type Setup struct {
	// Set gives one feature for each of its templates.
	Set feature.Set
	// History is how many labels to the left are features as well.
	History int
	Scheme  labelset.Scheme
}

// Memory labels each word as its nearest neighbours in the training data were
// labelled. It is immutable.
type Memory struct {
	// Labels names the ids that a Labeller gives.
	Labels *labelset.Set

	lexicon *feature.Lexicon
	index   *feature.Index
	k       int
	// order lists the features by falling weight. Template t is feature t, and
	// the label h places to the left follows them, as feature templates+h-1.
	order []int
	trie  *trie
	// totals is the number of training tokens with each label.
	totals []int32
	// farthest is the sum of the weights.
	farthest int32
}

// Remember stores the training data. Of the options it reads SearchParams.
func Remember(ctx context.Context, data []schemas.Sentence, setup Setup, o method.Options) (*Memory, error) {
	set, err := labelset.Learn(data, setup.Scheme)
	if err != nil {
		return nil, err
	}
	m := &Memory{Labels: set, lexicon: feature.Learn(setup.Set, data), index: feature.NewIndex(setup.Set.Templates)}
	m.k = o.Int(neighboursParam)
	width := len(setup.Set.Templates) + setup.History
	if width == 0 {
		return nil, errors.New("no features to compare (add a template such as U00:%x[0,1])")
	}
	m.order = slice.Indexes(width)
	o.Report(0, 3, "storing instances")
	rows := m.rows(data)
	if err := ctx.Err(); err != nil {
		return nil, err
	}

	o.Report(1, 3, "weighing features")
	weights := weigh(rows, width, o.Text(weightingParam))
	slices.SortStableFunc(m.order, func(a, b int) int { return cmp.Compare(weights[b], weights[a]) })
	m.arrange(weights, slices.Clone(weights))
	plain := make([]int32, width)
	for row := range slices.Chunk(rows, width+1) {
		copy(plain, row)
		m.arrange(row, plain)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}

	o.Report(2, 3, "indexing instances")
	m.build(merge(rows, width), weights)
	o.Report(3, 3, "")
	return m, nil
}

// rows returns the vector and label of each token, and numbers the features.
func (m *Memory) rows(data []schemas.Sentence) []int32 {
	var rows, features, gold []int32
	reader, vector := m.lexicon.NewReader(), make([]int32, len(m.order))
	for i := range data {
		features = m.index.Add(features[:0], reader.Read(data[i].Words, data[i].Tags))
		gold = m.Labels.Encode(gold[:0], &data[i])
		for token, label := range gold {
			m.fill(vector, features, gold[:token])
			rows = append(append(rows, vector...), label)
		}
	}
	return rows
}

// arrange copies one number per feature into dst, in the order of the trie.
func (m *Memory) arrange(dst, plain []int32) {
	for d, f := range m.order {
		dst[d] = plain[f]
	}
}

// fill writes the vector of the token that comes after those labelled before.
// A label's value is its id plus one, and 0 is the edge of the sentence.
func (m *Memory) fill(vector, features, before []int32) {
	templates, token := len(m.index.Templates()), len(before)
	for d, f := range m.order {
		switch left := token - (f - templates + 1); {
		case f < templates:
			vector[d] = features[token*templates+f]
		case left >= 0:
			vector[d] = before[left] + 1
		default:
			vector[d] = 0
		}
	}
}

func (m *Memory) build(in *instances, weights []int32) {
	m.trie = newTrie(in, weights, m.implied(), m.Labels.Len(), m.k == 1)
	m.totals = in.totals(m.Labels.Len())
	m.farthest = slice.Sum(slices.Values(weights))
}

// implied returns, for each level of the trie, the lower levels whose templates
// hold all the cells of its own.
func (m *Memory) implied() [][]int {
	templates, implied := m.index.Templates(), make([][]int, len(m.order))
	for d, f := range m.order {
		for e := d + 1; e < len(m.order) && f < len(templates); e++ {
			lacks := func(c feature.Cell) bool { return !slices.Contains(templates[m.order[e]], c) }
			if m.order[e] < len(templates) && !slices.ContainsFunc(templates[f], lacks) {
				implied[d] = append(implied[d], e)
			}
		}
	}
	return implied
}

// Write stores the memory. The trie is not stored: Read builds it again.
func (m *Memory) Write(w *binfmt.Writer) {
	m.Labels.Write(w)
	m.lexicon.Write(w)
	m.index.Write(w)
	w.Uint(m.k - 1)
	w.Uint(len(m.order) - len(m.index.Templates()))
	for d, f := range m.order {
		w.Uint(f)
		w.Uint(int(m.trie.weights[d] - 1))
	}
	m.trie.write(w)
}

// Read is the inverse of Write. The memory is of use only if r.Err() is nil.
func Read(r *binfmt.Reader) *Memory {
	m := &Memory{Labels: labelset.Read(r), lexicon: feature.ReadLexicon(r)}
	m.index = feature.ReadIndex(r, len(m.lexicon.Set().Columns))
	m.k = 1 + r.Below(maxNeighbours)
	width := len(m.index.Templates()) + r.Below(maxHistory+1)
	weights := make([]int32, width)
	for d := range weights {
		m.order = append(m.order, r.Below(width))
		weights[d] = 1 + int32(r.Below(maxWeight))
	}
	if width == 0 {
		r.Fail("no features")
	}
	if in := readInstances(r, width, m.Labels.Len()); r.Err() == nil {
		m.build(in, weights)
	}
	return m
}
