package span

import (
	"github.com/chunkbeam/chunkbeam/internal/base/binfmt"
	"github.com/chunkbeam/chunkbeam/internal/learn/encoder"
	"github.com/chunkbeam/chunkbeam/internal/method"
)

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
