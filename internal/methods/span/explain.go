package span

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/schemas"
)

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
