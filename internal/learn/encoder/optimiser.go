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

// step changes the dense weights and the embeddings side by side.
func (o *optimiser) step(lanes []*lane, workers *pool.Rounds) {
	o.done++
	progress := float32(o.done) / float32(o.steps+1)
	pace := min(progress/warmUp, (1-progress)/(1-warmUp))
	workers.Run(2, func(task int) {
		if task == 0 {
			o.stepDense(lanes, pace*o.DenseRate)
			return
		}
		for _, l := range lanes {
			o.embeddings.gather(l)
		}
		o.embeddings.step(pace*o.EmbeddingRate, o.WeightDecay)
	})
}

func (o *optimiser) stepDense(lanes []*lane, rate float32) {
	const stretch = 1024 // weights whose gradients stay in the first cache
	total, step := lanes[0].tape, adamStep(o.done, rate, 0.9, o.WeightDecay)
	for at := 0; at < len(o.Weights); at += stretch {
		end := min(at+stretch, len(o.Weights))
		for _, l := range lanes[1:] {
			neural.Add(total.Gradient[at:end], l.tape.Gradient[at:])
			clear(l.tape.Gradient[at:end])
		}
		neural.Adam(o.Weights[at:end], total.Gradient[at:], o.mean[at:], o.square[at:], &step)
	}
	o.layout.Transpose(total.Transposed, o.Weights)
}

// sparse updates only the embeddings that a batch used. Most are used seldom,
// so they go without momentum.
type sparse struct {
	table, gradient neural.Matrix
	moments
	used   []int32
	isUsed []bool // by row
	steps  []int  // by row
}

func newSparse(table neural.Matrix) *sparse {
	s := &sparse{table: table, moments: newMoments(len(table.Data)), isUsed: make([]bool, table.Rows), steps: make([]int, table.Rows)}
	s.gradient.Zero(table.Rows, table.Cols)
	return s
}

func (s *sparse) gather(l *lane) {
	for r, rows := range l.rows {
		for _, row := range rows {
			neural.Add(s.gradient.Row(int(row)), l.dInput.Row(r))
			if !s.isUsed[row] {
				s.isUsed[row], s.used = true, append(s.used, row)
			}
		}
	}
}

func (s *sparse) step(rate, weightDecay float32) {
	for _, row := range s.used {
		s.isUsed[row] = false
		s.steps[row]++
		step, at := adamStep(s.steps[row], rate, 0, weightDecay), int(row)*s.table.Cols
		neural.Adam(s.table.Row(int(row)), s.gradient.Data[at:], s.mean[at:], s.square[at:], &step)
	}
	s.used = s.used[:0]
}
