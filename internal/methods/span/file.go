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
	fileFormat = "span 1"
)

// Save implements method.Model.
func (m *model) Save() (method.Files, error) {
	w := binfmt.NewWriter(fileFormat)
	w.Uint(m.grammar.widest)
	for _, flag := range []bool{m.grammar.headed, m.grammar.gaps, m.grammar.nested, m.labelled} {
		w.Bool(flag)
	}
	m.network.Shape.Write(w, m.network.hidden)
	w.Texts(m.labels)
	m.network.Save(w, m.weights)
	return method.Files{fileName: w.Bytes()}, nil
}

func load(files method.Files, _ method.Options) (method.Model, error) {
	r := binfmt.NewReader(files[fileName], fileFormat)
	m := &model{}
	m.grammar = grammar{widest: r.Below(maxWords + 1), headed: r.Bool(), gaps: r.Bool(), nested: r.Bool()}
	m.labelled = r.Bool()
	shape, hidden := encoder.ReadShape(r)
	if m.labels = r.Texts(); m.grammar.widest == 0 || len(m.labels) == 0 {
		r.Fail("the network has an impossible shape")
	}
	m.network = newNetwork(sizes{shape, hidden}, m.grammar.widest, len(m.labels))
	m.weights = m.network.Load(r, m.network.layout.Size)
	if err := r.Close(); err != nil {
		return nil, err
	}
	return m, nil
}
