package nested

import (
	"fmt"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/simd"
	"github.com/chunkbeam/chunkbeam/internal/base/slice"
	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tree"
	"github.com/chunkbeam/chunkbeam/internal/learn/encoder"
	"github.com/chunkbeam/chunkbeam/internal/learn/neural"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/schemas"
)

const (
	// These are the probabilities at which a child of the root, and a phrase
	// below one, are worth their risk. For the highest F that is about half of F.
	chunkCost, phraseCost = 0.45, 0.45
	// minConfidence is the same for such a phrase with its label.
	minConfidence = 0.3
)

type chunker struct {
	pass
	reader   encoder.Reader
	brackets []schemas.Chunk

	best   []choice // by start
	chosen []pick
	ends   []int
	// rows holds the descriptions of the chosen phrases, and then those of the words.
	rows, phraseWeights, wordWeights neural.Matrix
	tops                             []float32
}

// choice is the best top layer for the words from some start, and its first item.
type choice struct {
	gain float64
	item int
}

// pick is an item that is in the tree.
type pick struct {
	item int
	top  bool
}

// Chunk implements method.Chunker. It never declines.
func (c *chunker) Chunk(dst []schemas.Chunk, clause method.Clause) ([]schemas.Chunk, bool) {
	c.brackets = c.brackets[:0]
	for from := 0; from < clause.Len; from += c.chart.words() {
		dst = c.piece(dst, clause, from)
	}
	return dst, true
}

// piece brackets a clause from some word on, or as much as fits a chart.
func (c *chunker) piece(dst []schemas.Chunk, clause method.Clause, from int) []schemas.Chunk {
	c.read(clause, from)
	c.chooseTop()
	c.choose()
	c.weighLabels()
	return c.emit(dst, clause.Tags, from, c.chart.words() == clause.Len)
}

// Brackets implements method.Nester.
func (c *chunker) Brackets(dst []schemas.Chunk) []schemas.Chunk { return append(dst, c.brackets...) }

// read fills the chart.
func (c *chunker) read(clause method.Clause, from int) {
	x, n := c.reader.ReadPiece(c.Encoder, &c.weights, clause, from, maxWords)
	c.project(x)
	c.parse(0, n, nil)
}

// chooseTop finds the top layer with the greatest sum of probability less
// chunkCost, which is minimum-risk decoding.
func (c *chunker) chooseTop() {
	n := c.chart.words()
	c.best = slice.Resize(c.best, n+1)
	c.best[n] = choice{}
	for i := n - 1; i >= 0; i-- {
		for k := c.chart.first[i]; k < c.chart.first[i+1]; k++ {
			gain := float64(share(c.chart.sums[k].top())) - chunkCost + c.best[c.chart.items[k].end].gain
			if k == c.chart.first[i] || gain > c.best[i].gain {
				c.best[i] = choice{gain, k}
			}
		}
	}
}

// choose lists the top layer, the likely phrases that fit within it, and the
// words, by start and then outer first.
func (c *chunker) choose() {
	items := c.chart.items
	c.chosen, c.ends = c.chosen[:0], c.ends[:0]
	for i := range c.chart.words() {
		for len(c.ends) > 0 && c.ends[len(c.ends)-1] <= i {
			c.ends = c.ends[:len(c.ends)-1]
		}
		k, word := c.chart.first[i+1]-1, c.chart.first[i]
		if len(c.ends) == 0 {
			k = c.best[i].item
		}
		for ; k >= word; k-- {
			top := len(c.ends) == 0
			if top || k == word || items[k].end <= c.ends[len(c.ends)-1] && c.chart.sums[k].anywhere() > phraseCost {
				c.chosen, c.ends = append(c.chosen, pick{k, top}), append(c.ends, items[k].end)
			}
		}
	}
}

// weighLabels gives each class a weight, for the root and each chosen phrase
// in phraseWeights, and for each word in wordWeights.
func (c *chunker) weighLabels() {
	n := c.chart.words()
	phrases := len(c.chosen) - n + 1
	c.rows.Resize(phrases+n, c.Hidden)
	copy(c.rows.Row(0), c.described.Row(len(c.chart.items)))
	next := 1
	for _, p := range c.chosen {
		if it := &c.chart.items[p.item]; it.end-it.start == 1 {
			copy(c.rows.Row(phrases+it.start), c.described.Row(p.item))
		} else {
			copy(c.rows.Row(next), c.described.Row(p.item))
			next++
		}
	}
	c.weigh(&c.phraseWeights, &c.phrases, c.rows.Slice(0, phrases))
	c.weigh(&c.wordWeights, &c.words, c.rows.Slice(phrases, phrases+n))
}

