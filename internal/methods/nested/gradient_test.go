package nested

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/learn/encoder"
	"github.com/chunkbeam/chunkbeam/internal/learn/neural"
	"github.com/chunkbeam/chunkbeam/internal/testutil/methodtest"
)

// loss is what lane.gradient differentiates, computed as the chunker would.
func loss(t *trainer, batch []int) (total float64) {
	c := t.model.newChunker()
	crossEntropy := func(n *node, row int) {
		for kind, id := range n.ids {
			if id >= 0 {
				c.rows.Resize(1, t.layers[kind].Outputs())
				t.layers[kind].Forward(c.rows, c.described.Slice(row, row+1), &c.weights)
				neural.Softmax(c.rows.Data, len(t.classes[kind]))
				total -= float64(classWeights[kind]) * math.Log(float64(c.rows.Data[id]))
			}
		}
	}
	for _, k := range batch {
		e := &t.examples[k]
		c.read(e.Clause, 0)
		total += math.Log(c.chart.z())
		for i := range e.Len {
			total -= math.Log(c.chart.sums[c.chart.first[i]].body) // the word's factor
			for _, it := range c.chart.items[c.chart.first[i]+1 : c.chart.first[i+1]] {
				total += roughWeight * math.Log1p(math.Exp(float64(it.rough)))
			}
		}
		for _, n := range e.nodes {
			k, _ := c.chart.find(n.start, n.end, len(c.chart.items))
			total -= math.Log(c.chart.sums[k].phi[n.part]) + float64(roughWeight*c.chart.items[k].rough)
			crossEntropy(&n, k)
		}
		crossEntropy(&e.root, len(c.chart.items))
	}
	return total
}

// With small weights and short sentences, every span is a candidate.
func TestGradientAgainstFiniteDifferences(t *testing.T) {
	for _, name := range []string{"chinese/treebank.txt", "english/treebank.mrg"} {
		examples, err := examplesOf(fixture(t, name))
		if err != nil {
			t.Fatal(err)
		}
		var short []example
		for _, e := range examples {
			if e.Len >= 5 && e.Len <= maxCandidates && len(short) < 3 {
				short = append(short, e)
			}
		}
		r := rand.New(rand.NewPCG(1, 2))
		tr := newTrainer(short, encoder.Shape{Embedding: 16, Units: 16, Layers: 1, Hidden: 16}, encoder.Settings{}, r)
		m, batch := tr.model, []int{0, 2}
		neural.Randomise(m.weights.Values, r, 0.2)
		neural.Randomise(m.Embeddings.Data, r, 0.3)
		weights, embeddings := tr.descent.Gradient(tr.newLoss(), batch)
		methodtest.CheckGradient(t, name+": weights", m.weights.Values, weights, func() float64 { return loss(tr, batch) })
		methodtest.CheckGradient(t, name+": embeddings", m.Embeddings.Data, embeddings, func() float64 { return loss(tr, batch) })
	}
}
