package phi2

import (
	"math"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/learn/bisect"
	"github.com/chunkbeam/chunkbeam/internal/method"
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
	stretches          []stretch
}

// Chunk implements method.Chunker.
func (c *chunker) Chunk(dst []schemas.Chunk, clause method.Clause) ([]schemas.Chunk, bool) {
	c.cut(clause)
	return c.appendChunks(dst, clause.Len), true
}

func (c *chunker) cut(clause method.Clause) {
	c.cutByCurve(clause.Tags)
	bisect.CutFinalPunctuation(c.cuts, clause.Words)
	c.splitOffNoEnd(clause.Len)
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

// stretch is a chunk by its end, with the bits of the lowest φ² inside it.
type stretch struct {
	end     int
	weakest uint64
}

// appendChunks first gathers the chunks without a branch on the cuts, which no
// processor can predict. Floats that are not negative order as their bits do.
func (c *chunker) appendChunks(dst []schemas.Chunk, words int) []schemas.Chunk {
	if words == 0 {
		return dst
	}
	c.stretches = slices.Grow(c.stretches[:0], words)[:words]
	stretches, cuts := c.stretches, c.cuts
	last, weakest := 0, uint64(math.MaxUint64)
	for gap, strength := range c.curve[:words-1] {
		stretches[last] = stretch{gap + 1, weakest}
		var cut uint64
		if cuts[gap] {
			cut = 1
		}
		last, weakest = last+int(cut), min(weakest, math.Float64bits(strength))|-cut
	}
	stretches[last] = stretch{words, weakest}

	start, before, typical := 0, 0.0, math.Float64bits(c.typical)
	for _, s := range stretches[:last+1] {
		var after, confidence float64
		if s.end <= len(c.curve) {
			after = c.curve[s.end-1]
		}
		if s.weakest == math.MaxUint64 {
			s.weakest = typical
		}
		if c.confidence {
			confidence = confidenceOf(math.Float64frombits(s.weakest), max(before, after))
		}
		dst = append(dst, schemas.Chunk{Start: start, End: s.end, Label: schemas.NoLabel, Confidence: confidence})
		start, before = s.end, after
	}
	return dst
}

// confidenceOf ranks chunks, and is no measured probability: without a treebank
// there is nothing to measure it on. So it never claims more than one half. It
// compares the weakest gap inside a chunk with the stronger of its edges; one
// word, which has no inside, takes the corpus's typical gap.
func confidenceOf(inside, edge float64) float64 {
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
func (p *parser) Chunk(dst []schemas.Chunk, clause method.Clause) ([]schemas.Chunk, bool) {
	p.cut(clause)
	if !p.tree.Split(clause, p.curve) {
		return dst, false
	}
	p.tree.Align(p.cuts)
	return p.appendChunks(dst, clause.Len), true
}

// Tree implements method.Parser.
func (p *parser) Tree() string { return p.tree.String() }
