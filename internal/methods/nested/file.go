package nested

import (
	"github.com/chunkbeam/chunkbeam/internal/base/binfmt"
	"github.com/chunkbeam/chunkbeam/internal/learn/encoder"
	"github.com/chunkbeam/chunkbeam/internal/method"
)

// The model file holds, in order: whether there are heads, the sizes, the classes
// of phrases and of words, and what the encoder saves, with the weights in the order of newModel.
const (
	fileName   = "nested/model.bin"
	fileFormat = "nested 1"
)

// Save implements method.Model.
func (m *model) Save() (method.Files, error) {
	w := binfmt.NewWriter(fileFormat)
	w.Bool(m.headed)
	m.WriteShape(w)
	w.Texts(m.phrases.classes)
	w.Texts(m.words.classes)
	m.Encoder.Save(w, m.weights.Values)
	return method.Files{fileName: w.Bytes()}, nil
}

func load(files method.Files, _ method.Options) (method.Model, error) {
	r := binfmt.NewReader(files[fileName], fileFormat)
	headed := r.Bool()
	shape := encoder.ReadShape(r)
	phrases, words := r.Texts(), r.Texts()
	if min(len(phrases), len(words)) == 0 || max(len(phrases), len(words)) > maxClasses {
		r.Fail("the labels are impossible")
		return nil, r.Err()
	}
	m := newModel(shape, headed, phrases, words)
	m.weights.Values = m.Load(r, m.layout.Size)
	if err := r.Close(); err != nil {
		return nil, err
	}
	m.weights = m.layout.Fix(m.weights.Values)
	return m, nil
}
