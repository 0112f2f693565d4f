package chain

import (
	"math"
	"slices"
	"sort"

	"github.com/chunkbeam/chunkbeam/internal/base/simd"
	"github.com/chunkbeam/chunkbeam/internal/base/slice"
)

// Search finds the best paths of one sequence, in 16-bit whole numbers. The
// zero Search is ready for Best.
type Search struct {
	t      *Transitions
	scores []int16
	best   []int16 // of any path up to a token and label, less a constant per token
	path   []int32
}

// Best returns the valid path with the highest score by Viterbi's algorithm.
// It takes a row of scores for each of one or more tokens. The next call
// overwrites the path.
func (s *Search) Best(t *Transitions, scores []int16) []int32 {
	w := t.width
	s.t, s.scores = t, slices.Grow(scores, simd.IntVector)
	s.best, s.path = slice.Resize(s.best, len(scores)+simd.IntVector)[:len(scores)], slice.Resize(s.path, len(scores)/w)
	copy(s.best, t.first)
	simd.Add(s.best[:w], scores)
	simd.Viterbi(s.best, s.scores, &t.from.Step, w)
	simd.Backtrack(s.path, s.best, t.into, t.ranks)
	if !s.valid(s.path) {
		s.exact()
	}
	return s.path
}

func (s *Search) valid(path []int32) bool {
	w := s.t.width
	into, lanes, scores, next := s.t.into, s.t.lanes, s.scores, w
	for i := len(path) - 1; i >= 0; i-- {
		lane := int(lanes[path[i]])
		if into[next*w+lane] == never || scores[i*w+lane] == never {
			return false
		}
		next = int(path[i])
	}
	return s.t.first[lanes[next]] != never
}

// exact searches again in 64 bits. In 16, a forbidden step costs only 128, which
// scores of that size can outweigh.
func (s *Search) exact() {
	t, w, n := s.t, s.t.width, len(s.path)
	wide := func(x int16) int64 {
		if x == never {
			return math.MinInt32
		}
		return int64(x)
	}
	best := make([]int64, n*w)
	into := func(i, next int) (top int64, label int) {
		top = math.MinInt64
		for prev, lane := range t.lanes {
			if sum := best[i*w+prev] + wide(t.into[next*w+int(lane)]); sum > top {
				top, label = sum, prev
			}
		}
		return top, label
	}
	for i := range n {
		for j, lane := range t.lanes {
			before := wide(t.first[lane])
			if i > 0 {
				before, _ = into(i-1, j)
			}
			best[i*w+j] = before + wide(s.scores[i*w+int(lane)])
		}
	}
	for i, next := n-1, w; i >= 0; i-- {
		_, next = into(i, next)
		s.path[i] = int32(next)
	}
}

// Path is a label for each token, and the score of that choice.
type Path struct {
	Labels []int32
	Score  float64
}

func (s *Search) score(path []int32) float64 {
	w := s.t.width
	sum, next := int(s.t.first[s.t.lanes[path[0]]]), w
	for i, label := range slices.Backward(path) {
		lane := int(s.t.lanes[label])
		sum += int(s.t.into[next*w+lane]) + int(s.scores[i*w+lane])
		next = int(label)
	}
	return float64(sum) / Unit
}

// detour is the best path that keeps the labels of an earlier one after some
// token, and has another label there.
type detour struct {
	parent       []int32
	token, label int
	loss         int // against the best path
}

// nBest returns up to k paths, after Best. Every path but the best is a detour
// from exactly one better path, at a token before that one's own detour, so
// the time is k × tokens × labels.
func (s *Search) nBest(k int) []Path {
	w := s.t.width
	var paths []Path
	var queue []detour // the best first
	for path, from := slices.Clone(s.path), (detour{token: len(s.path)}); len(paths) < k; {
		if len(paths) == 0 || s.valid(path) {
			paths = append(paths, Path{path, s.score(path)})
			queue = s.detours(queue, path, from, k-len(paths))
		}
		if len(queue) == 0 {
			break
		}
		from, queue = queue[0], queue[1:]
		path = slices.Clone(from.parent)
		path[from.token] = int32(from.label)
		for i := from.token - 1; i >= 0; i-- {
			into, top := s.t.into[int(path[i+1])*w:], math.MinInt
			for prev, lane := range s.t.lanes {
				if sum := int(s.best[i*w+int(lane)]) + int(into[lane]); sum > top {
					top, path[i] = sum, int32(prev)
				}
			}
		}
	}
	return paths
}

// detours adds those of a path to the queue, and keeps the best room of them.
func (s *Search) detours(queue []detour, path []int32, from detour, room int) []detour {
	w := s.t.width
	for i := from.token - 1; i >= 0 && room > 0; i-- {
		next := w
		if i+1 < len(path) {
			next = int(path[i+1])
		}
		into, best, own := s.t.into[next*w:], s.best[i*w:], s.t.lanes[path[i]]
		base := from.loss + int(best[own]) + int(into[own])
		for label, lane := range s.t.lanes {
			loss := base - int(best[lane]) - int(into[lane])
			if len(queue) >= room && loss >= queue[room-1].loss || lane == own || into[lane] == never {
				continue
			}
			at := sort.Search(len(queue), func(q int) bool { return queue[q].loss > loss })
			queue = slices.Insert(queue, at, detour{path, i, label, loss})
			queue = queue[:min(len(queue), room)]
		}
	}
	return queue
}
