package chain

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/pool"
	"github.com/chunkbeam/chunkbeam/internal/base/simd"
	"github.com/chunkbeam/chunkbeam/internal/base/slice"
)

// Loss measures how badly the weights fit one sequence. It is for one goroutine.
type Loss interface {
	// Gradient returns the loss. It replaces each token's row of scores with the
	// gradient by those scores, and adds the gradient by t's weights to steps.
	Gradient(t *Transitions, gold []int32, rows, steps []float32) float64
}

// Config holds the settings of training, which minimises the sum of the losses
// plus L1 Σ|w| + L2 Σw²/2.
type Config struct {
	L1, L2 float64
	// Epochs is the number of passes over the corpus.
	Epochs int
	// Rate is the learning rate at the start; 0 is one that suits most data.
	Rate float64
	// MinCount drops the features that occur less often.
	MinCount int
	// WeakShare is the share of the weak sequences that a pass meets, and so
	// their weight. They take turns. 0 is all.
	WeakShare float64
	Seed      int64
	// Threads bounds the goroutines. It does not change the model.
	Threads int
	// Progress, if set, is called after each pass.
	Progress func(done, total int, note string)
}

const (
	defaultRate = 0.5
	// A batch has up to maxBatch tokens, and is cut into shards of at least
	// minShard that are summed in order.
	maxBatch, minShard = 1024, 128
	// A batch is at most this part of the corpus, or of the tokens seen so far.
	batchShare = 200
	// firstSquares damps the first steps of a weight.
	firstSquares = 0.1
	// faint is the length of a token's gradient below which it is sampled.
	faint = 0.05
)

// trainer descends by proximal AdaGrad on small batches, at a rate that falls
// to zero. A batch touches only the rows that it uses, and all rows pay their
// penalty after each pass.
type trainer struct {
	corpus  *Corpus
	config  Config
	newLoss func() Loss
	workers pool.Rounds

	weights []float32
	steps   *Transitions
	// The sums of squared gradients, for each row of weights and each step.
	squares, stepSquares []float32
	shards               []*shard
}

// shard is a part of a batch, and its gradient.
type shard struct {
	sequences []sequence
	loss      Loss
	random    *rand.Rand
	scores    []float32

	total       float64 // the loss
	tokens      []token
	rows, steps []float32 // the gradients: a row for each of tokens
}

// token is one whose gradient is to be applied.
type token struct {
	ids  []int32
	norm float32 // of the gradient, squared
}

// Train fits a model to a corpus, and uses the corpus up.
func Train(ctx context.Context, corpus *Corpus, newLoss func() Loss, config Config) (*Model, error) {
	if err := corpus.check(); err != nil {
		return nil, err
	}
	config.Threads = max(config.Threads, 1)
	if config.Rate == 0 {
		config.Rate = defaultRate
	}
	config.WeakShare = cmp.Or(config.WeakShare, 1)
	features := corpus.number(config.MinCount, float32(config.WeakShare))
	t := &trainer{corpus: corpus, config: config, newLoss: newLoss, steps: NewTransitions(corpus.spec.Labels, corpus.spec.Allowed)}
	t.workers.Size = config.Threads
	t.weights, t.stepSquares = simd.Table[float32](len(features)*t.steps.width), make([]float32, t.steps.Len())
	t.squares = slices.Repeat([]float32{firstSquares}, len(features))
	for row := range corpus.spec.Templates {
		t.squares[row] = float32(math.Inf(1)) // so the rows of dropped features never move
	}
	random := rand.New(rand.NewPCG(uint64(config.Seed), 0))
	shuffle := func(list []sequence) {
		random.Shuffle(len(list), func(i, j int) { list[i], list[j] = list[j], list[i] })
	}
	shuffle(corpus.weak)
	turn := 0
	for epoch := range config.Epochs {
		list := slices.Clip(corpus.sequences) // so that weak ones go into a copy
		for range int(math.Ceil(config.WeakShare * float64(len(corpus.weak)))) {
			list, turn = append(list, corpus.weak[turn]), (turn+1)%len(corpus.weak)
		}
		shuffle(list)
		loss, err := t.pass(ctx, list, epoch)
		if err != nil {
			return nil, err
		}
		if config.Progress != nil {
			config.Progress(epoch+1, config.Epochs, fmt.Sprintf("loss %.4f per token", loss))
		}
	}
	return t.model(features)
}

// pass learns from each sequence of a list, and returns the loss per token.
func (t *trainer) pass(ctx context.Context, list []sequence, epoch int) (loss float64, err error) {
	all := 0
	for _, s := range list {
		all += len(s.gold)
	}
	seen := epoch * all
	for rest := list; len(rest) > 0; {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		var shards []*shard
		var tokens int
		shards, tokens, rest = t.batch(rest, min(maxBatch, min(all, 8*seen)/batchShare))
		rate := t.rate(float64(seen) / float64(all))
		t.workers.Run(len(shards), func(i int) { t.gradient(shards[i]) })
		// Templates share no rows, so any split of them gives the same weights.
		templates, parts := len(t.corpus.spec.Templates), min(t.config.Threads, len(shards))
		t.workers.Run(parts+1, func(i int) {
			if i < parts {
				t.descendRows(shards, i*templates/parts, (i+1)*templates/parts, rate)
			} else if !t.corpus.spec.NoTransitions {
				t.descendSteps(shards, float32(tokens)/float32(all), rate)
			}
		})
		for _, s := range shards {
			loss += s.total
		}
		seen += tokens
	}
	t.shrinkRows(t.rate(float64(epoch) + 0.5))
	return loss / float64(all), nil
}

