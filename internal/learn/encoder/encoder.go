// Package encoder is the part of a network that reads tagged words: embeddings
// and stacked BiLSTMs, with their training and their storage. A method adds its
// own layers on top, and their loss.
package encoder

import (
	"fmt"
	"maps"

	"github.com/chunkbeam/chunkbeam/internal/base/intern"
	"github.com/chunkbeam/chunkbeam/internal/base/slice"
	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tagset"
	"github.com/chunkbeam/chunkbeam/internal/learn/neural"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
)

// Epochs is the parameter that overrides Settings.Effort.
var Epochs = method.IntParam("epochs", 0, 0, 10000, "passes of the network over the training data; 0 chooses by its size")

// SizeHelp describes --network, whose sizes each method defines.
const SizeHelp = "size of the network; larger is slower and can learn more"

// Shape holds the sizes of an Encoder, and the width of the Hidden layer that a
// method puts on it. Widths are multiples of simd.Lanes.
type Shape struct{ Embedding, Units, Layers, Hidden int }

// Width returns the width of the encoder's output.
func (s Shape) Width() int { return 2 * s.Units }

// Encoder turns sentences into a matrix with a row for each token, and a blank
// row before and after each sentence.
type Encoder struct {
	Shape
	Embeddings neural.Matrix
	vocabulary vocabulary
	lstms      []neural.BiLSTM
	firstGates firstGates
}

// New adds an encoder to a layout. It is ready after NewTrainer or Load.
func New(layout *neural.Layout, s Shape) *Encoder {
	e := &Encoder{Shape: s}
	for width := s.Embedding; len(e.lstms) < s.Layers; width = s.Width() {
		e.lstms = append(e.lstms, layout.BiLSTM(width, s.Units))
	}
	return e
}

// Describe starts the table of a model with so many dense weights.
func (e *Encoder) Describe(title string, weights int) texttable.Table {
	t := texttable.Table{Title: title}
	t.Add("Network", fmt.Sprintf("%d inputs, %d BiLSTM layers of %d units, %d units per span", e.Embedding, e.Layers, e.Units, e.Hidden))
	t.Add("Weights", weights+len(e.Embeddings.Data))
	t.Add("Known words", e.vocabulary.values[cueWord].Len())
	t.Add("Known tags", e.vocabulary.values[cueTag].Len())
	return t
}

// Classes numbers the commonest names, up to limit of them. Those rarer than
// one in rarest would cost time at every span and hardly ever be predicted.
func Classes(counts map[string]int, limit, rarest int) *intern.Table {
	names, total := keycount.Commonest(counts), slice.Sum(maps.Values(counts))
	kept := min(len(names), 1)
	for kept < min(len(names), limit) && counts[names[kept]]*rarest >= total {
		kept++
	}
	return intern.New(names[:kept]...)
}

// cutPoint returns how many words to take of a sentence that has more than
// most: up to the last punctuation in the second half of those, if there is any.
func cutPoint(words []string, most int) int {
	for n := most; n > most/2; n-- {
		if tagset.IsPunctuation(words[n-1]) {
			return n
		}
	}
	return most
}
