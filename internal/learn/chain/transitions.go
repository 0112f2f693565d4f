package chain

import (
	"math"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/simd"
	"github.com/chunkbeam/chunkbeam/internal/base/slice"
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

	// A row of scores has each label in its lane. The rest is laid out by lanes:
	// the narrow weights as simd.Viterbi and simd.Backtrack take them, and the
	// odds of the first and the last label.
	lanes               []int32
	ranks               []int16
	narrow              []int16 // by cell
	from                plannedStep[int16]
	first, into         []int16
	firstOdds, lastOdds []float32
}

// NewTransitions returns transitions of weight zero, for rows of scores in the order of the labels.
func NewTransitions(labels int, allowed func(prev, next int32) bool) *Transitions {
	width := simd.Width(labels)
	size := (labels + 2) * width
	t := &Transitions{
		labels: labels, width: width,
		allowed: make([]bool, size), weights: make([]float32, size),
		odds: make([]float32, size), oddsInto: make([]float32, labels*width),
		narrow: make([]int16, size),
	}
	t.each(func(prev, next int32) { t.allowed[t.Cell(prev, next)] = allowed(prev, next) })
	t.arrange(slice.Indexes(labels))
	return t
}

// arrange gives the lanes to the labels in the given order.
func (t *Transitions) arrange(order []int) {
	w := t.width
	t.lanes, t.ranks = make([]int32, t.labels), make([]int16, w)
	for lane := range t.ranks {
		t.ranks[lane] = ^int16(lane)
		if lane < t.labels {
			t.lanes[order[lane]], t.ranks[lane] = int32(lane), ^int16(order[lane])
		}
	}
	t.from = newPlannedStep[int16](t.laneCell, t.labels, simd.IntVector)
	t.first, t.into = slices.Repeat([]int16{never}, w), slices.Repeat([]int16{never}, (w+1)*w)
	t.firstOdds, t.lastOdds = make([]float32, w), make([]float32, w)
	t.Update(func(_ int, weight float32) float32 { return weight })
}

// arrangeInBands puts the labels in the order in which decoding is quickest.
func (t *Transitions) arrangeInBands() {
	t.arrange(bandOrder(func(prev, next int) bool { return t.allowed[prev*t.width+next] }, t.labels))
}

// laneCell returns the cell of the step between two lanes, or -1 if it is not allowed.
func (t *Transitions) laneCell(prev, next int) int {
	if cell := int(^t.ranks[prev])*t.width + int(^t.ranks[next]); t.allowed[cell] {
		return cell
	}
	return -1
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
			odds, whole := float32(math.Exp(float64(w))), Narrow(w)
			t.weights[cell], t.odds[cell], t.narrow[cell] = w, odds, whole
			switch lane := int(t.lanes[j]); row {
			case t.labels:
				t.first[lane], t.firstOdds[lane] = whole, odds
			case t.labels + 1:
				t.into[t.width*t.width+lane], t.lastOdds[lane] = whole, odds
			default:
				t.oddsInto[j*t.width+row], t.into[j*t.width+int(t.lanes[row])] = odds, whole
			}
		}
	}
	t.from.fill(t.narrow, never)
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
