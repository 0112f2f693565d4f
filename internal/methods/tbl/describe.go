package tbl

import (
	"fmt"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/slice"
	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/learn/feature"
	"github.com/chunkbeam/chunkbeam/internal/method"
)

// Describe lists the first rules, and the first guesses that decide most tokens.
func (m *model) Describe(top int) []texttable.Table {
	rules := texttable.Table{
		Title:   "Transformation rules",
		Note:    texttable.Count(int64(len(m.rules))) + " rules, applied in this order. Fixed and broken count training labels.",
		Columns: []string{"#", "From", "To", "If", "Fixed", "Broken"},
	}
	for i, r := range slice.First(m.rules, top) {
		rules.Add(i+1, m.name(r.own()), m.name(r.to), m.conditionText(r.condition), r.fixed, r.broken)
	}

	keys := slice.Indexes(int32(len(m.guesses)))[feature.FirstValue:]
	guesses := texttable.Table{Title: "First guesses", Columns: []string{"For", "Label", "Tokens that no rule changed", "Right"}}
	for _, key := range slice.Highest(keys, top, func(key int32) int { return m.guesses[key].decided }) {
		g := m.guesses[key]
		guesses.Add(m.lexicon.Value(m.guessColumn(), key), m.name(g.label), g.decided, g.right)
	}
	return []texttable.Table{rules, guesses}
}

// Explain lists each word's first and last label, and the rules that fired, in order.
func (m *model) Explain(clause method.Clause) []texttable.Table {
	words, tags := clause.Words, clause.Tags
	fired := texttable.Table{Title: "Rules that fired", Columns: []string{"Rule", "#", "Word", "From", "To", "If"}}
	c := m.newChunker()
	c.onFire = func(number, token int32) {
		r := m.rules[number]
		fired.Add(int(number+1), int(token+1), words[token], m.name(r.own()), m.name(r.to), m.conditionText(r.condition))
	}
	c.start(words, tags)
	guessed := slices.Clone(c.current)
	c.transform()
	if len(fired.Rows) == 0 {
		fired.Note = "None: every word keeps its first guess."
	}
	result := texttable.Table{Title: "Labels before and after the rules", Columns: []string{"#", "Word", "Tag", "First guess", "Label"}}
	for i, word := range words {
		result.Add(i+1, word, tags[i], m.name(guessed[i+reach]), m.name(c.current[i+reach]))
	}
	return []texttable.Table{result, fired}
}

func (m *model) name(label uint8) string {
	if label == edge {
		return "(none)"
	}
	return m.labels.Name(int32(label))
}

// conditionText writes all of a condition but its own label: "tag[0]=NN label[-1]=B-PP".
func (m *model) conditionText(c condition) string {
	var parts []string
	if t, values := m.index.Feature(c.feature()); len(values) > 0 {
		parts = append(parts, m.lexicon.Name(m.index.Templates()[t], values))
	}
	for k, offset := range contexts[c.context()] {
		if offset != 0 {
			parts = append(parts, fmt.Sprintf("label[%d]=%s", offset, m.name(c.others()[k])))
		}
	}
	if parts == nil {
		return "always"
	}
	return strings.Join(parts, " ")
}
