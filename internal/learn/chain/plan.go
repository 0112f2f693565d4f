package chain

import (
	"cmp"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/simd"
)

// Most pairs of labels cannot follow each other. Under BIOES, I and E come only
// after the B and I of their own class. With the labels in the order I, B, S and O, E,
// the allowed steps are therefore one block and two bands, a third of the square:
//
//	      I  B  S  E
//	   I  \        \
//	   B  \        \
//	   S     #  #
//	   E     #  #

// graph says whether one label, or lane, may follow another.
type graph func(prev, next int) bool

func (g graph) reversed() graph { return func(prev, next int) bool { return g(next, prev) } }

// before lists the first n nodes that lead to one.
func (g graph) before(next, n int) (list []int) {
	for prev := range n {
		if g(prev, next) {
			list = append(list, prev)
		}
	}
	return list
}

// bandOrder returns n labels in the order above, which it finds from the steps alone.
func bandOrder(allowed graph, n int) []int {
	const inner, first, whole, last = 0, 1, 2, 3
	before, after, order := make([][]int, n), make([][]int, n), make([]int, n)
	for label := range n {
		before[label], after[label], order[label] = allowed.before(label, n), allowed.reversed().before(label, n), label
	}
	place := func(label int) int {
		switch led, leading := len(before[label]) <= 2, len(after[label]) <= 2; {
		case led && leading:
			return inner
		case leading:
			return first
		case led:
			return last
		}
		return whole
	}
	// A class is known by its last label. Those without an inner one go to the end.
	class := func(label int) int {
		if at := slices.IndexFunc(after[label], func(l int) bool { return place(l) == last }); at >= 0 && place(label) < whole {
			label = after[label][at]
		}
		return label - n*min(len(before[label]), 2)
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Or(place(a)-place(b), class(a)-class(b)) })
	return order
}

// planStep covers the allowed steps among n lanes with parts for vectors of the
// given size: with bands where it can, unless blocks alone cost less.
func planStep(allowed graph, n, vector int) []simd.Part {
	sources := make([][]int, n)
	for lane := range sources {
		sources[lane] = allowed.before(lane, n)
	}
	banded, plain := cover(sources, vector, 2), cover(sources, vector, -1)
	if cost(banded, vector) < cost(plain, vector) {
		return banded
	}
	return plain
}

// cover puts the lanes with up to few sources in bands, and the others in blocks.
func cover(sources [][]int, vector, few int) (parts []simd.Part) {
	for to := 0; to < len(sources); {
		var part simd.Part
		var lanes int
		if len(sources[to]) <= few {
			part, lanes = band(sources, to, vector)
		} else {
			part, lanes = block(sources, to, vector, few)
		}
		parts, to = append(parts, part), to+lanes
	}
	return parts
}

// band takes the lanes from to on whose sources lie as far from them as those of the first do.
func band(sources [][]int, to, vector int) (part simd.Part, lanes int) {
	from, other := 0, 0
	if own := sources[to]; len(own) > 0 {
		from, other = own[0], own[len(own)-1]
	}
	isOff := func(source int) bool { return source != from+lanes && source != other+lanes }
	for lanes < vector && to+lanes < len(sources) && !slices.ContainsFunc(sources[to+lanes], isOff) {
		lanes++
	}
	return simd.Part{To: int32(to), Lanes: int32(vector), From: int32(from), Other: int32(other)}, lanes
}

// block takes the lanes from to on that have more than few sources.
func block(sources [][]int, to, vector, few int) (part simd.Part, lanes int) {
	from, end := len(sources)-1, 1
	for ; lanes < simd.BlockLanes && to+lanes < len(sources) && len(sources[to+lanes]) > few; lanes++ {
		if own := sources[to+lanes]; len(own) > 0 {
			from, end = min(from, own[0]), max(end, own[len(own)-1]+1)
		}
	}
	from = min(from, end-1)
	if (end-from)%2 != 0 && from > 0 {
		from--
	}
	return simd.Part{To: int32(to), Lanes: int32(roundUp(lanes, vector)), From: int32(from), Rows: int32(roundUp(end-from, 2))}, lanes
}

func roundUp(n, multiple int) int { return (n + multiple - 1) / multiple * multiple }

// cost is about the number of vector products in a step.
func cost(parts []simd.Part, vector int) (products int) {
	const overhead = 5
	for _, p := range parts {
		products += (p.Terms()+overhead)*int(p.Lanes)/vector + overhead
	}
	return products
}

// plannedStep is a step that knows which transition each of its weights is.
type plannedStep[T int16 | float32] struct {
	simd.Step[T]
	cells []int32 // -1 for none
}

// newPlannedStep plans a step among n lanes. cell returns -1 for a step that is not allowed.
func newPlannedStep[T int16 | float32](cell func(prev, next int) int, n, vector int) (s plannedStep[T]) {
	s.Parts = planStep(func(prev, next int) bool { return cell(prev, next) >= 0 }, n, vector)
	for i, p := range s.Parts {
		end := n
		if i+1 < len(s.Parts) {
			end = int(s.Parts[i+1].To)
		}
		for term := range p.Terms() {
			isRepeat := term == 1 && p.Rows == 0 && p.From == p.Other
			for k := range int(p.Lanes) {
				at := -1
				if prev, next := p.Source(term, k), int(p.To)+k; prev < n && next < end && !isRepeat {
					at = cell(prev, next)
				}
				s.cells = append(s.cells, int32(at))
			}
		}
	}
	s.Weights = make([]T, len(s.cells))
	return s
}

// fill takes the weights from a list by cell, and none where there is no transition.
func (s *plannedStep[T]) fill(byCell []T, none T) {
	for i, cell := range s.cells {
		if s.Weights[i] = none; cell >= 0 {
			s.Weights[i] = byCell[cell]
		}
	}
}
