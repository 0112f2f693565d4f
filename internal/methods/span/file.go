package span

import (
	"math"

	"github.com/chunkbeam/chunkbeam/internal/base/binfmt"
	"github.com/chunkbeam/chunkbeam/internal/base/simd"
	"github.com/chunkbeam/chunkbeam/internal/method"
)

// The model file holds, in order: the grammar, the sizes, the labels, the values
// of each cue, the weights in the order of newNetwork, and the embeddings.
const (
	fileName   = "span/model.bin"
	fileFormat = "span 1"
	// A weight is stored as a whole number of steps of 1/steps.
	steps    = 1024
	maxSteps = 64 * steps
	// maxWidth and maxLayers bound the sizes that are read.
	maxWidth  = 1024
	maxLayers = 8
)

// round gives weights the values that they will have when read back.
func round(weights []float32) {
	for i, w := range weights {
		weights[i] = float32(max(-maxSteps, min(int(math.Round(float64(w)*steps)), maxSteps))) / steps
	}
}

// Save implements method.Model.
func (m *model) Save() (method.Files, error) {
	w := binfmt.NewWriter(fileFormat)
	w.Uint(m.grammar.widest)
	for _, flag := range []bool{m.grammar.headed, m.grammar.gaps, m.grammar.nested, m.labelled} {
		w.Bool(flag)
	}
	for _, size := range []int{m.network.embedding, m.network.units, m.network.hidden, m.network.layers} {
		w.Uint(size)
	}
	w.Texts(m.labels)
	for cue := range cues {
		w.Texts(m.vocabulary.values[cue].Names())
	}
	for _, weights := range [][]float32{m.weights, m.embeddings.Data} {
		w.Uint(len(weights))
		for _, x := range weights {
			w.Int(int(x * steps))
		}
	}
	return method.Files{fileName: w.Bytes()}, nil
}

func load(files method.Files, _ method.Options) (method.Model, error) {
	r := binfmt.NewReader(files[fileName], fileFormat)
	m := &model{vocabulary: &vocabulary{}}
	m.grammar = grammar{widest: r.Below(maxWords + 1), headed: r.Bool(), gaps: r.Bool(), nested: r.Bool()}
	m.labelled = r.Bool()
	s := sizes{r.Below(maxWidth + 1), r.Below(maxWidth + 1), r.Below(maxWidth + 1), r.Below(maxLayers + 1)}
	m.labels = r.Texts()
	if min(m.grammar.widest, s.embedding, s.units, s.hidden, s.layers, len(m.labels)) == 0 || (s.embedding|s.units|s.hidden)%simd.Lanes != 0 {
		r.Fail("the network has an impossible shape")
	}
	for cue := range cues {
		for _, value := range r.Texts() {
			m.vocabulary.values[cue].ID(value)
		}
	}
	m.vocabulary.number()
	m.network = newNetwork(s, m.grammar.widest, len(m.labels))
	m.weights = readWeights(r, m.network.layout.Size)
	m.embeddings.Rows, m.embeddings.Cols = m.vocabulary.len(), s.embedding
	m.embeddings.Data = readWeights(r, m.embeddings.Rows*m.embeddings.Cols)
	if err := r.Close(); err != nil {
		return nil, err
	}
	return m, nil
}

func readWeights(r *binfmt.Reader, want int) []float32 {
	if r.Count() != want {
		r.Fail("the weights do not fit the network")
		return nil
	}
	weights := make([]float32, want)
	for i := range weights {
		weights[i] = float32(r.Int(-maxSteps, maxSteps)) / steps
	}
	return weights
}
