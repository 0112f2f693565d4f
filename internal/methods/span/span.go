// Package span is a chunker that scores whole spans in the light of the whole
// sentence. A small BiLSTM describes each span (Stern, Andreas and Klein,
// 2017), and a conditional random field over rows of chunks, with the trees
// inside them, turns the scores into probabilities.
package span

import (
	"fmt"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/learn/neural"
	"github.com/chunkbeam/chunkbeam/internal/method"
)

var (
	epochsParam = method.IntParam("epochs", 0, 0, 10000, "passes of the span model over the training data; 0 chooses by its size")
	sizeParam   = method.ChoiceParam("network", "size of the network; larger is slower and can learn more", "small", "medium", "large")
)

var networks = map[string]sizes{
	"small":  {embedding: 48, units: 32, hidden: 48, layers: 2},
	"medium": {embedding: 64, units: 48, hidden: 64, layers: 2},
	"large":  {embedding: 96, units: 80, hidden: 96, layers: 2},
}

// Method is the span model.
var Method = method.Method{
	Name:       "span",
	Summary:    "a small neural network that scores whole spans and learns from every layer of the trees",
	Params:     []method.Param{epochsParam, sizeParam},
	Supervised: method.Always,
	Learn:      learn,
	Load:       load,
}

type model struct {
	grammar    grammar
	vocabulary *vocabulary
	labels     []string
	// labelled says that a confidence covers the label as well as the span.
	labelled   bool
	network    *network
	weights    []float32
	embeddings neural.Matrix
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
	n := m.network
	t := texttable.Table{Title: "Span model"}
	t.Add("Network", fmt.Sprintf("%d inputs, %d BiLSTM layers of %d units, %d units per span", n.embedding, n.layers, n.units, n.hidden))
	t.Add("Weights", n.layout.Size+len(m.embeddings.Data))
	t.Add("Known words", m.vocabulary.values[cueWord].Len())
	t.Add("Known tags", m.vocabulary.values[cueTag].Len())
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
