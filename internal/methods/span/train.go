package span

import (
	"context"
	"math/rand/v2"

	"github.com/chunkbeam/chunkbeam/internal/base/simd"
	"github.com/chunkbeam/chunkbeam/internal/learn/encoder"
	"github.com/chunkbeam/chunkbeam/internal/learn/neural"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/schemas"
)

var settings = encoder.Settings{
	Name: "span", Effort: 1_300_000, MinEpochs: 8, MaxEpochs: 30, BatchWords: 256,
	Rates:   encoder.Rates{DenseRate: 0.01, EmbeddingRate: 0.02, WeightDecay: 0.05},
	Dropout: 0.2, HideWord: 0.1, HideTag: 0.05, Rarity: 2,
}

// trainer holds what the lanes share. They only read it.
type trainer struct {
	descent *encoder.Trainer
	model   *model
	pieces  []piece
	// role is a layer that only training has. It predicts the Sinica role of
	// every phrase and word, so that the network learns from those too.
	role  neural.Dense
	roles int
}

func learn(ctx context.Context, data []schemas.Sentence, o method.Options) (method.Model, error) {
	top := o.Chunks == "top"
	pieces, err := piecesOf(data, top)
	if err != nil {
		return nil, err
	}
	t := newTrainer(pieces, networks[o.Text(sizeParam)], settings, rand.New(rand.NewPCG(uint64(o.Seed), 0)))
	if err := t.descent.Descend(ctx, t.newLoss, o); err != nil {
		return nil, err
	}
	m := t.model
	m.labelled, m.weights = !top, m.network.layout.Fix(m.weights.Values[:m.network.layout.Size])
	return m, nil
}

// newTrainer numbers what the pieces hold, and makes a random model for them.
func newTrainer(pieces []piece, s encoder.Shape, settings encoder.Settings, random *rand.Rand) *trainer {
	labels, roles := learnClasses(pieces)
	m := &model{format: fileFormat, grammar: learnGrammar(pieces), labels: labels.Names()}
	m.network = newNetwork(s, m.grammar.widest, labels.Len())
	layout := m.network.layout
	t := &trainer{model: m, pieces: pieces, roles: roles.Len(), role: layout.Dense(s.Hidden, simd.Width(roles.Len()))}
	texts := make([]method.Clause, len(pieces))
	for i, p := range pieces {
		texts[i] = p.Clause
	}
	t.descent = encoder.NewTrainer(m.network.Encoder, layout, texts, settings, random)
	m.weights.Values = t.descent.Weights
	return t
}

func (t *trainer) newLoss() encoder.Loss {
	return (&lane{pass: newPass(t.model.network, t.model.weights, t.model.grammar), trainer: t}).gradient
}
