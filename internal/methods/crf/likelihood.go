// Package crf trains linear-chain conditional random fields (Lafferty, McCallum
// and Pereira, 2001): on any sequences with Train, and as a chunker with Method.
// Package chain holds the corpus, the model and its decoder.
package crf

import (
	"context"

	"github.com/chunkbeam/chunkbeam/internal/learn/chain"
)

// Train maximises the conditional log-likelihood of a corpus, less the
// penalties of the config. It uses the corpus up.
func Train(ctx context.Context, corpus *chain.Corpus, config chain.Config) (*chain.Model, error) {
	return chain.Train(ctx, corpus, newLikelihood, config)
}

// likelihood is the loss -log P(gold) = log Z - score(gold). Its gradient is
// the expected count of each label and step, less the count in gold.
type likelihood struct{ lattice chain.Lattice }

func newLikelihood() chain.Loss { return &likelihood{} }

func (l *likelihood) Gradient(t *chain.Transitions, gold []int32, rows, steps []float32) float64 {
	score := t.PathScore(gold, rows)
	l.lattice.Run(t, rows)
	logZ := l.lattice.LogZ()
	l.lattice.Expect(rows, steps)
	return logZ - score - t.Charge(gold, -1, rows, steps)
}
