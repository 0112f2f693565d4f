package phi2

import (
	"math"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/bisect"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/tagset"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// NewChunker implements method.Model.
func (m *model) NewChunker(confidence bool) method.Chunker {
	if m.recursive {
		return &parser{chunker: chunker{model: m, confidence: confidence, minima: true}}
	}
	return &chunker{model: m, confidence: confidence, minima: m.minima}
}

type chunker struct {
	*model
	confidence, minima bool
	ids                []int32
	curve              []float64
	cuts               []bool // by gap; gap i follows word i
}

// Chunk implements method.Chunker.
func (c *chunker) Chunk(dst []schemas.Chunk, words, tags []string) ([]schemas.Chunk, bool) {
	c.cut(words, tags)
	return c.appendChunks(dst, tags), true
}

func (c *chunker) cut(words, tags []string) {
	c.cutByCurve(tags)
	bisect.CutFinalPunctuation(c.cuts, words)
	c.splitOffNoEnd(tagset.ClauseLen(tags))
}

// cutByCurve cuts at each gap that binds less than the next one does. For the
// curve 0.1 0.2 0.4 0.3 those are gaps 0 and 1, and 0 alone is a local minimum.
func (c *chunker) cutByCurve(tags []string) {
	c.ids = c.Number(c.ids[:0], tags)
	c.curve = c.appendCurve(c.curve[:0], c.ids)
	c.cuts = slices.Grow(c.cuts[:0], len(tags))[:len(tags)]
	clear(c.cuts)
	curve, cuts := c.curve, c.cuts
	for gap := range len(curve) - 1 {
		cuts[gap] = curve[gap] < curve[gap+1]
	}
	if c.minima {
		for gap := 1; gap < len(curve); gap++ {
			cuts[gap] = cuts[gap] && curve[gap] <= curve[gap-1]
		}
	}
	if ceiling := c.settings.Ceiling; ceiling != nil {
		for gap, strength := range curve {
			cuts[gap] = cuts[gap] && strength <= *ceiling
		}
	}
}

// splitOffNoEnd makes a chunk of its own of each tag that may not end one, so
// that [in London and] becomes [in London] [and]. It works from the right, as
// the tag before may then be in the same position.
func (c *chunker) splitOffNoEnd(words int) {
	if len(c.settings.NoEnd) == 0 {
		return
	}
	for i := words - 1; i > 0; i-- {
		if c.noEnd[c.ids[i]] && (i == words-1 || c.cuts[i]) {
			c.cuts[i-1] = true
		}
	}
}

func (c *chunker) appendChunks(dst []schemas.Chunk, tags []string) []schemas.Chunk {
	first := len(dst)
	dst = bisect.AppendChunks(dst, c.cuts, tagset.ClauseLen(tags))
	if c.confidence {
		for i := first; i < len(dst); i++ {
			dst[i].Confidence = c.confidenceOf(dst[i].Start, dst[i].End)
		}
	}
	return dst
}

// confidenceOf ranks chunks, and is no measured probability: without a treebank
// there is nothing to measure it on. So it never claims more than one half. It
// is the share that the weakest gap inside has of itself and the stronger edge;
// one word, which has no inside, takes the corpus's typical gap.
func (c *chunker) confidenceOf(start, end int) float64 {
	inside, edge := c.typical, 0.0
	if end > start+1 {
		inside = slices.Min(c.curve[start : end-1])
	}
	if start > 0 {
		edge = c.curve[start-1]
	}
	if end <= len(c.curve) {
		edge = max(edge, c.curve[end-1])
	}
	if inside == 0 {
		return 0
	}
	return float64(int(50*inside/(inside+edge)+0.5)) / 100
}

// typicalStrength averages logarithms, as φ² spans many orders of magnitude.
func (m *model) typicalStrength() float64 {
	var sum, gaps float64
	m.eachGram(2, func(t [3]int32, n float64) {
		if strength := m.bigram(t[0], t[1]).phi2; strength > 0 {
			sum, gaps = sum+n*math.Log(strength), gaps+n
		}
	})
	if gaps == 0 {
		return 0
	}
	return math.Exp(sum / gaps)
}

// parser is the recursive chunker. Its chunks are the largest phrases of its
// tree within which the basic chunker, held to local minima, would not cut.
type parser struct {
	chunker
	tree bisect.Tree
}

// Chunk declines a sentence whose tree would be deeper than tree.MaxDepth.
func (p *parser) Chunk(dst []schemas.Chunk, words, tags []string) ([]schemas.Chunk, bool) {
	p.cut(words, tags)
	if !p.tree.Split(words, tags, p.curve) {
		return dst, false
	}
	p.tree.Align(p.cuts)
	return p.appendChunks(dst, tags), true
}

// Tree implements method.Parser.
func (p *parser) Tree() string { return p.tree.String() }
