package encoder

import (
	"sync/atomic"

	"github.com/chunkbeam/chunkbeam/internal/base/pool"
	"github.com/chunkbeam/chunkbeam/internal/learn/neural"
)

// Rates are the settings of the optimiser.
type Rates struct {
	// The learning rates rise to these peaks over the first part of training,
	// and then fall to zero.
	DenseRate, EmbeddingRate float32
	WeightDecay              float32
}

// warmUp is that first part.
const warmUp = 0.05

// moments is the state of Adam for some weights.
type moments struct{ mean, square []float32 }

func newMoments(n int) moments { return moments{make([]float32, n), make([]float32, n)} }

// adamStep returns the settings for the nth step on some weights. The first
// squares are averaged evenly, in place of Adam's correction of bias.
func adamStep(n int, rate, momentum, weightDecay float32) neural.Step {
	return neural.Step{Fast: 1 - momentum, Slow: max(0.02, 1/float32(n)), Keep: 1 - float32(rate*weightDecay), Rate: rate, Epsilon: 1e-5}
}

// optimiser changes a model by the gradients that the lanes found.
type optimiser struct {
	*Trainer
	moments
	embeddings  *sparse
	done, steps int
}

func newOptimiser(t *Trainer, steps int) *optimiser {
	return &optimiser{Trainer: t, moments: newMoments(len(t.Weights)), embeddings: newSparse(t.Embeddings), steps: steps}
}

// step changes the embeddings and the dense weights side by side. The first worker
// then helps with the dense ones from their end, so that most keep to one core.
func (o *optimiser) step(lanes []*lane, workers *pool.Rounds) {
	const share = 1 << 12 // weights that a worker takes at a time
	o.done++
	progress := float32(o.done) / float32(o.steps+1)
	pace := min(progress/warmUp, (1-progress)/(1-warmUp))
	dense, shares := adamStep(o.done, pace*o.DenseRate, 0.9, o.WeightDecay), (len(o.Weights)+share-1)/share
	var taken atomic.Int32
	workers.Run(2, func(task int) {
		next, by := 0, 1
		if task == 0 {
			for _, l := range lanes {
				o.embeddings.gather(l)
			}
			o.embeddings.step(pace*o.EmbeddingRate, o.WeightDecay)
			next, by = shares-1, -1
		}
		for ; int(taken.Add(1)) <= shares; next += by {
			o.stepDense(lanes, next*share, min((next+1)*share, len(o.Weights)), &dense)
		}
	})
}

func (o *optimiser) stepDense(lanes []*lane, from, to int, step *neural.Step) {
	var room [256]float32 // for the sum of the gradients, which Adam clears
	for at := from; at < to; at += len(room) {
		end := min(at+len(room), to)
		neural.Claim(o.Weights[end:min(end+len(room), to)])
		for _, l := range lanes {
			neural.Add(room[:end-at], l.tape.Gradient[at:])
		}
		neural.Adam(o.Weights[at:end], room[:], o.mean[at:], o.square[at:], step)
	}
}

// sparse updates only the embeddings that a batch used. Most are used seldom,
// so they go without momentum.
type sparse struct {
	table neural.Matrix
	// moments has the mean and then the square of each row of the table, and gradient a row for each of used.
	moments, gradient neural.Matrix
	used              []int32
	states            []rowState
}

// rowState counts the steps of a row, and holds its place in used plus one.
type rowState struct{ steps, place int32 }

func newSparse(table neural.Matrix) *sparse {
	s := &sparse{table: table, states: make([]rowState, table.Rows), gradient: neural.Matrix{Cols: table.Cols}}
	s.moments.Zero(table.Rows, 2*table.Cols)
	return s
}

func (s *sparse) gather(l *lane) {
	for r, rows := range l.rows {
		known := len(s.used)
		for _, row := range rows {
			state := &s.states[row]
			if state.place == 0 {
				s.used, s.gradient.Data = append(s.used, row), append(s.gradient.Data, make([]float32, s.table.Cols)...)
				state.place = int32(len(s.used))
			}
			neural.Add(s.gradient.Row(int(state.place-1)), l.dInput.Row(r))
		}
		if len(s.used) > known {
			s.moments.Prefetch(s.used[known:])
		}
	}
}

func (s *sparse) step(rate, weightDecay float32) {
	for place, row := range s.used {
		if ahead := place + 6; ahead < len(s.used) {
			neural.Claim(s.table.Row(int(s.used[ahead])))
		}
		state, moments := &s.states[row], s.moments.Row(int(row))
		state.steps, state.place = state.steps+1, 0
		step := adamStep(int(state.steps), rate, 0, weightDecay)
		neural.Adam(s.table.Row(int(row)), s.gradient.Row(place), moments, moments[s.table.Cols:], &step)
	}
	s.used, s.gradient.Data = s.used[:0], s.gradient.Data[:0]
}
