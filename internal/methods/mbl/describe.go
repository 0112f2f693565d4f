package mbl

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/slice"
	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/method"
)

// shownNeighbours is how many instances Explain lists for a word.
const shownNeighbours = 3

// Describe lists the features with their weights, and the commonest instances.
func (m *Memory) Describe(top int) []texttable.Table {
	in := m.trie.instances
	stored, distinct := texttable.Count(int64(slice.Sum(slices.Values(m.totals)))), texttable.Count(int64(in.len()))
	weights := texttable.Table{
		Title:   "Feature weights",
		Note:    fmt.Sprintf("%s tokens are stored as %s distinct instances; k is %d.", stored, distinct, m.k),
		Columns: []string{"Feature", "Weight"},
	}
	for d := range min(len(m.order), max(top, 0)) {
		weights.Add(m.featureName(d), decimal(m.trie.weights[d]))
	}

	seen, order := make([]int32, in.len()), slice.Indexes(int32(in.len()))
	for _, i := range order {
		for _, c := range in.labels(i) {
			seen[i] += c.count
		}
	}
	common := texttable.Table{Title: "Commonest instances", Columns: []string{"Tokens", "Labels", "Instance"}}
	for _, i := range slice.Highest(order, top, func(i int32) int32 { return seen[i] }) {
		common.Add(int(seen[i]), m.labelCounts(in.labels(i)), m.differences(in.vector(i), nil))
	}
	return []texttable.Table{weights, common}
}

// Explain shows each word's neighbours: how they voted, and how some of the
// nearest differ from it. It scans all instances for every word.
func (m *Memory) Explain(clause method.Clause) []texttable.Table {
	decisions := texttable.Table{Title: "Votes of the nearest neighbours",
		Columns: []string{"#", "Word", "Tag", "Label", "Distance", "Neighbours"}}
	examples := texttable.Table{Title: "Some of the nearest neighbours",
		Columns: []string{"#", "Word", "Labels", "Where the neighbour differs"}}
	l := m.NewLabeller()
	ids, _ := l.Label(clause)
	for i, word := range clause.Words {
		m.fill(l.vector, l.features, ids[:i])
		found, distance := l.searcher.nearest(l.vector, m.k)
		var votes []labelCount
		for _, n := range found {
			votes = append(votes, n.labelCount)
		}
		decisions.Add(i+1, word, clause.Tags[i], m.Labels.Name(ids[i]), decimal(distance), m.labelCounts(votes))
		for n, shown := int32(0), 0; int(n) < m.trie.len() && shown < shownNeighbours; n++ {
			if m.distance(m.trie.vector(n), l.vector) == distance {
				examples.Add(i+1, word, m.labelCounts(m.trie.labels(n)), cmp.Or(m.differences(m.trie.vector(n), l.vector), "nowhere"))
				shown++
			}
		}
	}
	return []texttable.Table{decisions, examples}
}

func (m *Memory) distance(a, b []int32) (sum int32) {
	for d, weight := range m.trie.weights {
		if a[d] != b[d] {
			sum += weight
		}
	}
	return sum
}

func decimal(weight int32) string { return fmt.Sprintf("%.4f", float64(weight)/unit) }

// labelCounts sums counts by label and writes them as "I-NP 12, B-NP 1".
func (m *Memory) labelCounts(counts []labelCount) string {
	sums := make([]labelCount, m.Labels.Len())
	for _, c := range counts {
		sums[c.label] = labelCount{c.label, sums[c.label].count + c.count}
	}
	slices.SortStableFunc(sums, func(a, b labelCount) int { return cmp.Compare(b.count, a.count) })
	var parts []string
	for _, c := range sums {
		if c.count > 0 {
			parts = append(parts, m.Labels.Name(c.label)+" "+texttable.Count(int64(c.count)))
		}
	}
	return strings.Join(parts, ", ")
}

// featureName names the feature at one level of the trie.
func (m *Memory) featureName(depth int) string {
	templates, f := m.index.Templates(), m.order[depth]
	if f < len(templates) {
		return m.lexicon.Name(templates[f], nil)
	}
	return fmt.Sprintf("label[%d]", len(templates)-f-1)
}

// differences writes the values of an instance that are not those of the
// query, or all of them if the query is nil.
func (m *Memory) differences(vector, query []int32) string {
	var parts []string
	templates := m.index.Templates()
	for d, v := range vector {
		switch isLabel := m.order[d] >= len(templates); {
		case query != nil && query[d] == v:
		case !isLabel && int(v) < m.index.Len():
			t, values := m.index.Feature(v)
			parts = append(parts, m.lexicon.Name(templates[t], values))
		case isLabel && v > 0 && int(v) <= m.Labels.Len():
			parts = append(parts, m.featureName(d)+"="+m.Labels.Name(v-1))
		default:
			parts = append(parts, m.featureName(d)+"=(none)")
		}
	}
	return strings.Join(parts, ", ")
}
