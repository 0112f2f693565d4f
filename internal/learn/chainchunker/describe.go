package chainchunker

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/slice"
	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/learn/chain"
	"github.com/chunkbeam/chunkbeam/internal/learn/feature"
	"github.com/chunkbeam/chunkbeam/internal/method"
)

const (
	explainedPaths    = 5
	explainedFeatures = 3
)

// contribution is what one feature adds to the score of one label.
type contribution struct {
	feature int32
	chain.Weight
}

func (c contribution) value() int16 { return c.Value }

func (m *model) featureName(id int32) string {
	index := m.chain.Index()
	template, values := index.Feature(id)
	return m.lexicon.Name(index.Templates()[template], values)
}

// Describe lists the model's size, its templates and its strongest weights.
func (m *model) Describe(top int) []texttable.Table {
	index := m.chain.Index()
	var weights []contribution
	perTemplate := make([]int, len(index.Templates()))
	for id := range int32(index.Len()) {
		template, _ := index.Feature(id)
		perTemplate[template]++
		for _, w := range m.chain.Weights(id) {
			weights = append(weights, contribution{id, w})
		}
	}
	size := texttable.Table{Title: m.name + ": size", Columns: []string{"labels", "templates", "features", "weights"}}
	size.Add(m.labels.Len(), len(perTemplate), index.Len(), len(weights))

	templates := texttable.Table{Title: m.name + ": templates", Columns: []string{"template", "features"}}
	for i, t := range slice.First(index.Templates(), top) {
		templates.Add(m.lexicon.Name(t, nil), perTemplate[i])
	}
	features := texttable.Table{
		Title: m.name + ": strongest features", Columns: []string{"feature", "label", "weight"},
		Note: "B, I and E mark the first, inner and last words of a chunk, S a chunk of one word, O a word in none.",
	}
	for _, v := range slice.Highest(weights, top, contribution.value) {
		features.Add(m.featureName(v.feature), m.labels.Name(int32(v.Label)), float64(v.Value)/chain.Unit)
	}
	return []texttable.Table{size, templates, features, m.describeSteps(top)}
}

func (m *model) describeSteps(top int) texttable.Table {
	var steps [][2]int32
	for prev := range int32(m.labels.Len()) {
		for next := range int32(m.labels.Len()) {
			if m.chain.Transition(prev, next) > 0 {
				steps = append(steps, [2]int32{prev, next})
			}
		}
	}
	weight := func(step [2]int32) float64 { return m.chain.Transition(step[0], step[1]) }
	table := texttable.Table{Title: m.name + ": strongest transitions", Columns: []string{"label", "next label", "weight"}}
	for _, step := range slice.Highest(steps, top, weight) {
		table.Add(m.labels.Name(step[0]), m.labels.Name(step[1]), weight(step))
	}
	return table
}

// Explain shows each word's label with its marginal and the features that
// speak most for it, and the best bracketings with their probabilities.
func (m *model) Explain(clause method.Clause) []texttable.Table {
	words, tags := clause.Words, clause.Tags
	if len(words) == 0 {
		return nil
	}
	c := m.newChunker(true)
	grid := c.load(clause)
	return []texttable.Table{c.explainLabels(grid, words, tags), c.explainPaths(words, tags)}
}

func (c *chunker) explainLabels(grid *feature.Grid, words, tags []string) texttable.Table {
	table := texttable.Table{Title: c.name + ": labels", Columns: []string{"word", "tag", "label", "probability", "strongest features"}}
	ids, templates := c.chain.Index().Find(nil, grid), len(c.chain.Index().Templates())
	for i, label := range c.decoder.Viterbi() {
		var weights []contribution
		for _, id := range ids[i*templates:][:templates] {
			if id < 0 {
				continue
			}
			for _, w := range c.chain.Weights(id) {
				if int32(w.Label) == label && w.Value > 0 {
					weights = append(weights, contribution{id, w})
				}
			}
		}
		var reasons []string
		for _, v := range slice.Highest(weights, explainedFeatures, contribution.value) {
			reasons = append(reasons, fmt.Sprintf("%s (%+.1f)", c.featureName(v.feature), float64(v.Value)/chain.Unit))
		}
		marginal := fmt.Sprintf("%.3f", c.decoder.Probability(i, label))
		table.Add(words[i], tags[i], c.labels.Name(label), marginal, strings.Join(reasons, "; "))
	}
	return table
}

func (c *chunker) explainPaths(words, tags []string) texttable.Table {
	table := texttable.Table{Title: c.name + ": best bracketings", Columns: []string{"probability", "chunks"}}
	for _, path := range c.decoder.NBest(explainedPaths) {
		text := slices.Clone(words)
		for _, chunk := range c.labels.Decode(nil, path.Labels, tags) {
			text[chunk.Start] = "[" + chunk.Label + " " + text[chunk.Start]
			text[chunk.End-1] += "]"
		}
		table.Add(fmt.Sprintf("%.3f", math.Exp(path.Score-c.decoder.LogZ())), strings.Join(text, " "))
	}
	return table
}
