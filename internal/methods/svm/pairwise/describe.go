package pairwise

import (
	"cmp"

	"github.com/chunkbeam/chunkbeam/internal/base/slice"
	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/method"
)

// Describe lists the model's size, and the pairs of labels that are hardest to tell apart.
func (m *model) Describe(top int) []texttable.Table {
	type machine struct {
		a, b    int32
		vectors int
	}
	machines := make([]machine, pairs(m.labels.Len()))
	for _, v := range m.vectors {
		for _, s := range v.shares {
			at := &machines[pair(v.label, s.other)]
			*at = machine{min(v.label, s.other), max(v.label, s.other), at.vectors + 1}
		}
	}
	size := texttable.Table{Title: "svm: size", Columns: []string{"labels", "machines", "inputs", "degree", "support vectors"}}
	size.Add(m.labels.Len(), len(machines), m.kernel.inputs(), m.kernel.degree, len(m.vectors))
	largest := texttable.Table{Title: "svm: the largest machines", Columns: []string{"label", "against", "support vectors"}}
	for _, x := range slice.Highest(machines, top, func(x machine) int { return x.vectors }) {
		largest.Add(m.labels.Name(x.a), m.labels.Name(x.b), x.vectors)
	}
	return []texttable.Table{size, largest}
}

// Explain shows each word's label, and the label that came nearest to beating it.
func (m *model) Explain(clause method.Clause) []texttable.Table {
	words, tags := clause.Words, clause.Tags
	c := m.newChunker()
	c.search(clause)
	table := texttable.Table{Title: "svm: votes",
		Columns: []string{"#", "word", "tag", "label", "votes", "closest other", "margin over it"}}
	grid := c.reader.Read(words, tags)
	var history [maxHistory]int32
	for token, label := range c.path {
		c.load(grid, token)
		c.vote(&history)
		closest := "-"
		for other := range int32(m.labels.Len()) {
			if other != label && c.margins[pair(label, other)]*float32(cmp.Compare(label, other)) == c.closest[label] {
				closest = m.labels.Name(other)
			}
		}
		votes := float64(m.labels.Len()-1) - float64(c.lost[label])
		table.Add(token+1, words[token], tags[token], m.labels.Name(label), votes, closest, float64(c.closest[label]))
		copy(history[1:], history[:])
		history[0] = label + 1
	}
	return []texttable.Table{table}
}
