package tbl

import (
	"context"
	"fmt"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/learn/feature"
	"github.com/chunkbeam/chunkbeam/internal/learn/labelset"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// corpus is the training data as one run of places, with edges between sentences.
type corpus struct {
	gold, current []uint8
	// keys holds the value by which each place gets its first guess.
	keys []int32
	// features holds width ids for each place; -1 is one too rare for any rule.
	features []int32
	width    int
	// places lists, for each feature, where it holds.
	places [][]int32
}

func (c *corpus) featuresAt(at int) []int32 { return c.features[at*c.width:][:c.width] }

func train(ctx context.Context, data []schemas.Sentence, set feature.Set, o method.Options) (*model, error) {
	names, err := labelset.Learn(data, labelset.Choose(o, labelset.IOB2))
	if err != nil {
		return nil, err
	}
	// With the bias among the templates, a rule may test labels alone.
	if !slices.ContainsFunc(set.Templates, func(t feature.Template) bool { return len(t) == 0 }) {
		set.Templates = append([]feature.Template{{}}, set.Templates[:min(len(set.Templates), feature.MaxTemplates-1)]...)
	}
	m := &model{labels: names, lexicon: feature.Learn(set, data)}
	minGain := o.Int(minGainParam)
	c := m.encode(data, minGain)
	m.guess(c)
	b := newRuleScores(c, minGain)

	lastRule := slices.Repeat([]int32{-1}, len(c.gold))
	errors, gained := c.errors(), 0
	for limit := o.Int(maxRulesParam); len(m.rules) < limit; {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		r, ok := b.best()
		if !ok {
			break
		}
		for _, at := range b.apply(r) {
			lastRule[at] = int32(len(m.rules))
		}
		m.rules = append(m.rules, r)
		if gained += r.fixed - r.broken; len(m.rules)%100 == 0 {
			o.Report(gained, errors, fmt.Sprintf("%d rules, the last with gain %d", len(m.rules), r.fixed-r.broken))
		}
	}
	o.Report(errors, errors, fmt.Sprintf("%d rules", len(m.rules)))
	m.keepRecords(c, lastRule)
	m.dropUnusedFeatures()
	m.indexRules()
	return m, nil
}

// encode lays the data out, and numbers the features that occur at least
// minCount times, the commonest first.
func (m *model) encode(data []schemas.Sentence, minCount int) *corpus {
	all := feature.NewIndex(m.lexicon.Set().Templates)
	c := &corpus{width: len(all.Templates())}
	size := reach + margin
	for i := range data {
		size += len(data[i].Words) + reach
	}
	c.features = make([]int32, 0, size*c.width)
	pad := func(n int) {
		c.gold = appendEdge(c.gold, n)
		c.keys = append(c.keys, make([]int32, n)...)
		for range n * c.width {
			c.features = append(c.features, -1)
		}
	}
	var gold []int32
	reader, column := m.lexicon.NewReader(), m.guessColumn()
	for i := range data {
		pad(reach)
		grid := reader.Read(data[i].Words, data[i].Tags)
		c.features = all.Add(c.features, grid)
		c.keys = append(c.keys, grid.Column(column)...)
		gold = m.labels.Encode(gold[:0], &data[i])
		for _, label := range gold {
			c.gold = append(c.gold, uint8(label))
		}
	}
	pad(margin)
	m.index = all.Keep(c.renumber(all.Len(), minCount))
	return c
}

// renumber drops the rare features, fills places, and returns the old id of each new one.
func (c *corpus) renumber(features, minCount int) []int32 {
	counts := make([]int, features)
	for _, f := range c.features {
		if f >= 0 {
			counts[f]++
		}
	}
	var kept []int32
	for f, n := range counts {
		if n >= minCount {
			kept = append(kept, int32(f))
		}
	}
	slices.SortStableFunc(kept, func(a, b int32) int { return counts[b] - counts[a] })
	newID := slices.Repeat([]int32{-1}, features)
	for id, f := range kept {
		newID[f] = int32(id)
		c.places = append(c.places, make([]int32, 0, counts[f]))
	}
	for i, f := range c.features {
		if f >= 0 {
			if c.features[i] = newID[f]; newID[f] >= 0 {
				c.places[newID[f]] = append(c.places[newID[f]], int32(i/c.width))
			}
		}
	}
	return kept
}

// guess gives each tag its commonest label, and an unknown tag the commonest of all.
func (m *model) guess(c *corpus) {
	n := m.labels.Len()
	m.guesses = make([]guess, m.lexicon.Size(m.guessColumn()))
	counts := make([]int32, len(m.guesses)*n)
	for at, label := range c.gold {
		if label != edge {
			counts[int(c.keys[at])*n+int(label)]++
			counts[feature.Unknown*n+int(label)]++
		}
	}
	for key := range m.guesses {
		row := counts[key*n:][:n]
		m.guesses[key].label = uint8(slices.Index(row, slices.Max(row)))
	}
	c.current = slices.Clone(c.gold)
	for at, label := range c.gold {
		if label != edge {
			c.current[at] = m.guesses[c.keys[at]].label
		}
	}
}

func (c *corpus) errors() (n int) {
	for at, label := range c.gold {
		if label != c.current[at] {
			n++
		}
	}
	return n
}

func (m *model) keepRecords(c *corpus, lastRule []int32) {
	for at, label := range c.gold {
		if label == edge {
			continue
		}
		r := &m.guesses[c.keys[at]].record
		if lastRule[at] >= 0 {
			r = &m.rules[lastRule[at]].record
		}
		if r.decided++; label == c.current[at] {
			r.right++
		}
	}
}

func (m *model) dropUnusedFeatures() {
	var used []int32
	for _, r := range m.rules {
		used = append(used, r.feature())
	}
	slices.Sort(used)
	used = slices.Compact(used)
	m.index = m.index.Keep(used)
	for i, r := range m.rules {
		id, _ := slices.BinarySearch(used, r.feature())
		m.rules[i].condition = r.withFeature(int32(id))
	}
}