// rate returns the learning rate after some passes.
func (t *trainer) rate(passes float64) float32 {
	return float32(t.config.Rate * (1 - passes/float64(t.config.Epochs)))
}

// batch takes sequences until it has more than size tokens.
func (t *trainer) batch(list []sequence, size int) (shards []*shard, tokens int, rest []sequence) {
	used := 0
	for ; len(list) > 0 && tokens <= size; used++ {
		if used == len(t.shards) {
			random := rand.New(rand.NewPCG(uint64(t.config.Seed), uint64(1+used)))
			t.shards = append(t.shards, &shard{loss: t.newLoss(), random: random, steps: make([]float32, t.steps.Len())})
		}
		n := 0
		for limit := min(tokens+minShard, size); n < len(list) && tokens <= limit; n++ {
			tokens += len(list[n].gold)
		}
		t.shards[used].sequences, list = list[:n], list[n:]
	}
	return t.shards[:used], tokens, list
}

// gradient works out a shard's gradient. Most tokens are soon fitted well. One
// whose gradient is shorter than faint is kept by chance and lengthened to
// faint, which saves most steps and leaves the expected gradient as it is.
func (t *trainer) gradient(s *shard) {
	w, templates := t.steps.width, len(t.corpus.spec.Templates)
	s.total, s.rows, s.tokens = 0, s.rows[:0], s.tokens[:0]
	clear(s.steps)
	for _, q := range s.sequences {
		s.scores = slice.Resize(s.scores, len(q.gold)*w)
		for i := range q.gold {
			next := q.ids[min(i+1, len(q.gold)-1)*templates:]
			simd.SumRows(s.scores[i*w:][:w], t.weights, q.ids[i*templates:][:templates], next)
		}
		s.total += s.loss.Gradient(t.steps, q.gold, s.scores, s.steps)
		for i := range q.gold {
			row := s.scores[i*w:][:w]
			norm := simd.Dot(row, row)
			if norm < faint*faint {
				chance := float32(math.Sqrt(float64(norm))) / faint
				if chance <= max(s.random.Float32(), 1e-6) {
					continue
				}
				simd.Scale(row, 1/chance)
				norm = faint * faint
			}
			s.rows, s.tokens = append(s.rows, row...), append(s.tokens, token{q.ids[i*templates:][:templates], norm})
		}
	}
}

// descendRows steps the rows of the templates from lo up to hi.
func (t *trainer) descendRows(shards []*shard, lo, hi int, rate float32) {
	w := t.steps.width
	for _, s := range shards {
		for i, token := range s.tokens {
			next := s.tokens[min(i+1, len(s.tokens)-1)]
			simd.Descend(t.weights, t.squares, token.ids[lo:hi], next.ids[lo:], s.rows[i*w:][:w], token.norm, rate)
		}
	}
}

// penalty returns the proximal step of the penalties, for simd.Shrink.
func (t *trainer) penalty(rate float32) (limit, keep float32) {
	return rate * float32(t.config.L1), 1 / (1 + float32(rate*float32(t.config.L2)))
}

// shrinkRows makes the rows pay their penalty, at the rate of their steps.
func (t *trainer) shrinkRows(rate float32) {
	w, parts := t.steps.width, t.config.Threads
	t.workers.Run(parts, func(part int) {
		for row, end := part*len(t.squares)/parts, (part+1)*len(t.squares)/parts; row < end; row++ {
			if t.squares[row] > firstSquares {
				limit, keep := t.penalty(adapt(rate, t.squares[row]))
				simd.Shrink(t.weights[row*w:][:w], limit, keep)
			}
		}
	})
}

func adapt(rate, squares float32) float32 { return rate / float32(math.Sqrt(float64(squares))) }

// descendSteps steps the transitions, which pay the given share of their penalty.
func (t *trainer) descendSteps(shards []*shard, share, rate float32) {
	t.steps.Update(func(cell int, w float32) float32 {
		var g float32
		for _, s := range shards {
			g += s.steps[cell]
		}
		t.stepSquares[cell] += g * g
		step := adapt(rate, firstSquares+t.stepSquares[cell])
		limit, keep := t.penalty(step * share)
		w -= step * g
		return (w - max(min(w, limit), -limit)) * keep
	})
}

// model rounds the weights, and keeps the features that are left with any.
func (t *trainer) model(features []int32) (*Model, error) {
	t.steps.Update(func(_ int, w float32) float32 { return float32(Narrow(w)) / Unit })
	m := &Model{steps: t.steps, bounds: []int32{0}}
	var kept []int32
	for row, id := range features {
		for label, w := range t.weights[row*t.steps.width:][:t.steps.labels] {
			if w != 0 && Narrow(w) != 0 {
				m.weights = append(m.weights, Weight{int16(label), Narrow(w)})
			}
		}
		if end := int32(len(m.weights)); end > m.bounds[len(kept)] {
			kept, m.bounds = append(kept, id), append(m.bounds, end)
		}
	}
	m.index = t.corpus.index.Keep(kept)
	return m, m.prepare(t.corpus.spec.Derived)
}
