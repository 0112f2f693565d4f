package encoder

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/learn/neural"
)

// worker computes the gradients of one lane after another. Its buffers and those of
// its lanes stay in the cache of one core.
type worker struct {
	*Trainer
	loss       Loss
	transposed []float32
	lanes      []*lane

	input, dAbove neural.Matrix
	blank         []bool
	traces        [maxLayers]neural.Trace
	drops         [maxLayers + 1]dropout
}

// lane holds the gradient of the loss on a share of a batch.
type lane struct {
	*worker
	tape   neural.Tape
	random *rand.Rand
	dInput neural.Matrix
	// rows holds the embeddings that each row of input was summed from.
	rows [][]int32
}

func (t *Trainer) newWorker(loss Loss) *worker {
	return &worker{Trainer: t, loss: loss, transposed: make([]float32, t.layout.Size)}
}

// lane returns the worker's nth lane of a batch.
func (w *worker) lane(n int, random *rand.Rand) *lane {
	if n == len(w.lanes) {
		w.lanes = append(w.lanes, &lane{worker: w, tape: neural.Tape{Transposed: w.transposed, Gradient: make([]float32, w.layout.Size)}})
	}
	if n == 0 {
		w.layout.Transpose(w.transposed, w.Weights)
	}
	w.lanes[n].random = random
	return w.lanes[n]
}

// dropout is a matrix with some numbers cleared at random and the rest raised.
type dropout struct {
	output neural.Matrix
	masks  [][]float32 // by row
}

// noise is a long random mask, of which each row takes a stretch.
type noise []float32

func newNoise(r *rand.Rand, rate float64) noise {
	n := make(noise, 1<<13)
	for i := range n {
		if r.Float64() >= rate {
			n[i] = float32(1 / (1 - rate))
		}
	}
	return n
}

func (d *dropout) forward(x neural.Matrix, n noise, r *rand.Rand) neural.Matrix {
	d.output.Resize(x.Rows, x.Cols)
	d.masks = d.masks[:0]
	for i := range x.Rows {
		d.masks = append(d.masks, n[r.IntN(len(n)-x.Cols):])
		neural.Mask(d.output.Row(i), x.Row(i), d.masks[i])
	}
	return d.output
}

func (d *dropout) backward(dx neural.Matrix) {
	for i, mask := range d.masks {
		neural.Mask(dx.Row(i), dx.Row(i), mask)
	}
}

// gradient sets the tape, and leaves the gradient of the input in dInput.
func (l *lane) gradient(texts []int) { l.layout.Record(&l.tape, func() { l.pass(texts) }) }

func (l *lane) pass(texts []int) {
	l.embed(texts)
	x := l.drops[0].forward(l.input, l.noise, l.random)
	for k, lstm := range l.lstms {
		lstm.Forward(&l.traces[k], x, l.blank, &neural.Weights{Values: l.Weights})
		x = l.drops[k+1].forward(l.traces[k].Output, l.noise, l.random)
	}
	l.dInput.Zero(x.Rows, x.Cols)
	l.loss(l.dInput, x, texts, l.tape)
	for k, lstm := range slices.Backward(l.lstms) {
		l.dInput, l.dAbove = l.dAbove, l.dInput
		l.drops[k+1].backward(l.dAbove)
		x = l.drops[k].output
		l.dInput.Zero(x.Rows, x.Cols)
		lstm.Backward(l.dInput, x, l.dAbove, &l.traces[k], l.blank, l.tape)
	}
	l.drops[0].backward(l.dInput)
}

// embed fills input. It hides some cues, so that the others learn to stand in.
func (l *lane) embed(texts []int) {
	rows := 1
	for _, k := range texts {
		rows += len(l.tokens[k]) + 1
	}
	l.input.Resize(rows, l.Embedding)
	l.blank, l.rows = l.blank[:0], slices.Grow(l.rows[:0], rows)[:rows]
	for r := range rows {
		l.blank, l.rows[r] = append(l.blank, true), l.rows[r][:0]
	}
	r := 1
	for _, k := range texts {
		for _, known := range l.tokens[k] {
			l.rows[r] = l.show(l.rows[r], known)
			l.Embeddings.Prefetch(known[:min(len(known), cueSuffix)]) // the others are few, and at hand
			l.blank[r] = false
			r++
		}
		r++
	}
	for r, rows := range l.rows {
		l.Embeddings.Sum(l.input.Row(r), rows)
	}
}

// show returns the embeddings that are not hidden this time, in the room of buffer.
func (l *lane) show(buffer, known []int32) []int32 {
	shown, n := slices.Grow(buffer[:0], len(known))[:len(known)], 0
	for _, row := range known {
		shown[n] = row
		hidden := math.Float32bits(l.random.Float32()-l.hide[row]) >> 31 // the sign, so as not to branch on chance
		n += int(1 - hidden)
	}
	return shown[:n]
}
