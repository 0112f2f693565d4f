package encoder

import (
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

// step changes the embeddings and the parts of the dense weights side by side, the slowest first.
func (o *optimiser) step(lanes []*lane, workers *pool.Rounds) {
	o.done++
	progress := float32(o.done) / float32(o.steps+1)
	pace := min(progress/warmUp, (1-progress)/(1-warmUp))
	workers.Run(1+o.layout.Parts(), func(task int) {
		if task > 0 {
			o.stepDense(lanes, task-1, pace*o.DenseRate)
			return
		}
		for _, l := range lanes {
			o.embeddings.gather(l)
		}
		o.embeddings.step(pace*o.EmbeddingRate, o.WeightDecay)
	})
}

func (o *optimiser) stepDense(lanes []*lane, part int, rate float32) {
	const stretch = 1024 // weights whose gradients stay in the first cache
	total, step := lanes[0].tape, adamStep(o.done, rate, 0.9, o.WeightDecay)
	for at, to := o.layout.Part(part); at < to; at += stretch {
		end := min(at+stretch, to)
		for _, l := range lanes[1:] {
			neural.Add(total.Gradient[at:end], l.tape.Gradient[at:])
			clear(l.tape.Gradient[at:end])
		}
		neural.Adam(o.Weights[at:end], total.Gradient[at:], o.mean[at:], o.square[at:], &step)
	}
	o.layout.TransposePart(total.Transposed, o.Weights, part)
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
		state, moments := &s.states[row], s.moments.Row(int(row))
		state.steps, state.place = state.steps+1, 0
		step := adamStep(int(state.steps), rate, 0, weightDecay)
		neural.Adam(s.table.Row(int(row)), s.gradient.Row(place), moments, moments[s.table.Cols:], &step)
	}
	s.used, s.gradient.Data = s.used[:0], s.gradient.Data[:0]
}
