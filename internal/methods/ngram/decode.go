package ngram

import (
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/learn/toplayer"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// NewChunker implements method.Model.
func (m *model) NewChunker(confidence bool) method.Chunker {
	return &chunker{model: m, confidence: confidence}
}

// node is a state that the automaton can be in after a word. A 4-gram model
// has at most three for each word.
type node struct {
	state int32
	// from is the node before on the best path, doubled, plus 1 across a cut.
	from int32
	// best and all are the probabilities of the best path here, and of all.
	best, all float64
	// The next word is reached without a cut, or with one.
	join, cut move
	// rest sums all paths from here to the end; restOfChunk only those that
	// first finish the best path's current chunk.
	rest, restOfChunk float64
}

type span struct {
	start     int32
	posterior float64
}

type chunker struct {
	*model
	confidence bool
	ids        []int32
	nodes      []node
	columns    []int32 // the nodes of word i are nodes[columns[i]:columns[i+1]]
	spans      []span  // the last chunk first
	recent     labelCache
}

// Chunk is exact over all placements of +, in time linear in the sentence.
func (c *chunker) Chunk(dst []schemas.Chunk, clause method.Clause) ([]schemas.Chunk, bool) {
	_, tags := clause.Bare()
	if len(tags) == 0 {
		return dst, true
	}
	c.ids = c.Number(c.ids[:0], tags)
	c.forward()
	c.trace()
	if c.confidence {
		c.backward()
	}
	for i, s := range slices.Backward(c.spans) {
		end := int32(len(tags))
		if i > 0 {
			end = c.spans[i-1].start
		}
		piece := toplayer.Piece{End: end, Label: c.labeller.label(&c.recent, c.ids, s.start, end)}
		dst = c.AppendChunk(dst, tags, s.start, piece, s.posterior)
	}
	return dst, true
}

func (c *chunker) column(word int) []node { return c.nodes[c.columns[word]:c.columns[word+1]] }

// forward builds the lattice, with the Viterbi and forward recurrences:
// best is the maximum, and all the sum, over the moves into a node.
func (c *chunker) forward() {
	a := c.automaton
	nodes := append(c.nodes[:0], node{state: a.step(a.start, c.ids[0]).to, best: 1, all: 1})
	c.columns = append(c.columns[:0], 0, 1)
	low, high := 0, 1
	for word, tag := range c.ids[1:] {
		nodes = slices.Grow(nodes, 2*(high-low))
		nodes = nodes[:cap(nodes)]
		end := high
		for i := low; i < high; i++ {
			n := &nodes[i]
			sign := a.cut[n.state]
			join, cut := a.step(n.state, tag), a.step(sign.to, tag)
			cut.p = max(cut.p*sign.p, least)

			k := high
			for k < end && nodes[k].state != join.to {
				k++
			}
			nodes[k].reach(k == end, join, n, int32(2*i))
			n.join, end = move{int32(k), join.p}, max(end, k+1)

			for k = high; k < end && nodes[k].state != cut.to; {
				k++
			}
			nodes[k].reach(k == end, cut, n, int32(2*i+1))
			n.cut, end = move{int32(k), cut.p}, max(end, k+1)
		}
		nodes, low, high = nodes[:end], high, end
		c.columns = append(c.columns, int32(end))
		if (word+1)%rescaleEvery == 0 {
			rescale(nodes[low:high])
		}
	}
	c.nodes = nodes
}

// reach takes a move from another node into n, which may be fresh.
func (n *node) reach(fresh bool, m move, before *node, from int32) {
	best, all := before.best*float64(m.p), before.all*float64(m.p)
	if fresh {
		n.state, n.from, n.best, n.all = m.to, from, best, all
		return
	}
	n.all += all
	if best > n.best {
		n.best, n.from = best, from
	}
}

// rescaleEvery words, each of probability least or more, cannot underflow.
const rescaleEvery = 8

func rescale(column []node) {
	var best, all float64
	for i := range column {
		best, all = max(best, column[i].best), all+column[i].all
	}
	for i := range column {
		column[i].best /= best
		column[i].all /= all
	}
}

// trace follows the best path back from the end, into c.spans.
func (c *chunker) trace() {
	last := len(c.ids) - 1
	at, best := c.columns[last], 0.0
	for i := at; i < c.columns[last+1]; i++ {
		n := &c.nodes[i]
		n.rest = float64(c.automaton.close[n.state].p)
		n.restOfChunk = n.rest
		if n.best*n.rest > best {
			at, best = i, n.best*n.rest
		}
	}
	c.spans = c.spans[:0]
	for word := last; word > 0; word-- {
		from := c.nodes[at].from
		at = from >> 1
		if from&1 == 1 {
			c.spans = append(c.spans, span{start: int32(word)})
		}
	}
	c.spans = append(c.spans, span{})
}

// backward gives each span the share of all paths that cut before and after
// it and nowhere within it.
func (c *chunker) backward() {
	nodes, spans := c.nodes, c.spans
	for word := len(c.ids) - 2; word >= 0; word-- {
		column := c.column(word)
		ends := int32(word+1) == spans[0].start
		var with, total float64
		for i := range column {
			n := &column[i]
			joined, afterCut := &nodes[n.join.to], &nodes[n.cut.to]
			cutRest := float64(n.cut.p) * afterCut.rest
			n.rest = float64(n.join.p)*joined.rest + cutRest
			total += n.all * n.rest
			if ends {
				with += n.all * float64(n.cut.p) * afterCut.restOfChunk
				n.restOfChunk = cutRest
			} else {
				n.restOfChunk = float64(n.join.p) * joined.restOfChunk
			}
		}
		if ends {
			spans[0].posterior, spans = ratio(with, total), spans[1:]
		}
		if word%rescaleEvery == 0 && total > 0 {
			for i := range column {
				column[i].rest /= total
				column[i].restOfChunk /= total
			}
		}
	}
	spans[0].posterior = ratio(nodes[0].restOfChunk, nodes[0].rest)
}

// ratio is a part's share of a whole, or 0 if the sums have left the range of
// floating point.
func ratio(part, whole float64) float64 {
	if r := part / whole; r > 0 {
		return min(r, 1)
	}
	return 0
}
