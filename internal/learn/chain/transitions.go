package chain

import (
	"math"

	"github.com/chunkbeam/chunkbeam/internal/base/simd"
)

const (
	// Unit is the whole number that stands for a weight of 1 in a decoder.
	Unit = 256
	// never is the weight of a step that is not allowed.
	never = math.MinInt16
	// maxTransition bounds a transition's weight, to keep sums of its
	// exponential within float32.
	maxTransition = 20
)

// Narrow rounds a weight or score to a whole number of 1/Unit.
func Narrow(w float32) int16 {
	const round = 3 << 22 // a float32 of this size has no fraction
	return int16(max(min(float32(w*Unit)+round-round, math.MaxInt16), -math.MaxInt16))
}

// Transitions holds the weights of the steps from label to label. They form a
// row for each label before, a row for the first label and one for the last.
type Transitions struct {
	labels, width int
	allowed       []bool
	weights       []float32

	// The exponentials of the weights, or 0, and the transpose of their pairs.
	odds, oddsInto []float32
	// The narrow weights in the forms that simd.Viterbi and simd.Backtrack take.
	first, from, into []int16
}

// NewTransitions returns transitions of weight zero.
func NewTransitions(labels int, allowed func(prev, next int32) bool) *Transitions {
	width := simd.Width(labels)
	size := (labels + 2) * width
	t := &Transitions{
		labels: labels, width: width,
		allowed: make([]bool, size), weights: make([]float32, size),
		odds: make([]float32, size), oddsInto: make([]float32, labels*width),
		first: forbidden(width), from: forbidden(width * width), into: forbidden((width + 1) * width),
	}
	t.each(func(prev, next int32) { t.allowed[t.Cell(prev, next)] = allowed(prev, next) })
	t.Update(func(int, float32) float32 { return 0 })
	return t
}

func forbidden(n int) []int16 {
	row := make([]int16, n)
	for i := range row {
		row[i] = never
	}
	return row
}

// each visits every step, allowed or not, in the order of a model file.
func (t *Transitions) each(visit func(prev, next int32)) {
	for prev := int32(Boundary); int(prev) < t.labels; prev++ {
		for next := int32(Boundary); int(next) < t.labels; next++ {
			if prev != Boundary || next != Boundary {
				visit(prev, next)
			}
		}
	}
}

// Width returns the width of a row of scores.
func (t *Transitions) Width() int { return t.width }

// Len returns the number of cells.
func (t *Transitions) Len() int { return len(t.weights) }

// Cell returns where the weight of a step is, and so where its gradient goes.
func (t *Transitions) Cell(prev, next int32) int {
	switch {
	case prev == Boundary:
		return t.labels*t.width + int(next)
	case next == Boundary:
		return (t.labels+1)*t.width + int(prev)
	}
	return int(prev)*t.width + int(next)
}

// Update replaces the weight of each allowed step.
func (t *Transitions) Update(change func(cell int, weight float32) float32) {
	for row := range t.labels + 2 {
		for j := range t.labels {
			cell := row*t.width + j
			if !t.allowed[cell] {
				continue
			}
			w := max(min(change(cell, t.weights[cell]), maxTransition), -maxTransition)
			t.weights[cell], t.odds[cell] = w, float32(math.Exp(float64(w)))
			switch whole := Narrow(w); row {
			case t.labels:
				t.first[j] = whole
			case t.labels + 1:
				t.into[t.width*t.width+j] = whole
			default:
				t.oddsInto[j*t.width+row] = t.odds[cell]
				t.from[cell], t.into[j*t.width+row] = whole, whole
			}
		}
	}
}

// Charge adds amount to the gradient of each score and step on a path, and
// returns the sum of the weights of its steps.
func (t *Transitions) Charge(path []int32, amount float32, rows, steps []float32) (weight float64) {
	prev := int32(Boundary)
	for i := range len(path) + 1 {
		next := int32(Boundary)
		if i < len(path) {
			next = path[i]
			rows[i*t.width+int(next)] += amount
		}
		cell := t.Cell(prev, next)
		steps[cell] += amount
		weight += float64(t.weights[cell])
		prev = next
	}
	return weight
}

// PathScore returns the sum of the scores of a path's labels, without its steps.
func (t *Transitions) PathScore(path []int32, rows []float32) (score float64) {
	for i, label := range path {
		score += float64(rows[i*t.width+int(label)])
	}
	return score
}
