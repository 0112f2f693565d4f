package mblrules

import (
	"cmp"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/slice"
	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/schemas"
)

var boundaryNames = map[boundary]string{outside: "O", left: "L", right: "R", left | right: "LR", inside: "I"}

// Describe lists the memory, the commonest rules, the separators and the word lists.
func (m *model) Describe(top int) []texttable.Table {
	g := m.grammar
	var learned []rule
	for node, r := range g.rules {
		if len(r.types) > 0 && (m.loose == "" && m.figure.fits[node] || m.loose != "" && r.reliable()) {
			learned = append(learned, r)
		}
	}
	rules := texttable.Table{
		Title:   "Grammar rules",
		Note:    texttable.Count(int64(len(learned))) + " tag sequences form phrases.",
		Columns: []string{"Tags", "Occurrences", "Phrases", "Commonest types"},
	}
	for _, r := range slice.Highest(learned, top, func(r rule) int { return total(r.types) }) {
		var types []string
		for _, t := range r.types[:min(3, len(r.types))] {
			types = append(types, t.label+" "+texttable.Count(int64(t.count)))
		}
		rules.Add(g.sequence(r), r.occurrences, total(r.types), strings.Join(types, ", "))
	}

	var tags []string
	for id, tag := range g.tags.Names() {
		if g.separators[id] {
			tags = append(tags, tag)
		}
	}
	slices.Sort(tags)
	separators := texttable.Table{Title: "Separators", Note: cmp.Or(strings.Join(tags, " "), "None.")}
	if m.loose == "" {
		separators = m.figure.cuts.describe(g, top)
	}

	markers := texttable.Table{Title: "Last words that mark a type", Columns: []string{"Word", "Type", "Phrases"}}
	for id, t := range slice.First(g.marked, top) {
		markers.Add(g.markers.Name(int32(id)), t.label, t.count)
	}
	return append(m.memory.Describe(top), rules, separators, markers)
}

func (g *grammar) sequence(r rule) string {
	tags := []string{g.tags.Name(r.tag)}
	for r.parent != root {
		r = g.rules[r.parent]
		tags = append(tags, g.tags.Name(r.tag))
	}
	slices.Reverse(tags)
	return strings.Join(tags, " ")
}

// Explain shows the neighbours, then the brackets as predicted and after each stage.
func (m *model) Explain(clause method.Clause) []texttable.Table {
	words, tags := clause.Words, clause.Tags
	c := m.newChunker()
	marks, _ := c.predict(clause)
	predicted := texttable.Table{Title: "Predicted boundaries", Columns: []string{"#", "Word", "Tag", "Boundary", "Type"}}
	for i, mark := range marks {
		predicted.Add(i+1, words[i], tags[i], boundaryNames[mark.boundary], cmp.Or(mark.label, noType))
	}
	steps := texttable.Table{Title: "Stages", Columns: []string{"Stage", "Brackets"}}
	steps.Add("as predicted", notation(marks, words, tags))
	for i, name := range []string{"1 pairing", "2 repair", "3 types"}[:m.stage] {
		c.last = pairing + i
		phrases := schemas.Sentence{Words: words, Chunks: c.run(nil, marks, clause)}
		steps.Add(name, notation(marksOf(&phrases), words, tags))
	}
	return append(m.memory.Explain(clause), predicted, steps)
}

// notation writes marks as the paper does: "{np 这/rN } 一/m 创举/n }".
func notation(marks []mark, words, tags []string) string {
	var parts []string
	for i, m := range marks {
		if m.boundary&left != 0 {
			parts = append(parts, "{"+m.label)
		}
		parts = append(parts, words[i]+"/"+tags[i])
		if m.boundary&right != 0 {
			parts = append(parts, "}")
		}
	}
	return strings.Join(parts, " ")
}
