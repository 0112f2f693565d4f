// Package span is a chunker that scores whole spans in the light of the whole
// sentence. A small BiLSTM describes each span (Stern, Andreas and Klein,
// 2017), and a conditional random field over rows of chunks, with the trees
// inside them, turns the scores into probabilities.
package span

import (
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/learn/encoder"
	"github.com/chunkbeam/chunkbeam/internal/learn/neural"
	"github.com/chunkbeam/chunkbeam/internal/method"
)

var sizeParam = method.ChoiceParam("network", encoder.SizeHelp, "small", "medium", "large")

var networks = map[string]encoder.Shape{
	"small":  {Embedding: 48, Units: 32, Layers: 2, Hidden: 48},
	"medium": {Embedding: 64, Units: 48, Layers: 2, Hidden: 64},
	"large":  {Embedding: 96, Units: 80, Layers: 2, Hidden: 96},
}

// Method is the span model.
var Method = method.Method{
	Name:       "span",
	Summary:    "a small neural network that scores whole spans and learns from every layer of the trees",
	Params:     []method.Param{encoder.Epochs, sizeParam},
	Supervised: method.Always,
	Learn:      learn,
	Load:       load,
}

type model struct {
	format  string
	grammar grammar
	labels  []string
	// labelled says that a confidence covers the label as well as the span.
	labelled bool
	network  *network
	weights  neural.Weights
}

// NewChunker implements method.Model. Decoding needs the probabilities, so
// confidence costs nothing more.
func (m *model) NewChunker(bool) method.Chunker { return m.newChunker() }

func (m *model) newChunker() *chunker {
	return &chunker{pass: newPass(m.network, m.weights, m.grammar), model: m}
}

// Describe implements method.Model.
func (m *model) Describe(top int) []texttable.Table {
	yes := map[bool]string{true: "yes", false: "no"}
	t := m.network.Describe("Span model", len(m.weights.Values))
	t.Add("Longest chunk", m.grammar.widest)
	t.Add("Learned from phrases within chunks", yes[m.grammar.nested])
	t.Add("One head per clause", yes[m.grammar.headed])
	t.Add("Words outside chunks", yes[m.grammar.gaps])
	var labels []string
	for _, label := range m.labels[:max(0, min(top, len(m.labels)))] {
		if label == ownTag {
			label = "(tag)"
		}
		labels = append(labels, label)
	}
	t.Add("Commonest labels", strings.Join(labels, " "))
	return []texttable.Table{t}
}