func (c *chunker) weigh(dst *neural.Matrix, l *labeller, described neural.Matrix) {
	l.layer.Apply(dst, described, &c.weights)
	c.tops = slice.Resize(c.tops, dst.Rows)
	simd.Exp(dst.Data, c.tops, dst.Cols)
}

// emit adds the brackets of a chart that starts at word from, and appends their
// top layer to dst. Only a whole sentence has a root.
func (c *chunker) emit(dst []schemas.Chunk, tags []string, from int, whole bool) []schemas.Chunk {
	wrapped := false // the root has one child
	if whole {
		c.label(&c.phrases, c.phraseWeights.Row(0), tags, 0, c.chart.words(), 1, 0)
		wrapped = len(c.brackets) > 1
		if wrapped {
			dst = append(dst, c.brackets[1])
		}
	}
	phrase := 0
	for _, p := range c.chosen {
		it, s, first := &c.chart.items[p.item], &c.chart.sums[p.item], len(c.brackets)
		start, end, least := from+it.start, from+it.end, minConfidence
		if p.top {
			least = 0
		}
		var labelled float64
		if end-start == 1 {
			labelled = c.label(&c.words, c.wordWeights.Row(it.start), tags, start, end, 1, least)
		} else {
			phrase++
			labelled = c.label(&c.phrases, c.phraseWeights.Row(phrase), tags, start, end, float64(share(s.anywhere())), least)
		}
		if p.top && !wrapped {
			chunk := schemas.Chunk{Start: start, End: end, Label: tags[start], Confidence: float64(share(s.top())) * labelled}
			if len(c.brackets) > first {
				chunk.Label = c.brackets[first].Label
			} else if end-start > 1 {
				continue
			}
			dst = append(dst, chunk)
		}
	}
	return dst
}

// label adds a bracket for each label of the likeliest class of a span, which has
// probability p, unless its confidence is below least. It returns the probability
// of the outermost label, or of having none.
func (c *chunker) label(l *labeller, weights []float32, tags []string, start, end int, p, least float64) float64 {
	chain, most, total := l.likeliest(weights)
	for k := range chain {
		weight := chain[k].weight(weights)
		if confidence := p * float64(share(float64(weight/total))); confidence >= least {
			c.brackets = append(c.brackets, schemas.Chunk{Start: start, End: end, Label: chain[k].on(tags[start:end]), Confidence: confidence})
		}
		if k == 0 {
			most = weight
		}
	}
	return float64(share(float64(most / total)))
}

// minShown is the least probability of a rival span that Explain lists.
const minShown = 0.1

// Explain implements method.Explainer. It draws the tree, and lists the rivals of its phrases.
func (m *model) Explain(clause method.Clause) []texttable.Table {
	words, tags := clause.Words, clause.Tags
	c := m.newChunker()
	rivals := texttable.Table{Title: "Spans left out", Columns: []string{"Start", "End", "Probability", "Words"}}
	for from := 0; from < clause.Len; from += c.chart.words() {
		c.piece(nil, clause, from)
		for k, it := range c.chart.items {
			p := c.chart.sums[k].anywhere()
			isIt := func(b schemas.Chunk) bool { return b.Start == from+it.start && b.End == from+it.end }
			if it.end-it.start > 1 && p >= minShown && !slices.ContainsFunc(c.brackets, isIt) {
				rivals.Add(from+it.start, from+it.end, fmt.Sprintf("%.3f", p), strings.Join(words[from+it.start:from+it.end], " "))
			}
		}
	}
	drawn := texttable.Table{Title: "Tree", Columns: []string{"Phrase", "Raw confidence"}}
	for _, line := range tree.Draw(c.brackets, words, tags) {
		if line.Bracket < 0 {
			drawn.Add(line.Text, "")
		} else {
			drawn.Add(line.Text, fmt.Sprintf("%.3f", c.brackets[line.Bracket].Confidence))
		}
	}
	if len(rivals.Rows) == 0 {
		return []texttable.Table{drawn}
	}
	return []texttable.Table{drawn, rivals}
}
