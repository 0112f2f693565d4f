package encoder

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/learn/neural"
	"github.com/chunkbeam/chunkbeam/internal/method"
)

func TestGatesSummedInAdvanceMatchTheLayer(t *testing.T) {
	var layout neural.Layout
	e, random := New(&layout, Shape{Embedding: 32, Units: 16, Layers: 2}), rand.New(rand.NewPCG(1, 2))
	text := method.Clause{Words: strings.Fields("The barking dogs chased 12 圖書館"), Tags: strings.Fields("DT VBG NNS VBD CD Ncb")}
	e.vocabulary.learn([]method.Clause{text, text})
	e.Embeddings.Resize(e.vocabulary.len(), e.Embedding)
	neural.Randomise(e.Embeddings.Data, random, 0.3)
	values := make([]float32, layout.Size)
	neural.Randomise(values, random, 0.2)
	plain, fixed := neural.Weights{Values: values}, layout.Fix(values)

	// Unknown words and tags still have some known cues.
	words, tags := strings.Fields("The parking dogs xyz 12 圖書 chased"), strings.Fields("DT VBG NN ? CD Nca VBD")
	var slow, quick Reader
	want, got := slow.read(e, &plain, words, tags).Data, quick.read(e, &fixed, words, tags).Data
	if e.firstGates.Rows == 0 || slices.Max(want) < 0.1 {
		t.Fatal("the test has no table, or no output to speak of")
	}
	if !slices.EqualFunc(got, want, func(a, b float32) bool { return math.Abs(float64(a-b)) < 0.005 }) {
		t.Errorf("got %v, want %v", got, want)
	}
}
