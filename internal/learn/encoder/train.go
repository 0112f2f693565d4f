package encoder

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync/atomic"

	"github.com/chunkbeam/chunkbeam/internal/base/pool"
	"github.com/chunkbeam/chunkbeam/internal/base/slice"
	"github.com/chunkbeam/chunkbeam/internal/learn/neural"
	"github.com/chunkbeam/chunkbeam/internal/method"
)

const (
	// laneCount is how many parts a batch has. It is fixed, and their gradients are
	// summed in order, so the model does not depend on the number of workers.
	laneCount = 4
	// minBatches is the least number of batches in an epoch.
	minBatches = 20
)

// Settings say how a method trains.
type Settings struct {
	// Name starts the lines of progress.
	Name string
	// Unless told, training reads about Effort words, within these epochs.
	Effort, MinEpochs, MaxEpochs int
	BatchWords                   int
	Rates
	// Dropout applies before each BiLSTM and after the last.
	Dropout float64
	// A cue of the word or tag is hidden at these rates, and besides that with
	// a chance of Rarity/(Rarity + its count).
	HideWord, HideTag, Rarity float32
}

// Loss differentiates a method's loss on the texts with the given numbers, which
// the encoder has turned into x. It adds to dx and to the tape.
type Loss func(dx, x neural.Matrix, texts []int, tape neural.Tape)

// Trainer fits an encoder and the layers above it.
type Trainer struct {
	*Encoder
	Settings
	// Weights are those of the whole layout.
	Weights []float32

	layout neural.Layout
	random *rand.Rand
	noise  noise
	// tokens holds the embeddings of each token of each text.
	tokens [][][]int32
	words  int
	// hide is the chance that each embedding is left out of a token.
	hide []float32
}

// NewTrainer gives a new encoder the vocabulary of the texts, and its layout random weights.
func NewTrainer(e *Encoder, layout neural.Layout, texts []method.Clause, s Settings, random *rand.Rand) *Trainer {
	v := &e.vocabulary
	v.learn(texts)
	t := &Trainer{Encoder: e, Settings: s, layout: layout, random: random, noise: newNoise(random, s.Dropout)}
	t.Weights = layout.Random(random, 0.7)
	// Words start at zero, which is also what an unknown one adds.
	e.Embeddings.Zero(v.len(), e.Embedding)
	neural.Randomise(e.Embeddings.Slice(int(v.first[cueTag]), v.len()).Data, random, 0.1)

	counts := make([]float32, v.len())
	for _, text := range texts {
		tokens, free := make([][]int32, len(text.Words)), make([]int32, 0, cues*len(text.Words))
		for k, word := range text.Words {
			tokens[k] = v.rows(free, word, text.Tags[k])
			free = tokens[k][len(tokens[k]):]
			for _, row := range tokens[k] {
				counts[row]++
			}
		}
		t.tokens, t.words = append(t.tokens, tokens), t.words+text.Len
	}
	for row, n := range counts {
		rate := s.HideWord
		if int32(row) >= v.first[cueShape] {
			rate = s.HideTag
		}
		t.hide = append(t.hide, 1-float32((1-rate)*n/(s.Rarity+n)))
	}
	return t
}

// schedule returns the number of epochs, and of batches in each.
func (t *Trainer) schedule(o method.Options) (epochs, batches int) {
	epochs = o.Int(Epochs)
	if epochs == 0 {
		epochs = min(max(t.Effort/t.words, t.MinEpochs), t.MaxEpochs)
	}
	return epochs, min(max(t.words/t.BatchWords, minBatches), len(t.tokens))
}

// Descend trains on shuffled batches, with a Loss for each lane. It leaves the
// weights as Save will store them.
func (t *Trainer) Descend(ctx context.Context, newLoss func() Loss, o method.Options) error {
	team := &team{workers: make([]*worker, min(o.Threads(), laneCount))}
	team.Size = o.Threads()
	for k := range team.workers {
		team.workers[k] = t.newWorker(newLoss())
	}
	for k := range team.randoms {
		team.randoms[k] = t.newRandom()
	}
	order := slice.Indexes(len(t.tokens))
	epochs, batches := t.schedule(o)
	adam := newOptimiser(t, epochs*batches)
	for epoch := range epochs {
		t.random.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
		for b := range batches {
			if err := ctx.Err(); err != nil {
				return err
			}
			adam.step(team.gradients(part(order, b, batches)), &team.Rounds)
		}
		o.Report(epoch+1, epochs, fmt.Sprintf("%s: epoch %d", t.Name, epoch+1))
	}
	round(t.Weights)
	round(t.Embeddings.Data)
	return nil
}

func (t *Trainer) newRandom() *rand.Rand { return rand.New(rand.NewPCG(t.random.Uint64(), 0)) }

// team shares the lanes of a batch among workers.
type team struct {
	pool.Rounds
	workers []*worker
	randoms [laneCount]*rand.Rand
}

// gradients returns the lanes of a batch in order. The longest are started first,
// so that the workers finish at about the same time.
func (t *team) gradients(batch []int) []*lane {
	n := min(laneCount, len(batch))
	lanes, order, words := make([]*lane, n), make([]int, n), make([]int, n)
	for k := range n {
		order[k] = k
		for _, text := range part(batch, k, n) {
			words[k] += len(t.workers[0].tokens[text])
		}
	}
	slices.SortFunc(order, func(a, b int) int { return words[b] - words[a] })
	var taken atomic.Int32
	t.Run(len(t.workers), func(w int) {
		for own := 0; ; own++ {
			next := int(taken.Add(1)) - 1
			if next >= n {
				return
			}
			k := order[next]
			lanes[k] = t.workers[w].lane(own, t.randoms[k])
			lanes[k].gradient(part(batch, k, n))
		}
	})
	return lanes
}

// Gradient returns the gradient of a loss on some texts, for Weights and for Embeddings.
func (t *Trainer) Gradient(loss Loss, texts []int) (weights, embeddings []float32) {
	l, table := t.newWorker(loss).lane(0, t.newRandom()), newSparse(t.Embeddings)
	l.gradient(texts)
	table.gather(l)
	embeddings = make([]float32, len(t.Embeddings.Data))
	for place, row := range table.used {
		copy(embeddings[int(row)*t.Embedding:], table.gradient.Row(place))
	}
	return l.tape.Gradient, embeddings
}

// part returns the kth of n nearly equal parts.
func part(texts []int, k, n int) []int { return texts[k*len(texts)/n : (k+1)*len(texts)/n] }
