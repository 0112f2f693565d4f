package model

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/slice"
	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Describe lists what the model is and what it learned, with at most top rows in a table.
func (m *Model) Describe(top int) []texttable.Table {
	facts := texttable.Table{Title: "Model"}
	facts.Add("method", m.Name())
	if m.Options.Chunks != "" {
		facts.Add("chunks", m.Options.Chunks)
	}
	tokens := slice.Sum(maps.Values(m.Tags))
	facts.Add("trained on", fmt.Sprintf("%s tokens with %d different tags", texttable.Count(tokens), len(m.Tags)))
	if m.Taught.Sentences > 0 {
		facts.Add("taught", m.Taught.String())
	}
	for _, credit := range m.Credits {
		facts.Add("data", credit)
	}
	if m.Options.Layer > 0 {
		facts.Add("POS layer", m.Options.Layer)
	}
	if m.Clauses {
		facts.Add("clauses", "longer input is cut at its punctuation")
	}
	if m.Calibration == nil {
		facts.Add("confidence", "not calibrated")
	} else {
		facts.Add("calibrated on", m.PromiseBasis())
	}
	for _, name := range slices.Sorted(maps.Keys(m.Options.Params)) {
		if p, _ := findParam(m.params(), name); p.File {
			facts.Add("--"+name, settingFile(name))
		} else {
			facts.Add("--"+name, m.Options.Params[name])
		}
	}
	tables := []texttable.Table{facts}
	for _, member := range m.members {
		tables = append(tables, member.Describe(top)...)
	}
	if m.Tagger != nil {
		tables = append(tables, m.Tagger.Describe(top)...)
	}
	if m.Calibration != nil {
		tables = append(tables, m.Calibration.Tables()...)
	}
	return tables
}

// Explain brackets a tagged sentence and says, clause by clause, why each
// method that was asked answered as it did.
func (m *Model) Explain(s schemas.Sentence) []texttable.Table {
	var reasons []texttable.Table
	b := m.NewBracketer(true)
	b.onClause = func(clause method.Clause) {
		if len(clause.Words) < len(s.Words) {
			reasons = append(reasons, texttable.Table{Title: "Clause: " + strings.Join(clause.Words, " ")})
		}
		for i, member := range m.members {
			if explainer, ok := member.(method.Explainer); ok {
				reasons = append(reasons, explainer.Explain(b.members[i].view(clause))...)
			}
			if _, answers := b.members[i].Chunk(nil, clause); answers && m.Vote == "" {
				break
			}
		}
	}
	b.Bracket(&s)
	result := texttable.Table{Title: corpus.Brackets(&s), Note: "declined by every method"}
	if s.Method != "" {
		result.Columns, result.Note = []string{"label", "confidence", "words"}, strings.TrimSpace("by "+s.Method+" "+s.Tree)
	}
	spans := s.Chunks
	if m.Nested() {
		spans = s.Brackets
	}
	for _, c := range spans {
		result.Add(c.Label, fmt.Sprintf("%.3f", c.Confidence), strings.Join(s.Words[c.Start:c.End], " "))
	}
	tables := append([]texttable.Table{result}, reasons...)
	if warning := m.TagWarning(b.TagCounts()); warning != "" {
		tables = append(tables, texttable.Table{Title: "Warning", Note: warning})
	}
	return tables
}
