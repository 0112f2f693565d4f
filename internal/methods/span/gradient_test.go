package span

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/learn/neural"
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
func loss(t *trainer, pieces []*piece) float64 {
	c, total := t.model.newChunker(), 0.0
	for _, p := range pieces {
		c.read(p.words, p.tags, p.n)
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
					layer.Forward(c.classes, c.described.Slice(s, s+1), c.weights)
					softmax(c.classes.Data, classes)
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
	tr := newTrainer(pieces, sizes{16, 16, 32, 2}, r)
	tr.noise = newNoise(r, 0)
	clear(tr.hide)
	m, batch := tr.model, []*piece{&pieces[2], &pieces[len(pieces)/2], &pieces[len(pieces)-1]}
	neural.Randomise(m.weights, r, 0.2)
	neural.Randomise(m.embeddings.Data, r, 0.3)
	transposed := make([]float32, tr.layout.Size)
	tr.layout.Transpose(transposed, m.weights)
	l := tr.newLane(transposed, r)
	l.gradient(batch)
	embeddings := newSparse(m.embeddings)
	embeddings.gather(l)

	// Along a random direction within each stretch of weights, the loss must
	// change as the gradient says. Short steps pass few kinks of the rectifier.
	const stretch, step = 256, 0.001
	for name, pair := range map[string][2][]float32{
		"weights":    {m.weights, l.tape.Gradient},
		"embeddings": {m.embeddings.Data, embeddings.gradient.Data},
	} {
		for at := 0; at < len(pair[0]); at += stretch {
			weights := pair[0][at:min(at+stretch, len(pair[0]))]
			saved, direction := slices.Clone(weights), make([]float32, len(weights))
			neural.Randomise(direction, rand.New(rand.NewPCG(uint64(at), 0)), 1)
			var got, norm, want float64
			for i, g := range pair[1][at:][:len(weights)] {
				got += float64(g * direction[i])
				norm += float64(g * g)
			}
			for _, sign := range []float32{1, -1} {
				for i := range weights {
					weights[i] = saved[i] + sign*step*direction[i]
				}
				want += float64(sign) * loss(tr, batch) / (2 * step)
			}
			copy(weights, saved)
			if !(math.Abs(got-want) < 0.01+0.05*math.Sqrt(norm)) {
				t.Errorf("%s from %d: slope %g, want %g", name, at, got, want)
			}
		}
	}
}
