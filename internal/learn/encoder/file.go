package encoder

import (
	"math"

	"github.com/chunkbeam/chunkbeam/internal/base/binfmt"
	"github.com/chunkbeam/chunkbeam/internal/base/simd"
	"github.com/chunkbeam/chunkbeam/internal/learn/neural"
)

const (
	// A weight is stored as a whole number of steps of 1/steps.
	steps    = neural.Steps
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

// WriteShape stores the shape.
func (s Shape) WriteShape(w *binfmt.Writer) {
	for _, size := range []int{s.Embedding, s.Units, s.Hidden, s.Layers} {
		w.Uint(size)
	}
}

// ReadShape is the inverse of WriteShape.
func ReadShape(r *binfmt.Reader) (s Shape) {
	s.Embedding, s.Units, s.Hidden, s.Layers = r.Below(maxWidth+1), r.Below(maxWidth+1), r.Below(maxWidth+1), r.Below(maxLayers+1)
	if min(s.Embedding, s.Units, s.Hidden, s.Layers) == 0 || (s.Embedding|s.Units|s.Hidden)%simd.Lanes != 0 {
		r.Fail("the network has an impossible shape")
	}
	return s
}

// Save stores the values of each cue, the weights of the whole network, and the embeddings.
func (e *Encoder) Save(w *binfmt.Writer, weights []float32) {
	for cue := range cues {
		w.Texts(e.vocabulary.values[cue].Names())
	}
	for _, numbers := range [][]float32{weights, e.Embeddings.Data} {
		w.Uint(len(numbers))
		for _, x := range numbers {
			w.Int(int(x * steps))
		}
	}
}

// Load is the inverse of Save, for a network with so many weights.
func (e *Encoder) Load(r *binfmt.Reader, size int) (weights []float32) {
	for cue := range cues {
		for _, value := range r.Texts() {
			e.vocabulary.values[cue].ID(value)
		}
	}
	e.vocabulary.number()
	weights = readWeights(r, size)
	e.Embeddings = neural.Matrix{Data: readWeights(r, e.vocabulary.len()*e.Embedding), Rows: e.vocabulary.len(), Cols: e.Embedding}
	return weights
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
