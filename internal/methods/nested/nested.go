// Package nested finds labelled phrases at every depth. A cheap score for every
// span picks a few candidates for each word, a network scores those closely,
// and a conditional random field over the trees that they can form turns the
// scores into probabilities.
package nested

import (
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/binfmt"
	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/learn/encoder"
	"github.com/chunkbeam/chunkbeam/internal/learn/neural"
	"github.com/chunkbeam/chunkbeam/internal/method"
)

var sizeParam = method.ChoiceParam("network", encoder.SizeHelp, "medium", "small", "large")

var networks = map[string]encoder.Shape{
	"small":  {Embedding: 48, Units: 32, Layers: 2, Hidden: 64},
	"medium": {Embedding: 64, Units: 64, Layers: 2, Hidden: 128},
	"large":  {Embedding: 96, Units: 96, Layers: 2, Hidden: 192},
}

// Method is the model of nested brackets.
var Method = method.Method{
	Name:       "nested",
	Summary:    "a small neural network that brackets phrases at every depth; --chunks all chooses it",
	Params:     []method.Param{encoder.Epochs, sizeParam},
	Supervised: method.Always,
	Nested:     true,
	Learn:      learn,
	Load:       load,
}

type model struct {
	*network
	weights neural.Weights
	// headed says that every phrase has exactly one head among its children.
	headed bool
	// phrases labels the root and the spans of several words; words labels single ones.
	phrases, words labeller
}

// NewChunker implements method.Model. Decoding needs the probabilities, so
// confidence costs nothing more.
func (m *model) NewChunker(bool) method.Chunker { return m.newChunker() }

func (m *model) newChunker() *chunker { return &chunker{pass: m.newPass()} }

// Describe implements method.Model.
func (m *model) Describe(top int) []texttable.Table {
	t := m.Encoder.Describe("Nested brackets", len(m.weights.Values))
	t.Add("One head per phrase", map[bool]string{true: "yes", false: "no"}[m.headed])
	t.Add("Commonest labels", strings.Join(m.phrases.commonest(top), " "))
	t.Add("Commonest on one word", strings.Join(m.words.commonest(top), " "))
	return []texttable.Table{t}
}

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
