package chain

import (
	"math"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/binfmt"
	"github.com/chunkbeam/chunkbeam/internal/learn/feature"
)

// Model is a trained chain, with its weights rounded to multiples of 1/Unit.
// It is immutable.
type Model struct {
	index *feature.Index
	// weights holds those that are not zero, feature after feature. The ones of
	// feature id lie from bounds[id] to bounds[id+1].
	weights []Weight
	bounds  []int32
	steps   *Transitions
	// What decoders share.
	table *table
	odds  *oddsSteps
}

// prepare lays the weights out for decoding.
func (m *Model) prepare(derived []feature.Derived) (err error) {
	m.steps.arrangeInBands()
	m.odds = newOddsSteps(m.steps)
	m.table, err = newTable(m, derived)
	return err
}

// Columns lists the columns that a decoder reads at every token. It reads a
// derived one that is not among them only where that one's source is Unknown.
func (m *Model) Columns() (columns []int) {
	for _, s := range m.table.shapes {
		for _, cell := range s.cells {
			columns = append(columns, cell.Column)
		}
	}
	return columns
}

// Weight is what a feature adds to the score of a label, in multiples of 1/Unit.
type Weight struct{ Label, Value int16 }

// Labels returns the number of labels.
func (m *Model) Labels() int { return m.steps.labels }

// Index returns the features that have weights. The caller must not add any.
func (m *Model) Index() *feature.Index { return m.index }

// Weights returns the weights of a feature that are not zero.
func (m *Model) Weights(id int32) []Weight { return m.weights[m.bounds[id]:m.bounds[id+1]] }

// Transition returns the weight of a step, which is 0 if it is not allowed.
func (m *Model) Transition(prev, next int32) float64 {
	return float64(m.steps.weights[m.steps.Cell(prev, next)])
}

// Write stores the model, but for Spec.Derived.
func (m *Model) Write(w *binfmt.Writer) {
	w.Uint(m.Labels() - 1)
	m.steps.each(func(prev, next int32) {
		if cell := m.steps.Cell(prev, next); m.steps.allowed[cell] {
			w.Int(int(Narrow(m.steps.weights[cell])))
		} else {
			w.Int(never)
		}
	})
	m.index.Write(w)
	for id := range int32(m.index.Len()) {
		w.Uint(len(m.Weights(id)))
		for _, weight := range m.Weights(id) {
			w.Uint(int(weight.Label))
			w.Int(int(weight.Value))
		}
	}
}

// Read is the inverse of Write, for grids with that many columns. It returns
// nil if r.Err() is not.
func Read(r *binfmt.Reader, columns int, derived []feature.Derived) *Model {
	labels := 1 + r.Below(MaxLabels)
	m := &Model{bounds: []int32{0}, steps: readTransitions(r, labels)}
	m.index = feature.ReadIndex(r, columns)
	const usualWeights = 4
	m.bounds, m.weights = slices.Grow(m.bounds, m.index.Len()), make([]Weight, 0, usualWeights*m.index.Len())
	for range m.index.Len() {
		for range r.Below(labels + 1) {
			m.weights = append(m.weights, Weight{int16(r.Below(labels)), int16(r.Int(-math.MaxInt16, math.MaxInt16))})
		}
		m.bounds = append(m.bounds, int32(len(m.weights)))
	}
	if r.Err() != nil {
		return nil
	}
	if err := m.prepare(derived); err != nil {
		r.Fail(err.Error())
		return nil
	}
	return m
}

// readTransitions leaves it to prepare to work out what follows from the weights.
func readTransitions(r *binfmt.Reader, labels int) *Transitions {
	var stored []int // NewTransitions asks about the steps in the order of the file
	t := NewTransitions(labels, func(_, _ int32) bool {
		stored = append(stored, r.Int(never, math.MaxInt16))
		return stored[len(stored)-1] != never
	})
	t.each(func(prev, next int32) {
		if cell := t.Cell(prev, next); t.allowed[cell] {
			t.weights[cell] = float32(stored[0]) / Unit
		}
		stored = stored[1:]
	})
	return t
}
