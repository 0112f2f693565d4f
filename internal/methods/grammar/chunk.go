package grammar

import (
	"github.com/chunkbeam/chunkbeam/internal/learn/ngramcount"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/query"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// piece is a word or a chunk of the top level. A stage sees it as one tag.
type piece struct {
	end  int32 // in words
	rule int32 // that last shaped the chunk, or word
}

const word = -1

// cascade runs the stages of a grammar, in one goroutine.
type cascade struct {
	*grammar
	loops    int
	rewriter *query.Rewriter
	tags     []query.Tag // by piece
	pieces   []piece
}

func newCascade(g *grammar, loops int) *cascade {
	return &cascade{grammar: g, loops: loops, rewriter: query.NewRewriter(g.rules)}
}

// run leaves the top level of a sentence in pieces.
func (c *cascade) run(tags []string) {
	if c.rewriter.Tags() > 2*ngramcount.MaxTags {
		c.rewriter = query.NewRewriter(c.rules)
	}
	c.tags, c.pieces = c.tags[:0], c.pieces[:0]
	for i, tag := range tags {
		c.tags, c.pieces = append(c.tags, c.rewriter.Tag(tag)), append(c.pieces, piece{int32(i + 1), word})
	}
	for range c.loops {
		changed := false
		for _, s := range c.stages {
			if groups := c.rewriter.Stage(c.tags, s.from, s.to); len(groups) > 0 {
				c.join(groups, c.rewriter.Tag(s.label))
				changed = true
			}
		}
		if !changed {
			break
		}
	}
}

// join makes one piece of each group.
func (c *cascade) join(groups []query.Group, label query.Tag) {
	kept := 0
	for i := 0; i < len(c.pieces); i++ {
		tag, p := c.tags[i], c.pieces[i]
		if len(groups) > 0 && groups[0].Start == i {
			i = groups[0].End - 1
			tag, p, groups = label, piece{c.pieces[i].end, int32(groups[0].Rule)}, groups[1:]
		}
		c.tags[kept], c.pieces[kept] = tag, p
		kept++
	}
	c.tags, c.pieces = c.tags[:kept], c.pieces[:kept]
}

// chunks yields each chunk of the top level with its rule.
func (c *cascade) chunks(yield func(rule int, chunk schemas.Chunk) bool) {
	start := 0
	for _, p := range c.pieces {
		if p.rule != word && !yield(int(p.rule), schemas.Chunk{Start: start, End: int(p.end), Label: c.lines[p.rule].label}) {
			return
		}
		start = int(p.end)
	}
}

type chunker struct {
	*cascade
	precision  *precision
	confidence bool
}

// NewChunker implements method.Model.
func (m *model) NewChunker(confidence bool) method.Chunker {
	return chunker{newCascade(m.grammar, m.loops), m.precision, confidence}
}

// Chunk declines a sentence in which the grammar finds nothing, so that the next method of a cascade gets it.
func (c chunker) Chunk(dst []schemas.Chunk, clause method.Clause) ([]schemas.Chunk, bool) {
	first := len(dst)
	c.run(clause.Tags)
	for rule, chunk := range c.chunks {
		if c.confidence {
			chunk.Confidence = c.precision.of(rule, chunk, clause.Tags)
		}
		dst = append(dst, chunk)
	}
	return dst, len(dst) > first
}
