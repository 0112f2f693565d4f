package span

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/slice"
	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/learn/encoder"
	"github.com/chunkbeam/chunkbeam/internal/learn/neural"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// chunkCost is the probability at which a chunk is worth its risk. For the
// highest F it is about half of F.
const chunkCost = 0.45

type chunker struct {
	pass
	model           *model
	reader          encoder.Reader
	best            []choice // by gap
	chosen, classes neural.Matrix
}

// choice is the best way to reach a gap.
type choice struct {
	gain float64
	from int
	// p is the probability of the chunk that ends here, or -1 if there is none.
	p float64
}

// Chunk implements method.Chunker. It never declines.
func (c *chunker) Chunk(dst []schemas.Chunk, clause method.Clause) ([]schemas.Chunk, bool) {
	for from := 0; from < clause.Len; from += c.chart.spans.n {
		first := len(dst)
		c.read(clause, from)
		dst = c.decode(dst)
		c.name(dst[first:], clause.Tags[from:])
		method.Shift(dst[first:], from)
	}
	return dst, true
}

// read fills the chart for a clause from some word on, or for as much as fits.
func (c *chunker) read(clause method.Clause, from int) {
	x, n := c.reader.ReadPiece(c.Encoder, &c.weights, clause, from, maxWords)
	c.project(x)
	c.parse(0, n)
	c.chart.weigh()
}

// decode appends the chunks with the greatest sum of probability less
// chunkCost, which is minimum-risk decoding.
func (c *chunker) decode(dst []schemas.Chunk) []schemas.Chunk {
	n := c.chart.spans.n
	c.best = slice.Resize(c.best, n+1)
	c.best[0] = choice{}
	for j := 1; j <= n; j++ {
		var best choice
		for i := j - 1; i >= max(0, j-c.chart.widest); i-- {
			p := c.chart.chunk(i, j)
			if gain := c.best[i].gain + p - chunkCost; i == j-1 || gain > best.gain {
				best = choice{gain, i, p}
			}
		}
		if c.chart.gaps && c.best[j-1].gain > best.gain {
			best = choice{c.best[j-1].gain, j - 1, -1}
		}
		c.best[j] = best
	}
	first := len(dst)
	for j := n; j > 0; j = c.best[j].from {
		if b := c.best[j]; b.p != -1 {
			dst = append(dst, schemas.Chunk{Start: b.from, End: j, Confidence: min(1, float64(share(b.p)))})
		}
	}
	slices.Reverse(dst[first:])
	return dst
}

// name gives each chunk in the chart its likeliest label.
func (c *chunker) name(chunks []schemas.Chunk, tags []string) {
	labels := c.model.labels
	c.chosen.Resize(len(chunks), c.Hidden)
	for k, chunk := range chunks {
		copy(c.chosen.Row(k), c.described.Row(c.chart.spans.at(chunk.Start, chunk.End)))
	}
	c.label.Apply(&c.classes, c.chosen, &c.weights)
	for k := range chunks {
		chunk, row, best := &chunks[k], c.classes.Row(k), -1
		for id, label := range labels {
			if (best < 0 || row[id] > row[best]) && (label != ownTag || chunk.End-chunk.Start == 1) {
				best = id
			}
		}
		switch {
		case best < 0:
			chunk.Label = schemas.NoLabel
			continue
		case labels[best] == ownTag:
			chunk.Label = tags[chunk.Start]
		default:
			chunk.Label = labels[best]
		}
		if c.model.labelled {
			neural.Softmax(row, len(labels))
			chunk.Confidence *= float64(min(1, share(float64(row[best]))))
		}
	}
}

// minShown is the least probability of a rival span that Explain lists.
const minShown = 0.05

// Explain implements method.Explainer. It lists the chunks beside their rivals.
func (m *model) Explain(clause method.Clause) []texttable.Table {
	t := texttable.Table{
		Title:   "Likely spans",
		Columns: []string{"Start", "End", "Probability", "Chosen", "Label", "Words"},
		Note:    "The chosen chunks are those that fit together with the fewest expected errors.",
	}
	c := m.newChunker()
	for from := 0; from < clause.Len; from += c.chart.spans.n {
		c.read(clause, from)
		chosen := c.decode(nil)
		var likely []schemas.Chunk
		for i := range c.chart.spans.n {
			for j := i + 1; j <= min(c.chart.spans.n, i+m.grammar.widest); j++ {
				if span := (schemas.Chunk{Start: i, End: j}); c.chart.chunk(i, j) >= minShown || holds(chosen, span) {
					likely = append(likely, span)
				}
			}
		}
		c.name(likely, clause.Tags[from:])
		for _, span := range likely {
			mark := ""
			if holds(chosen, span) {
				mark = "yes"
			}
			t.Add(from+span.Start, from+span.End, fmt.Sprintf("%.3f", c.chart.chunk(span.Start, span.End)), mark, span.Label,
				strings.Join(clause.Words[from+span.Start:from+span.End], " "))
		}
	}
	return []texttable.Table{t}
}

func holds(chunks []schemas.Chunk, span schemas.Chunk) bool {
	_, found := slices.BinarySearchFunc(chunks, span, func(a, b schemas.Chunk) int { return cmp.Or(a.Start-b.Start, a.End-b.End) })
	return found
}
