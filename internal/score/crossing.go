package score

import (
	"math"

	"github.com/chunkbeam/chunkbeam/internal/corpus/tree"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// nesting tells in constant time whether a span crosses any of a set of
// brackets that do not cross each other. It holds, for each position, the
// innermost bracket that has the position strictly inside: if a span leaves
// any bracket around one of its ends, it leaves that one.
type nesting struct {
	inner, open []extent
}

type extent struct{ start, end int }

// reset takes brackets in the order in which they open, within [0, end].
func (n *nesting) reset(brackets []schemas.Chunk, end int) {
	n.inner, n.open = n.inner[:0], append(n.open[:0], extent{-1, math.MaxInt})
	for position := 0; position <= end; position++ {
		for n.open[len(n.open)-1].end <= position {
			n.open = n.open[:len(n.open)-1]
		}
		n.inner = append(n.inner, n.open[len(n.open)-1])
		for ; len(brackets) > 0 && brackets[0].Start == position; brackets = brackets[1:] {
			n.open = append(n.open, extent{position, brackets[0].End})
		}
	}
}

func (n *nesting) crosses(c schemas.Chunk) bool {
	return n.inner[c.Start].end < c.End || n.inner[c.End].start > c.Start
}

// uncrossed counts the spans that cross no bracket.
func (n *nesting) uncrossed(spans []schemas.Chunk) int64 {
	var count int64
	for _, c := range spans {
		if !n.crosses(c) {
			count++
		}
	}
	return count
}

// appendBrackets appends the phrases of the tree, the root and one-word
// phrases included but wrappers not, or the chunks if there is no tree.
func (s *side) appendBrackets(dst []schemas.Chunk) []schemas.Chunk {
	if s.root == nil {
		return append(dst, s.spans...)
	}
	s.root.Walk(func(n *tree.Node) {
		if n.IsLeaf() {
			return
		}
		unlabelledPhrase := n.Label == "" && (len(n.Children) > 1 || n.Children[0].IsLeaf())
		if unlabelledPhrase || !tree.IsWrapper(n.Label) {
			dst = append(dst, schemas.Chunk{Start: s.at[n.Start], End: s.at[n.End]})
		}
	})
	return dst
}

// crossingCounts are the sums behind Crossing.
type crossingCounts struct {
	sentences, correctSentences, goldTrees int64
	chunks, correctChunks                  int64
	oneWord, correctLonger                 int64
	phrases, correctPhrases                int64
	goldPhrases, correctGoldPhrases        int64
}

func (c *crossingCounts) add(d crossingCounts) {
	c.sentences += d.sentences
	c.correctSentences += d.correctSentences
	c.goldTrees += d.goldTrees
	c.chunks += d.chunks
	c.correctChunks += d.correctChunks
	c.oneWord += d.oneWord
	c.correctLonger += d.correctLonger
	c.phrases += d.phrases
	c.correctPhrases += d.correctPhrases
	c.goldPhrases += d.goldPhrases
	c.correctGoldPhrases += d.correctGoldPhrases
}

func (c crossingCounts) summary() Crossing {
	out := Crossing{
		Chunks:           c.chunks,
		CorrectChunks:    c.correctChunks,
		ChunkRate:        percent(c.correctChunks, c.chunks),
		CorrectSentences: c.correctSentences,
		SentenceRate:     percent(c.correctSentences, c.sentences),
		OneWordShare:     percent(c.oneWord, c.chunks),
		LongerRate:       percent(c.correctLonger, c.chunks-c.oneWord),
		GoldTrees:        c.goldTrees,
	}
	if c.phrases > 0 {
		p, r := percent(c.correctPhrases, c.phrases), percent(c.correctGoldPhrases, c.goldPhrases)
		out.Tree = &Rates{Precision: p, Recall: r}
		if p+r > 0 {
			out.Tree.F = 2 * p * r / (p + r)
		}
	}
	return out
}

// cross scores the current pair by crossing brackets.
func (t *Tally) cross() crossingCounts {
	g, p := &t.gold, &t.predicted
	c := crossingCounts{sentences: 1, chunks: int64(len(p.spans))}
	if g.root != nil {
		c.goldTrees = 1
	}
	t.goldBuf = g.appendBrackets(t.goldBuf[:0])
	t.nesting.reset(t.goldBuf, g.end())
	for i, span := range p.spans {
		words := p.Chunks[i].End - p.Chunks[i].Start
		if words == 1 {
			c.oneWord++
		}
		if !t.nesting.crosses(span) {
			c.correctChunks++
			t.lengths[min(words, LongChunk)].Uncrossed++
			if words > 1 {
				c.correctLonger++
			}
		}
	}
	if c.correctChunks == c.chunks {
		c.correctSentences = 1
	}
	if p.root != nil {
		t.predictedBuf = p.appendBrackets(t.predictedBuf[:0])
		c.phrases, c.correctPhrases = int64(len(t.predictedBuf)), t.nesting.uncrossed(t.predictedBuf)
		t.nesting.reset(t.predictedBuf, p.end())
		c.goldPhrases, c.correctGoldPhrases = int64(len(t.goldBuf)), t.nesting.uncrossed(t.goldBuf)
	}
	return c
}
