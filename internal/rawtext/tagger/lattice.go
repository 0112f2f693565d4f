package tagger

import (
	"math"
	"slices"
)

// transitions scores pairs of classes. Class number edge stands for both ends
// of a sentence.
type transitions struct {
	edge    int32
	scores  []float32 // at to*(edge+1) + from
	factors []float64 // exp of each score
}

func newTransitions(classes int, score func(from, to int) float64) *transitions {
	t := &transitions{edge: int32(classes)}
	for to := range classes + 1 {
		for from := range classes + 1 {
			s := score(from, to)
			t.scores, t.factors = append(t.scores, float32(s)), append(t.factors, math.Exp(s))
		}
	}
	return t
}

// lattice holds the classes that each word may have. A tag dictionary and a
// beam leave few, so a step costs a few additions and not classes squared.
type lattice struct {
	nodes []node
	// starts holds the first node of each column: the edge, the words, the edge.
	starts []int
	alphas []float64
}

type node struct {
	class       int32
	score, best float32
	back        int32
}

func (l *lattice) reset(t *transitions) {
	l.nodes, l.starts = append(l.nodes[:0], node{class: t.edge}), append(l.starts[:0], 0, 1)
}

// add appends a column with the classes that score within beam of the best.
func (l *lattice) add(classes []int32, scores []float32, beam float32) {
	best := 0
	for k, s := range scores {
		if s > scores[best] {
			best = k
		}
	}
	for k, s := range scores {
		if s -= scores[best]; s >= -beam || k == best {
			l.nodes = append(l.nodes, node{class: classes[k], score: s})
		}
	}
	l.starts = append(l.starts, len(l.nodes))
}

// viterbi closes the lattice, appends the best class of each word, and returns
// that path's score.
func (l *lattice) viterbi(dst []int32, t *transitions) ([]int32, float64) {
	l.nodes = append(l.nodes, node{class: t.edge})
	l.starts = append(l.starts, len(l.nodes))
	var total float64
	for c := 1; c+1 < len(l.starts); c++ {
		before, column := l.nodes[l.starts[c-1]:l.starts[c]], l.nodes[l.starts[c]:l.starts[c+1]]
		for k := range column {
			n := &column[k]
			row := t.scores[n.class*(t.edge+1):]
			best, back := before[0].best+row[before[0].class], 0
			for j := 1; j < len(before); j++ {
				if s := before[j].best + row[before[j].class]; s > best {
					best, back = s, j
				}
			}
			n.best, n.back = best+n.score, int32(l.starts[c-1]+back)
		}
		shift := column[0].best // keeps float32 exact enough in a long sentence
		for k := range column {
			column[k].best -= shift
		}
		total += float64(shift)
	}
	from := len(dst)
	for at := l.nodes[len(l.nodes)-1].back; at > 0; at = l.nodes[at].back {
		dst = append(dst, l.nodes[at].class)
	}
	slices.Reverse(dst[from:])
	return dst, total
}

// logSum returns the log of the summed weight of all paths of a closed lattice.
func (l *lattice) logSum(t *transitions) float64 {
	l.alphas = append(l.alphas[:0], 1)
	var total float64
	for c := 1; c+1 < len(l.starts); c++ {
		var sum float64
		for _, n := range l.nodes[l.starts[c]:l.starts[c+1]] {
			row := t.factors[n.class*(t.edge+1):]
			var alpha float64
			for j := l.starts[c-1]; j < l.starts[c]; j++ {
				alpha += float64(l.alphas[j] * row[l.nodes[j].class])
			}
			if n.score != 0 {
				alpha *= math.Exp(float64(n.score))
			}
			l.alphas, sum = append(l.alphas, alpha), sum+alpha
		}
		if sum < 1e-30 || sum > 1e30 {
			for j := l.starts[c]; j < len(l.alphas); j++ {
				l.alphas[j] /= sum
			}
			total += math.Log(sum)
		}
	}
	return total + math.Log(l.alphas[len(l.alphas)-1])
}
