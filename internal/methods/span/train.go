package span

import (
	"context"
	"fmt"
	"math/rand/v2"

	"github.com/chunkbeam/chunkbeam/internal/base/pool"
	"github.com/chunkbeam/chunkbeam/internal/base/simd"
	"github.com/chunkbeam/chunkbeam/internal/learn/neural"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/schemas"
)

const (
	// lanes is how many parts a batch has. It is fixed, and their gradients are
	// summed in order, so the model does not depend on the number of workers.
	lanes = 4
	// A batch has about batchWords words, or fewer so that an epoch has minBatches.
	batchWords, minBatches = 256, 20
	// Unless told, training reads about effort words, within these epochs.
	effort, minEpochs, maxEpochs = 1_300_000, 8, 30

	dropoutRate = 0.2
	// A cue of the word or tag is hidden at these rates, and besides that with
	// a chance of rarity/(rarity + its count).
	hideWord, hideTag, rarity = 0.1, 0.05, 2
)

// trainer holds what the lanes share. They only read it.
type trainer struct {
	model *model
	// role is a layer that only training has. It predicts the Sinica role of
	// every phrase and word, so that the network learns from those too.
	role  neural.Dense
	roles int
	// layout is the network's, with role after it.
	layout neural.Layout
	noise  noise
	// hide is the chance that each embedding is left out of a token.
	hide []float32
}

func learn(ctx context.Context, data []schemas.Sentence, o method.Options) (method.Model, error) {
	top := o.Chunks == "top"
	pieces, err := piecesOf(data, top)
	if err != nil {
		return nil, err
	}
	random := rand.New(rand.NewPCG(uint64(o.Seed), 0))
	t := newTrainer(pieces, networks[o.Text(sizeParam)], random)
	if err := t.descend(ctx, pieces, random, o); err != nil {
		return nil, err
	}
	m := t.model
	m.labelled, m.weights = !top, m.weights[:m.network.layout.Size]
	round(m.weights)
	round(m.embeddings.Data)
	return m, nil
}

// newTrainer numbers what the pieces hold, and makes a random model for them.
func newTrainer(pieces []piece, s sizes, random *rand.Rand) *trainer {
	labels, roles := learnClasses(pieces)
	v := learnVocabulary(pieces)
	m := &model{grammar: learnGrammar(pieces), vocabulary: v, labels: labels.Names()}
	m.network = newNetwork(s, m.grammar.widest, labels.Len())
	t := &trainer{model: m, roles: roles.Len(), layout: m.network.layout, noise: newNoise(random, dropoutRate)}
	t.role = t.layout.Dense(s.hidden, simd.Width(t.roles))
	m.weights = t.layout.Random(random, 0.7)
	// Words start at zero, which is also what an unknown one adds.
	m.embeddings.Zero(v.len(), s.embedding)
	neural.Randomise(m.embeddings.Slice(int(v.first[cueTag]), v.len()).Data, random, 0.1)

	counts := make([]float32, v.len())
	for i := range pieces {
		p := &pieces[i]
		free := make([]int32, 0, cues*len(p.words))
		for k, word := range p.words {
			rows := v.rows(free, word, p.tags[k])
			p.rows, free = append(p.rows, rows), rows[len(rows):]
			for _, row := range rows {
				counts[row]++
			}
		}
	}
	for row, n := range counts {
		var rate float32 = hideWord
		if int32(row) >= v.first[cueShape] {
			rate = hideTag
		}
		t.hide = append(t.hide, 1-float32((1-rate)*n/(rarity+n)))
	}
	return t
}

func (t *trainer) newLane(transposed []float32, random *rand.Rand) *lane {
	m := t.model
	return &lane{
		pass: newPass(m.network, m.weights, m.grammar), trainer: t, drops: make([]dropout, m.network.layers+1),
		tape:   neural.Tape{Transposed: transposed, Gradient: make([]float32, t.layout.Size)},
		random: rand.New(rand.NewPCG(random.Uint64(), 0)),
	}
}

// schedule returns the number of epochs, and of batches in each.
func schedule(pieces []piece, o method.Options) (epochs, batches int) {
	words := 0
	for _, p := range pieces {
		words += p.n
	}
	if epochs = o.Int(epochsParam); epochs == 0 {
		epochs = min(max(effort/words, minEpochs), maxEpochs)
	}
	return epochs, min(max(words/batchWords, minBatches), len(pieces))
}

// descend trains the model on shuffled batches.
func (t *trainer) descend(ctx context.Context, pieces []piece, random *rand.Rand, o method.Options) error {
	transposed := make([]float32, t.layout.Size)
	team := make([]*lane, lanes)
	for k := range team {
		team[k] = t.newLane(transposed, random)
	}
	order := make([]*piece, len(pieces))
	for i := range order {
		order[i] = &pieces[i]
	}
	epochs, batches := schedule(pieces, o)
	adam := newOptimiser(t.model, epochs*batches)
	for epoch := range epochs {
		random.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
		for b := range batches {
			batch := part(order, b, batches)
			busy := team[:min(lanes, len(batch))]
			t.layout.Transpose(transposed, t.model.weights)
			if err := gradients(ctx, busy, batch, o.Threads()); err != nil {
				return err
			}
			adam.step(busy)
		}
		o.Report(epoch+1, epochs, fmt.Sprintf("span: epoch %d", epoch+1))
	}
	return nil
}

// part returns the kth of n nearly equal parts.
func part(pieces []*piece, k, n int) []*piece {
	return pieces[k*len(pieces)/n : (k+1)*len(pieces)/n]
}

// gradients gives each lane its part of a batch, and waits for all.
func gradients(ctx context.Context, team []*lane, batch []*piece, workers int) error {
	tasks := pool.New[struct{}](ctx, workers)
	for k, l := range team {
		if _, err := tasks.Go(func(context.Context) (struct{}, error) {
			l.gradient(part(batch, k, len(team)))
			return struct{}{}, nil
		}); err != nil {
			return err
		}
	}
	_, err := tasks.Wait()
	return err
}
