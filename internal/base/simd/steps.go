package simd

import (
	"math"
	"slices"
)

// Part is a run of lanes in the row of the next token, and the lanes of the row
// before that lead to it. A step from token to token is a list of parts by rising
// To, each of which overwrites what the one before left past its own lanes. Their
// weights follow one another.
//
// In a block, each of Rows lanes from From on leads to all Lanes, and has a weight
// for each. Rows is even. In a band Rows is 0, and lanes From+k and Other+k lead to
// lane To+k; the weights of the first come first.
//
// A part may reach past the end of a row, by less than a vector.
type Part struct{ To, Lanes, From, Rows, Other int32 }

// The lanes of a part are one vector in a band, and whole vectors up to BlockLanes in a block.
const (
	IntVector   = 16
	FloatVector = 8
	BlockLanes  = 32
)

// Terms returns the number of weights that each lane of the part has.
func (p Part) Terms() int { return int(max(p.Rows, 2)) }

// Source returns the lane that the given term of lane To+k comes from.
func (p Part) Source(term, k int) int {
	switch {
	case p.Rows > 0:
		return int(p.From) + term
	case term == 0:
		return int(p.From) + k
	}
	return int(p.Other) + k
}

// Step is the parts of a step and their weights.
type Step[T int16 | float32] struct {
	Parts   []Part
	Weights []T
}

// Viterbi fills the rows of best after the first, which the caller sets:
//
//	best[t][j] = max_i(best[t-1][i] + weight[i][j]) - max_i(best[t-1][i]) + scores[t][j]
//
// Sums saturate. Both lists need room for a vector past their ends.
func Viterbi(best, scores []int16, step *Step[int16], width int) {
	if size := len(best); size > width {
		viterbi(best[:size+IntVector], scores[:size+IntVector], step.Weights, step.Parts, width)
	}
}

func viterbiGo(best, scores, weights []int16, parts []Part, width int) {
	top := slices.Max(best[:width])
	for at := width; at+width <= len(best)-IntVector; at += width {
		prev, rest, nextTop := best[at-width:], weights, int16(math.MinInt16)
		for _, p := range parts {
			var room [BlockLanes]int32
			most, to := room[:p.Lanes], at+int(p.To)
			for k := range most {
				most[k] = math.MinInt16
			}
			for term := range p.Terms() {
				from, by := p.Source(term, 0), p.Source(term, 1)-p.Source(term, 0)
				for k, weight := range rest[:len(most)] {
					most[k] = max(most[k], int32(prev[from+k*by])+int32(weight))
				}
				rest = rest[len(most):]
			}
			for k, x := range most {
				best[to+k] = saturate(int32(saturate(int32(saturate(x))-int32(top))) + int32(scores[to+k]))
				nextTop = max(nextTop, best[to+k])
			}
		}
		top = nextTop
	}
}

// Backtrack fills path from its end: path[t] is the least label of the lanes i with
// the greatest best[t][i] + into[path[t+1]][i]. into has width+1 rows, and the last
// stands for the end of the sequence. ranks holds ^label for each lane.
func Backtrack(path []int32, best, into, ranks []int16) {
	if width := len(ranks); len(path) > 0 {
		backtrack(path, best[:len(path)*width], into[:(width+1)*width], ranks)
	}
}

func backtrackGo(path []int32, best, into, ranks []int16) {
	width := len(ranks)
	for t, next := len(path)-1, width; t >= 0; t-- {
		row, top := into[next*width:][:width], int32(math.MinInt32)
		for i, x := range best[t*width:][:width] {
			top = max(top, int32(saturate(int32(x)+int32(row[i])))<<16|int32(uint16(ranks[i])))
		}
		next = int(^uint16(top))
		path[t] = int32(next)
	}
}

// fused returns a×b + c as a processor's fused instruction does, but for about one
// case in 2²⁹, where rounding twice moves the last bit.
func fused(a, b, c float32) float32 { return float32(float64(a)*float64(b) + float64(c)) }

// oddsConstants are the least power of two, the number whose addition rounds to a
// whole one, and a polynomial from degree 4 down that is 2^f within 4e-6 for |f| ≤ ½.
var oddsConstants = [...]float32{-44, 3 << 22, 9.582853e-3, 5.590643e-2, 0.24024099, 0.6931242, 1}

// Odds sets each row of dst to 2^((score - top) × unit), where top is the greatest
// of the row's scores. No result is less than 2^-44. The rows of dst lie a vector apart.
func Odds(dst []float32, scores []int16, width int, unit float32) {
	if n := len(scores) / width; n > 0 {
		odds(dst[:n*(width+FloatVector)], scores[:n*width], width, unit)
	}
}

func oddsGo(dst []float32, scores []int16, width int, unit float32) {
	c := &oddsConstants
	for ; len(scores) > 0; dst, scores = dst[width+FloatVector:], scores[width:] {
		top := int32(slices.Max(scores[:width]))
		for j, score := range scores[:width] {
			x := max(float32(float32(int32(score)-top)*unit), c[0])
			rounded := x + c[1]
			f, p := x-(rounded-c[1]), c[2]
			for _, k := range c[3:] {
				p = fused(p, f, k)
			}
			dst[j] = math.Float32frombits(math.Float32bits(p) + math.Float32bits(rounded)<<23)
		}
	}
}

// Pass is one direction of the forward-backward algorithm.
type Pass struct {
	Step[float32]
	// Rows has a row for each token, and Scales the power of two that it was multiplied by.
	Rows, Scales []float32

	token, by int
	scale     float32
}

// Sweep fills the rows of forward after the first and those of backward before
// the last. The caller sets those two, with numbers near 1 at most. With u the
// token before t or after it,
//
//	Rows[t][j] = max(Scales[t] × Σ_i Rows[u][i] weight[i][j], floor) × odds[t][j]
//
// The passes take turns, so that each fills the other's waits. Rows are laid out as Odds leaves them.
func Sweep(forward, backward *Pass, odds []float32, width int) {
	stride := width + FloatVector
	n := len(odds) / stride
	for _, p := range [...]*Pass{forward, backward} {
		p.Rows, p.Scales, p.scale = p.Rows[:len(odds)], p.Scales[:n], 1
	}
	forward.token, forward.by, backward.token, backward.by = 0, 1, n-1, -1
	if n > 1 {
		sweep(forward, backward, odds, stride, 2*(n-1))
	}
}

func sweepGo(p, other *Pass, odds []float32, stride, steps int) {
	for ; steps > 0; p, other, steps = other, p, steps-1 {
		prev, rest := p.Rows[p.token*stride:], p.Weights
		p.token += p.by
		var top float32
		for _, part := range p.Parts {
			var sums [2][BlockLanes]float32 // the even and the odd terms
			lanes, to := int(part.Lanes), p.token*stride+int(part.To)
			for term := range part.Terms() {
				from, by, sum := part.Source(term, 0), part.Source(term, 1)-part.Source(term, 0), sums[term%2][:lanes]
				for k, weight := range rest[:lanes] {
					sum[k] = fused(prev[from+k*by], weight, sum[k])
				}
				rest = rest[lanes:]
			}
			for k := range lanes {
				p.Rows[to+k] = max(float32((sums[0][k]+sums[1][k])*p.scale), floor) * odds[to+k]
				top = max(top, p.Rows[to+k])
			}
		}
		const exponent, oneSquared = 0x7F800000, 0x7F000000
		p.Scales[p.token], p.scale = p.scale, math.Float32frombits(oneSquared-math.Float32bits(top)&exponent)
	}
}
