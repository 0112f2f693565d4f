package chain

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"sync"
	"sync/atomic"

	"github.com/chunkbeam/chunkbeam/internal/vec"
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
	Seed     int64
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
)

// trainer descends by proximal AdaGrad on small batches, at a rate that falls
// to zero. Each occurrence of a feature pays an equal share of its penalty, so
// a pass follows the whole objective and touches only the rows that it uses.
type trainer struct {
	corpus  *Corpus
	config  Config
	newLoss func() Loss

	weights []float32
	states  []vec.RowState
	steps   *Transitions
	squares []float32 // of the gradients of steps
	shards  []*shard
}

// shard is a part of a batch, and its gradient.
type shard struct {
	sequences          []sequence
	loss               Loss
	total              float64
	rows, norms, steps []float32
}

// Train fits a model to a corpus, and uses the corpus up.
func Train(ctx context.Context, corpus *Corpus, newLoss func() Loss, config Config) (*Model, error) {
	if err := corpus.check(); err != nil {
		return nil, err
	}
	if config.Rate == 0 {
		config.Rate = defaultRate
	}
	features, counts := corpus.number(config.MinCount)
	t := &trainer{corpus: corpus, config: config, newLoss: newLoss, steps: NewTransitions(corpus.spec.Labels, corpus.spec.Allowed)}
	t.weights, t.squares = make([]float32, len(counts)*t.steps.width), make([]float32, t.steps.Len())
	t.states = make([]vec.RowState, len(counts))
	for row, count := range counts {
		t.states[row] = vec.RowState{Squares: float32(math.Inf(1))} // a row that never moves
		if count > 0 {
			t.states[row] = vec.RowState{Squares: firstSquares, Share: 1 / float32(count)}
		}
	}
	random := rand.New(rand.NewPCG(uint64(config.Seed), 0))
	for epoch := range config.Epochs {
		list := corpus.sequences
		random.Shuffle(len(list), func(i, j int) { list[i], list[j] = list[j], list[i] })
		loss, err := t.pass(ctx, epoch)
		if err != nil {
			return nil, err
		}
		if config.Progress != nil {
			config.Progress(epoch+1, config.Epochs, fmt.Sprintf("loss %.4f per token", loss/float64(corpus.tokens)))
		}
	}
	return t.model(features)
}

func (t *trainer) pass(ctx context.Context, epoch int) (loss float64, err error) {
	all, seen := t.corpus.tokens, epoch*t.corpus.tokens
	for rest := t.corpus.sequences; len(rest) > 0; {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		var shards []*shard
		var tokens int
		shards, tokens, rest = t.batch(rest, min(maxBatch, min(all, 8*seen)/batchShare))
		step := vec.Step{
			Rate: float32(t.config.Rate * (1 - float64(seen)/float64(all*t.config.Epochs))),
			L1:   float32(t.config.L1), L2: float32(t.config.L2),
		}
		parallel(t.config.Threads, len(shards), func(i int) { t.gradient(shards[i]) })
		// Templates share no rows, so any split of them gives the same weights.
		templates, parts := len(t.corpus.spec.Templates), max(1, min(t.config.Threads, len(shards)))
		parallel(parts, parts+1, func(i int) {
			if i < parts {
				t.descendRows(shards, i*templates/parts, (i+1)*templates/parts, step)
			} else if !t.corpus.spec.NoTransitions {
				t.descendSteps(shards, float32(tokens)/float32(all), step)
			}
		})
		for _, s := range shards {
			loss += s.total
		}
		seen += tokens
	}
	return loss, nil
}

// batch takes sequences until it has more than size tokens.
func (t *trainer) batch(list []sequence, size int) (shards []*shard, tokens int, rest []sequence) {
	used := 0
	for ; len(list) > 0 && tokens <= size; used++ {
		if used == len(t.shards) {
			t.shards = append(t.shards, &shard{loss: t.newLoss(), steps: make([]float32, t.steps.Len())})
		}
		n := 0
		for limit := min(tokens+minShard, size); n < len(list) && tokens <= limit; n++ {
			tokens += len(list[n].gold)
		}
		t.shards[used].sequences, list = list[:n], list[n:]
	}
	return t.shards[:used], tokens, list
}

func (t *trainer) gradient(s *shard) {
	w, templates := t.steps.width, len(t.corpus.spec.Templates)
	s.total, s.rows, s.norms = 0, s.rows[:0], s.norms[:0]
	clear(s.steps)
	for _, q := range s.sequences {
		from := len(s.rows)
		s.rows = append(s.rows, make([]float32, len(q.gold)*w)...)
		rows := s.rows[from:]
		for i := range q.gold {
			vec.SumRows(rows[i*w:][:w], t.weights, q.ids[i*templates:][:templates])
		}
		s.total += s.loss.Gradient(t.steps, q.gold, rows, s.steps)
		for i := range q.gold {
			s.norms = append(s.norms, vec.Dot(rows[i*w:][:w], rows[i*w:]))
		}
	}
}

// descendRows steps the rows of the templates from lo up to hi.
func (t *trainer) descendRows(shards []*shard, lo, hi int, step vec.Step) {
	w, templates := t.steps.width, len(t.corpus.spec.Templates)
	for _, s := range shards {
		token := 0
		for _, q := range s.sequences {
			for i := range q.gold {
				step.Norm = s.norms[token]
				vec.Descend(t.weights, t.states, q.ids[i*templates:][lo:hi], s.rows[token*w:][:w], &step)
				token++
			}
		}
	}
}

// descendSteps steps the transitions, which pay the given share of their penalty.
func (t *trainer) descendSteps(shards []*shard, share float32, step vec.Step) {
	t.steps.Update(func(cell int, w float32) float32 {
		var g float32
		for _, s := range shards {
			g += s.steps[cell]
		}
		t.squares[cell] += g * g
		rate := step.Rate / float32(math.Sqrt(float64(firstSquares+t.squares[cell])))
		w -= rate * g
		limit := rate * share * step.L1
		return (w - max(min(w, limit), -limit)) / (1 + rate*share*step.L2)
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
	var err error
	m.table, err = newTable(m, t.corpus.spec.Derived)
	return m, err
}

// parallel runs tasks 0 to n-1 on the caller's goroutine and threads-1 others.
// It does not wait for a helper that has no task, so busy cores cost little.
func parallel(threads, n int, task func(int)) {
	var next atomic.Int64
	var left sync.WaitGroup
	left.Add(n)
	work := func() {
		for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
			task(i)
			left.Done()
		}
	}
	for range min(threads, n) - 1 {
		go work()
	}
	work()
	left.Wait()
}
