package nested

import (
	"fmt"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tree"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/schemas"
)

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
