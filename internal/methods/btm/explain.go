package btm

import (
	"fmt"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/slice"
	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/learn/toplayer"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// runnersUp is how many losing patterns or templates Explain lists.
const runnersUp = 5

// Describe implements method.Model.
func (m *model) Describe(top int) []texttable.Table {
	type use struct {
		*sequence
		way *bracketing
	}
	var ways []use
	var sentences int64
	for i := range m.sequences {
		s := &m.sequences[i]
		sentences += s.total
		for k := range s.ways {
			ways = append(ways, use{s, &s.ways[k]})
		}
	}
	summary := texttable.Table{Title: "BTM"}
	summary.Add("Training sentences", sentences)
	if m.Layer > 0 {
		summary.Add("POS layer", m.Layer)
	}
	summary.Add("Threshold", m.threshold)
	summary.Add("Tag sequences", len(m.sequences))
	summary.Add("Patterns", len(ways))
	summary.Add("Templates", len(m.templates))
	summary.Add("Templates that reach the threshold", int(m.usable))
	for i, r := range []regression{m.estimator.typeI, m.estimator.typeII} {
		if r.all > 0 {
			summary.Add([]string{"Patterns", "Templates"}[i]+": held-out precision at threshold 0, %", 100*r.right/r.all)
		}
	}

	patterns := texttable.Table{
		Title:   "Commonest patterns (Type I)",
		Columns: []string{"TL pattern", "PC pattern", "Count", "Of", "Probability", "Example"},
	}
	for _, u := range slice.Highest(ways, top, func(u use) int64 { return u.way.count }) {
		row := m.patternRow(m.tagsOf(u.sequence), *u.way, u.total)
		patterns.Add(row.TLPattern, row.PCPattern, row.Count, row.Total, row.Probability, row.Example)
	}

	usable := slices.Clone(m.templates[:m.usable])
	templates := texttable.Table{
		Title:   "Commonest templates that reach the threshold (Type II)",
		Columns: []string{"Template", "PC pattern", "Count", "Of", "Probability"},
	}
	for _, t := range slice.Highest(usable, top, func(t template) int64 { return t.count }) {
		row := m.templateRow(&t)
		templates.Add(row.Template, row.PCPattern, row.Count, row.Total, row.Probability)
	}
	return []texttable.Table{summary, patterns, templates}
}

// Explain implements method.Explainer with the steps of the paper's Table 6.
func (m *model) Explain(clause method.Clause) []texttable.Table {
	words, tags := clause.Bare()
	if len(tags) == 0 {
		return []texttable.Table{{Title: "BTM", Note: "There is nothing but closing marks to bracket."}}
	}
	c := &chunker{model: m, confidence: true}
	candidates := texttable.Table{
		Title:   "BTM: matches for " + string(toplayer.AppendBL(nil, tags, m.Layer)),
		Columns: []string{"Type", "Pattern or template", "PC pattern", "Count", "Of", "Probability", "Outcome"},
	}
	decided := false
	add := func(kind, text, pc string, count, total int64) {
		outcome := "runner-up"
		if !m.reaches(count, total) {
			outcome = "below the threshold"
		} else if !decided {
			outcome, decided = "decided", true
		}
		candidates.Add(kind, text, pc, count, total, share(count, total), outcome)
	}
	if s := c.sequenceOf(tags); s != nil {
		for _, way := range s.ways[:min(1+runnersUp, len(s.ways))] {
			row := m.patternRow(m.tagsOf(s), way, s.total)
			add("I", row.TLPattern, row.PCPattern, row.Count, row.Total)
		}
	}
	matches := c.search.all(m.trie, c.ids)
	slices.Sort(matches)
	for _, i := range matches[:min(1+runnersUp, len(matches))] {
		row := m.templateRow(&m.templates[i])
		add("II", row.Template, row.PCPattern, row.Count, row.Total)
	}

	chunks, ok := c.Chunk(nil, clause)
	if !ok {
		candidates.Note = fmt.Sprintf("Declined: no pattern or template matches with probability %g or more.", m.threshold)
		return []texttable.Table{candidates}
	}
	result := texttable.Table{Title: "BTM: chunks", Columns: []string{"Label", "Words", "Confidence"}}
	for _, chunk := range chunks {
		result.Add(chunk.Label, strings.Join(words[chunk.Start:chunk.End], " "), chunk.Confidence)
	}
	s := schemas.Sentence{Words: words, Tags: tags, Chunks: chunks, Method: "btm"}
	return append([]texttable.Table{candidates, result}, Dataset(&s, m.Layer)...)
}
