package chain

import (
	"github.com/chunkbeam/chunkbeam/internal/learn/feature"
)

// Decoder answers questions about one sequence at a time, for one goroutine.
// It works out the best path and the marginals only when they are asked for,
// and allocates only in NBest and to grow its buffers.
type Decoder struct {
	model   *Model
	scratch scratch
	scores  []int16

	search           Search
	marginals        marginals
	searched, summed bool
}

// NewDecoder returns a decoder with buffers of its own.
func (m *Model) NewDecoder() *Decoder {
	return &Decoder{model: m, marginals: newMarginals(m.steps, m.odds)}
}

// Load scores each label at each token of a grid, which has at least one.
func (d *Decoder) Load(g *feature.Grid) {
	d.scores = d.model.table.score(&d.scratch, g)
	d.searched, d.summed = false, false
}

// Restrict rules out all but the given labels at a token, until the next Load.
func (d *Decoder) Restrict(token int, labels ...int32) {
	w := d.model.steps.width
	row := d.scores[token*w:][:w]
	// Until the next search, its buffer is free to hold the old row.
	d.search.best = append(d.search.best[:0], row...)
	for j := range row {
		row[j] = never
	}
	for _, label := range labels {
		lane := d.model.steps.lanes[label]
		row[lane] = d.search.best[lane]
	}
	d.searched, d.summed = false, false
}

// Viterbi returns the valid path with the highest score. The next Load
// overwrites it.
func (d *Decoder) Viterbi() []int32 {
	if !d.searched {
		d.search.Best(d.model.steps, d.scores)
		d.searched = true
	}
	return d.search.path
}

// NBest returns the k valid paths with the highest scores, the best first, or
// all if there are fewer. A path's log-likelihood is its Score less LogZ.
func (d *Decoder) NBest(k int) []Path {
	d.Viterbi()
	return d.search.nBest(k)
}

// LogZ returns the logarithm of the sum over all valid paths of exp(score).
func (d *Decoder) LogZ() float64 { return d.sum().logZ(d.scores) }

// Probability returns the chance that the tokens from start on have the given
// labels. With one label that is its marginal.
func (d *Decoder) Probability(start int, labels ...int32) float64 {
	return d.sum().probability(start, labels)
}

func (d *Decoder) sum() *marginals {
	if !d.summed {
		d.marginals.run(d.scores)
		d.summed = true
	}
	return &d.marginals
}
