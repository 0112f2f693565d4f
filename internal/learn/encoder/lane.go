package encoder

import (
	"math/rand/v2"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/learn/neural"
)

// lane computes the gradient of the loss on its share of a batch.
type lane struct {
	*Trainer
	loss   Loss
	tape   neural.Tape
	random *rand.Rand

	input, dInput, dAbove neural.Matrix
	blank                 []bool
	// rows holds the embeddings that each row of input was summed from.
	rows   [][]int32
	traces [maxLayers]neural.Trace
	drops  [maxLayers + 1]dropout
}

func (t *Trainer) newLane(loss Loss, transposed []float32) *lane {
	tape := neural.Tape{Transposed: transposed, Gradient: make([]float32, t.layout.Size)}
	return &lane{Trainer: t, loss: loss, tape: tape, random: rand.New(rand.NewPCG(t.random.Uint64(), 0))}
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

// gradient adds to the tape, and leaves the gradient of the input in dInput.
func (l *lane) gradient(texts []int) {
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
			for _, row := range known {
				if l.random.Float32() >= l.hide[row] {
					l.rows[r] = append(l.rows[r], row)
				}
			}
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
