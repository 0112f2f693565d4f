package nested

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
	Name: "nested", Effort: 2_700_000, MinEpochs: 8, MaxEpochs: 36, BatchWords: 256,
	Rates:   encoder.Rates{DenseRate: 0.006, EmbeddingRate: 0.02, WeightDecay: 0.05},
	Dropout: 0.25, HideWord: 0.3, HideTag: 0.05, Rarity: 5,
}

// trainer holds what the lanes share. They only read it.
type trainer struct {
	descent  *encoder.Trainer
	model    *model
	examples []example
	// layers and classes are for each kind of class.
	layers  [classKinds]neural.Dense
	classes [classKinds][]string
}

func learn(ctx context.Context, data []schemas.Sentence, o method.Options) (method.Model, error) {
	examples, err := examplesOf(data)
	if err != nil {
		return nil, err
	}
	t := newTrainer(examples, networks[o.Text(sizeParam)], settings, rand.New(rand.NewPCG(uint64(o.Seed), 0)))
	if err := t.descent.Descend(ctx, t.newLoss, o); err != nil {
		return nil, err
	}
	t.model.weights = t.model.layout.Fix(t.model.weights.Values[:t.model.layout.Size])
	return t.model, nil
}

// newTrainer numbers what the examples hold, and makes a random model for them.
func newTrainer(examples []example, s encoder.Shape, settings encoder.Settings, random *rand.Rand) *trainer {
	t := &trainer{examples: examples, classes: learnClasses(examples)}
	m := newModel(s, learnHeads(examples), t.classes[phraseClass], t.classes[wordClass])
	layout := m.layout
	t.model, t.layers[phraseClass], t.layers[wordClass] = m, m.phrases.layer, m.words.layer
	for kind := roleClass; kind < classKinds; kind++ {
		t.layers[kind] = layout.Dense(s.Hidden, simd.Width(len(t.classes[kind])))
	}
	texts := make([]method.Clause, len(examples))
	for i, e := range examples {
		texts[i] = e.Clause
	}
	t.descent = encoder.NewTrainer(m.Encoder, layout, texts, settings, random)
	m.weights.Values = t.descent.Weights
	// Most spans are no phrases, and the longer the fewer.
	for class := range lengthClasses {
		m.roughLength.In(m.weights.Values).Data[class] = -0.25 * float32(class)
	}
	return t
}

func (t *trainer) newLoss() encoder.Loss {
	return (&lane{pass: t.model.newPass(), trainer: t}).gradient
}
