// Package span is a chunker that scores whole spans in the light of the whole
// sentence. A small BiLSTM describes each span (Stern, Andreas and Klein,
// 2017), and a conditional random field over rows of chunks, with the trees
// inside them, turns the scores into probabilities.
package span

import (
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/binfmt"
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

// The model file holds, in order: the grammar, the sizes, the labels, the values
// of each cue, the weights in the order of newNetwork, and the embeddings.
const (
	fileName   = "span/model.bin"
	fileFormat = "span 2"
	// floatFormat has the same content. Its models run in floating point, and so give the chunks that they always gave.
	floatFormat = "span 1"
)

// Save implements method.Model.
func (m *model) Save() (method.Files, error) {
	w := binfmt.NewWriter(m.format)
	w.Uint(m.grammar.widest)
	for _, flag := range []bool{m.grammar.headed, m.grammar.gaps, m.grammar.nested, m.labelled} {
		w.Bool(flag)
	}
	m.network.WriteShape(w)
	w.Texts(m.labels)
	m.network.Save(w, m.weights.Values)
	return method.Files{fileName: w.Bytes()}, nil
}

func load(files method.Files, _ method.Options) (method.Model, error) {
	m := &model{format: fileFormat}
	if binfmt.NewReader(files[fileName], floatFormat).Err() == nil {
		m.format = floatFormat
	}
	r := binfmt.NewReader(files[fileName], m.format)
	m.grammar = grammar{widest: r.Below(maxWords + 1), headed: r.Bool(), gaps: r.Bool(), nested: r.Bool()}
	m.labelled = r.Bool()
	shape := encoder.ReadShape(r)
	m.labels = r.Texts()
	if m.grammar.widest == 0 || len(m.labels) == 0 {
		r.Fail("the network has an impossible shape")
	}
	m.network = newNetwork(shape, m.grammar.widest, len(m.labels))
	m.weights.Values = m.network.Load(r, m.network.layout.Size)
	if err := r.Close(); err != nil {
		return nil, err
	}
	if m.format != floatFormat {
		m.weights = m.network.layout.Fix(m.weights.Values)
	}
	return m, nil
}
