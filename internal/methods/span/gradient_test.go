package span

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/learn/encoder"
	"github.com/chunkbeam/chunkbeam/internal/learn/neural"
	"github.com/chunkbeam/chunkbeam/internal/testutil/methodtest"
)

// logZ returns the logarithm of the summed weights of all analyses.
func (c *chart) logZ() float64 {
	n, total := c.spans.n, 0.0
	for j := range n {
		total -= math.Log(c.body[c.spans.at(j, j+1)]) // the word's factor
	}
	return total + math.Log(c.forward[n][1])
}

// loss is what lane.gradient differentiates, computed as the chunker would.
func loss(t *trainer, batch []int) float64 {
	c, total := t.model.newChunker(), 0.0
	for _, k := range batch {
		p := &t.pieces[k]
		c.read(p.Clause, 0)
		total += c.chart.logZ()
		if p.treeless {
			c.chart.restrict(p.nodes)
			c.chart.sum()
			total -= c.chart.logZ()
		}
		for _, n := range p.nodes {
			s := c.chart.spans.at(n.start, n.end)
			if !p.treeless && (n.part != inner || n.end-n.start > 1) {
				total -= math.Log(c.chart.phi[s][n.part])
			}
			crossEntropy := func(layer neural.Dense, classes int, want int32) {
				if want >= 0 {
					c.classes.Resize(1, layer.Outputs())
					layer.Forward(c.classes, c.described.Slice(s, s+1), &c.weights)
					neural.Softmax(c.classes.Data, classes)
					total -= classWeight * math.Log(float64(c.classes.Data[want]))
				}
			}
			crossEntropy(c.label, len(t.model.labels), n.labelID)
			crossEntropy(t.role, t.roles, n.roleID)
		}
	}
	return total
}

func TestGradientAgainstFiniteDifferences(t *testing.T) {
	data := fixture(t, "chinese/treebank.txt", "top")
	data[2].Tree = ""
	pieces, err := piecesOf(data, true)
	if err != nil {
		t.Fatal(err)
	}
	r := rand.New(rand.NewPCG(1, 2))
	tr := newTrainer(pieces, encoder.Shape{Embedding: 16, Units: 16, Layers: 2, Hidden: 32}, encoder.Settings{}, r)
	m, batch := tr.model, []int{2, len(pieces) / 2, len(pieces) - 1}
	neural.Randomise(m.weights.Values, r, 0.2)
	neural.Randomise(m.network.Embeddings.Data, r, 0.3)
	weights, embeddings := tr.descent.Gradient(tr.newLoss(), batch)
	methodtest.CheckGradient(t, "weights", m.weights.Values, weights, func() float64 { return loss(tr, batch) })
	methodtest.CheckGradient(t, "embeddings", m.network.Embeddings.Data, embeddings, func() float64 { return loss(tr, batch) })
}
