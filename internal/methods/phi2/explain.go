package phi2

import (
	"fmt"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/slice"
	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/learn/bisect"
	"github.com/chunkbeam/chunkbeam/internal/method"
)

func format(strength float64) string { return fmt.Sprintf("%.7f", strength) }

func (m *model) definition() int {
	if m.triple {
		return 4
	}
	return 3
}

// Describe implements method.Model.
func (m *model) Describe(top int) []texttable.Table {
	summary := texttable.Table{Title: "φ² model"}
	summary.Add("Definition", m.definition())
	summary.Add("Training tokens", int64(m.tokens))
	summary.Add("Tags", m.Tags.Len())
	if m.settings.Ceiling != nil {
		summary.Add("Ceiling on φ²", format(*m.settings.Ceiling))
	}
	if len(m.settings.NoEnd) > 0 {
		summary.Note = "Tags that cannot end a chunk: " + strings.Join(m.settings.NoEnd, " ")
	}

	type pair struct {
		a, b int32
		bigram
	}
	var pairs []pair
	m.eachGram(2, func(t [3]int32, _ float64) { pairs = append(pairs, pair{t[0], t[1], m.bigram(t[0], t[1])}) })
	strongest := texttable.Table{Title: "Tag pairs that bind most", Columns: []string{"First", "Second", "Count", "φ²"}}
	for _, p := range slice.Highest(pairs, top, func(p pair) float64 { return p.phi2 }) {
		strongest.Add(m.Tags.Name(p.a), m.Tags.Name(p.b), int64(p.count), format(p.phi2))
	}
	return []texttable.Table{summary, strongest}
}

// Explain implements method.Explainer: the curve, and the reason for each cut.
func (m *model) Explain(clause method.Clause) []texttable.Table {
	words, tags := clause.Words, clause.Tags
	c := &chunker{model: m, minima: m.minima || m.recursive}
	reasons := make([]string, len(tags))
	because := func(reason string) {
		for gap, cut := range c.cuts {
			if cut && reasons[gap] == "" {
				reasons[gap] = reason
			}
		}
	}
	c.cutByCurve(tags)
	if c.minima {
		because("local minimum")
	}
	because("below the next gap")
	bisect.CutFinalPunctuation(c.cuts, words)
	because("final punctuation")
	c.splitOffNoEnd(clause.Len)
	because("the next tag cannot end a chunk")

	t := texttable.Table{
		Title:   fmt.Sprintf("φ² curve (Definition %d)", m.definition()),
		Columns: []string{"Between", "And", "φ²", "Cut"},
	}
	if m.recursive {
		var tree bisect.Tree
		t.Note = "Declined: the tree would be too deep."
		if tree.Split(clause, c.curve) {
			tree.Align(c.cuts)
			because("splits higher in the tree than a cut")
			t.Note = "Tree: " + tree.String()
		}
	}
	for gap, strength := range c.curve {
		t.Add(words[gap]+"/"+tags[gap], words[gap+1]+"/"+tags[gap+1], format(strength), reasons[gap])
	}
	return []texttable.Table{t}
}
