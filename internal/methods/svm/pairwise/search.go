package pairwise

import (
	"math"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/learn/feature"
	"github.com/chunkbeam/chunkbeam/internal/learn/labelset"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// step is the last label of a path through the tokens so far.
type step struct {
	before int32 // an index in chunker.steps, or -1
	// history holds the path's labels plus one, the last first, as far as the kernel sees.
	history [maxHistory]int32
	// lost sums the votes that the path's labels did not get.
	lost float32
	// closest is the last label's least margin over another.
	closest float32
}

func (s *step) label() int32 { return s.history[0] - 1 }

type chunker struct {
	*model
	reader *feature.Reader
	steps  []step

	inputs, ids, path             []int32
	keys                          []uint64
	fixed, margins, lost, closest []float32
	chances                       []float64
}

func (m *model) NewChunker(bool) method.Chunker { return m.newChunker() }

func (m *model) newChunker() *chunker {
	return &chunker{
		model: m, reader: m.lexicon.NewReader(), inputs: make([]int32, m.kernel.inputs()),
		fixed: make([]float32, m.weights.width), margins: make([]float32, m.weights.width),
		lost: make([]float32, m.labels.Len()), closest: make([]float32, m.labels.Len()),
	}
}

// oddsPerMargin turns a label's least margin into the log-odds that it is right.
const oddsPerMargin = 4

func (c *chunker) Chunk(dst []schemas.Chunk, clause method.Clause) ([]schemas.Chunk, bool) {
	c.search(clause)
	first := len(dst)
	dst = c.labels.Decode(dst, c.path, clause.Tags)
	labelset.Rate(dst[first:], c.chances)
	return dst, true
}

// search finds the path that loses the fewest votes, and the chance of each of its labels.
func (c *chunker) search(clause method.Clause) {
	grid, n := c.reader.Read(clause.Words, clause.Tags), clause.Len
	c.steps = append(c.steps[:0], step{before: -1})
	lo := 0 // the paths up to the last token are steps[lo:]
	for token := range n {
		c.load(grid, token)
		hi := len(c.steps)
		for before := lo; before < hi; before++ {
			if len(c.steps) > hi && c.steps[before].lost > c.steps[hi].lost+hopeless {
				break
			}
			c.vote(&c.steps[before].history)
			c.extend(before, hi, token == n-1)
		}
		lo = hi
	}
	c.path, c.chances = slices.Grow(c.path[:0], n)[:n], slices.Grow(c.chances[:0], n)[:n]
	for token, s := n-1, &c.steps[lo]; token >= 0; token, s = token-1, &c.steps[s.before] {
		c.path[token], c.chances[token] = s.label(), 1/(1+math.Exp(-oddsPerMargin*float64(s.closest)))
	}
}

// hopeless is by how many votes a path may trail the best longer one, and still be continued.
const hopeless = 2

// load sums the weights of the features that do not depend on labels.
func (c *chunker) load(grid *feature.Grid, token int) {
	c.fillCells(c.inputs, grid, token)
	c.keys = c.kernel.features(append(c.keys[:0], biasKey), c.inputs, 0, c.kernel.cells)
	c.ids = c.weights.sum(c.fixed, c.keys, c.ids)
}

// vote lets every machine vote on the loaded token after some labels. A machine
// has one vote, which it splits between its labels if the margin is under ½.
func (c *chunker) vote(history *[maxHistory]int32) {
	copy(c.inputs[c.kernel.cells:], history[:])
	c.keys = c.kernel.features(c.keys[:0], c.inputs, c.kernel.cells, c.kernel.inputs())
	c.ids = c.weights.sum(c.margins, c.keys, c.ids)
	machine := 0
	for b := range c.lost {
		lost, closest := float32(0), float32(math.MaxFloat32)
		for a := range b {
			margin := c.margins[machine] + c.fixed[machine]
			c.margins[machine] = margin
			machine++
			vote := min(max(margin+0.5, 0), 1)
			c.lost[a], c.closest[a] = c.lost[a]+vote, min(c.closest[a], -margin)
			lost, closest = lost+(1-vote), min(closest, margin)
		}
		c.lost[b], c.closest[b] = lost, closest
	}
}

// extend adds the continuations of a path to the best paths, which start at
// steps[from] in order. Of two whose last labels are alike, only the better stays.
func (c *chunker) extend(before, from int, last bool) {
	path := c.steps[before]
	for label := range int32(len(c.lost)) {
		s := step{before: int32(before), lost: path.lost + c.lost[label], closest: c.closest[label]}
		if full := len(c.steps)-from == c.paths; full && s.lost >= c.steps[len(c.steps)-1].lost {
			continue
		}
		if !c.labels.Allowed(path.label(), label) || last && !c.labels.Allowed(label, -1) {
			s.lost += forbidden
		}
		s.history[0] = label + 1
		copy(s.history[1:max(c.kernel.history, 1)], path.history[:])
		if i := slices.IndexFunc(c.steps[from:], func(t step) bool { return t.history == s.history }); i >= 0 {
			if c.steps[from+i].lost <= s.lost {
				continue
			}
			c.steps = slices.Delete(c.steps, from+i, from+i+1)
		}
		at := len(c.steps)
		for at > from && c.steps[at-1].lost > s.lost {
			at--
		}
		c.steps = slices.Insert(c.steps, at, s)
		c.steps = c.steps[:min(len(c.steps), from+c.paths)]
	}
}

// forbidden is what a path loses for a label that may not stand where it does:
// more than any label can lose in a vote. A ban could leave the search no path.
const forbidden = labelset.MaxLen
