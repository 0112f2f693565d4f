package grammar

import (
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/query"
)

// Describe implements method.Model. It lists every rule, since the user wrote them all.
func (m *model) Describe(int) []texttable.Table {
	t := texttable.Table{Title: "Grammar", Columns: []string{"Line", "Label", "Kind", "Rule", "Comment"}}
	if len(m.rows) > 0 {
		t.Columns = slices.Insert(t.Columns, 4, "Chunks", "Right %")
		t.Note = "Chunks counts the treebank's top-level chunks that the rule was the last to shape. " +
			"Right means the same words, whatever the label."
	}
	for i, line := range m.lines {
		cells := []any{line.number, line.label, m.rules[i].Kind, line.text}
		if starts, ends := m.precision.totals[i][0], m.precision.totals[i][1]; starts.Right+starts.Wrong > 0 {
			chunks := starts.Right + starts.Wrong
			cells = append(cells, chunks, 100*float64(ends.Right)/float64(chunks))
		} else if len(m.rows) > 0 {
			cells = append(cells, 0, "")
		}
		t.Add(append(cells, line.comment)...)
	}
	return []texttable.Table{t}
}

// Explain implements method.Explainer: each rule that fired, and the rule behind each chunk.
func (m *model) Explain(clause method.Clause) []texttable.Table {
	words, tags := clause.Words, clause.Tags
	c := newCascade(m.grammar, m.loops)
	fired := texttable.Table{Title: "Grammar: the rules that fired", Columns: []string{"Line", "Label", "Kind", "Rule", "Result"}}
	c.rewriter.Trace = func(rule int, groups []query.Group) {
		line := m.lines[rule]
		fired.Add(line.number, line.label, m.rules[rule].Kind, line.text, c.draw(words, groups))
	}
	c.run(tags)
	if len(fired.Rows) == 0 {
		return []texttable.Table{{Title: "Grammar", Note: "No rule fired on the tags " + strings.Join(tags, " ") + "."}}
	}
	chunks := texttable.Table{Title: "Grammar: chunks", Columns: []string{"Label", "Words", "Line", "Last rule"}}
	for rule, chunk := range c.chunks {
		chunks.Add(chunk.Label, strings.Join(words[chunk.Start:chunk.End], " "), m.lines[rule].number, m.lines[rule].text)
	}
	return []texttable.Table{fired, chunks}
}

// draw shows the chunks of earlier stages in brackets, and the groups of this one in braces.
func (c *cascade) draw(words []string, groups []query.Group) string {
	texts, start := make([]string, len(c.pieces)), int32(0)
	for i, p := range c.pieces {
		texts[i], start = strings.Join(words[start:p.end], " "), p.end
		if p.rule != word {
			texts[i] = "[" + c.lines[p.rule].label + " " + texts[i] + "]"
		}
	}
	for _, g := range groups {
		texts[g.Start] = "{" + texts[g.Start]
		texts[g.End-1] += "}"
	}
	return strings.Join(texts, " ")
}
