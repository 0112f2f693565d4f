package neural

import (
	"math"
	"slices"
	"unsafe"
)

// Steps is how many steps of a fixed-point number make 1.
const Steps = 1024

// fixedConstants are Steps, the bounds of a fixed-point number, and what a step of a product is worth.
var fixedConstants = [...]float32{Steps, -math.MaxInt16, math.MaxInt16, 1.0 / (Steps * Steps)}

// Weights are what a forward pass reads. A copy serves another goroutine, if it
// is made before either is used.
type Weights struct {
	// Values are in the order of a Layout.
	Values []float32
	// pairs, unless nil, holds each multiplying matrix in fixed point. Its rows
	// are interleaved two by two, as the processor's dot products want them.
	pairs []int16
	// left and state are buffers for the other factor of a product.
	left, state []int16
}

// Fix returns weights whose products are worked out in 16-bit fixed point, which
// is twice as fast. Factors are rounded to a step and held within ±32. Such a
// pass has no gradient, and a BiLSTM reads only one sequence at a time.
func (l *Layout) Fix(values []float32) Weights {
	w := Weights{Values: values, pairs: make([]int16, l.Size)}
	for _, b := range l.factors {
		for i := range b.rows {
			for j, x := range b.In(values).Row(i) {
				w.pairs[b.at+i&^1*b.cols+2*j+i&1] = fix(x)
			}
		}
	}
	return w
}

// IsFixed reports whether the weights come from Fix.
func (w *Weights) IsFixed() bool { return w.pairs != nil }

func fix(x float32) int16 {
	return int16(math.RoundToEven(float64(min(max(x*Steps, -math.MaxInt16), math.MaxInt16))))
}

// narrowGo sets dst to the numbers of src in fixed point.
func narrowGo(dst []int16, src []float32) {
	for i, x := range src {
		dst[i] = fix(x)
	}
}

// fixedStripGo sets the row c to from plus the product of the row a and the
// interleaved matrix b. Sums wrap around at 32 bits.
func fixedStripGo(c, from []float32, a, b []int16) {
	for j := 0; j < len(c); j += 4 {
		var s0, s1, s2, s3 int32
		for k := 0; k < len(a); k += 2 {
			x, y, w := int32(a[k]), int32(a[k+1]), (*[8]int16)(b[k*len(c)+2*j:])
			s0, s1 = s0+x*int32(w[0])+y*int32(w[1]), s1+x*int32(w[2])+y*int32(w[3])
			s2, s3 = s2+x*int32(w[4])+y*int32(w[5]), s3+x*int32(w[6])+y*int32(w[7])
		}
		for k, sum := range [...]int32{s0, s1, s2, s3} {
			c[j+k] = float32(float32(sum)*fixedConstants[3]) + from[j+k]
		}
	}
}

// fixedForward is Dense.Forward in fixed point.
func (d Dense) fixedForward(y, x Matrix, w *Weights) {
	if y.Rows == 0 {
		return
	}
	w.left = slices.Grow(w.left[:0], y.Rows*x.Cols)[:y.Rows*x.Cols]
	narrow(w.left, x.Data[:len(w.left)])
	bias, b, row := d.bias.In(w.Values).Data[:y.Cols], w.pairs[d.weights.at:][:x.Cols*y.Cols], 0
	if wideFixed() && y.Rows >= 4 {
		row = y.Rows &^ 3
		left, right := unsafe.Pointer(&w.left[0]), unsafe.Pointer(&b[0])
		wideFixedPanel(&product{&y.Data[:row*y.Cols][0], &bias[0], left, right, 0, x.Cols / 2, 1, y.Cols, row, y.Cols, x.Cols / 2})
	}
	for ; row < y.Rows; row++ {
		if left := w.left[row*x.Cols:][:x.Cols]; wideFixed() {
			wideFixedStrip(y.Row(row), bias, left, b)
		} else {
			fixedStrip(y.Row(row), bias, left, b)
		}
	}
}

// recurrence is the work of fixedSteps, as wideSteps reads it.
type recurrence struct {
	output, cells, gates *float32
	backwards, forwards  *int16
	// state has room for both directions' outputs, before a step and after it.
	state        *int16
	units, words int
}

// fixedSteps runs both directions over one sequence, whose gates hold the share of the input.
func (l BiLSTM) fixedSteps(t *Trace, w *Weights) {
	n, rows := l.units, t.Output.Rows
	w.state = slices.Grow(w.state[:0], 4*n)[:4*n]
	clear(w.state)
	t.cells.Zero(2, n)
	us := [2][]int16{w.pairs[l.recurrent[0].at:][:3*n*n], w.pairs[l.recurrent[1].at:][:3*n*n]}
	if wideFixed() && rows > 2 {
		wideSteps(&recurrence{&t.Output.Data[0], &t.cells.Data[0], &t.gates.Data[0], &us[0][0], &us[1][0], &w.state[0], n, rows - 2})
		return
	}
	for k := range rows - 2 {
		for d := range us {
			first, step := walk(d, rows)
			here := (2*(first+k*step) + d) * n
			h, state, gates := t.Output.Data[here:][:n], w.state[d*n:][:n], t.gates.Data[3*here:][:3*n]
			fixedStrip(gates, gates, state, us[d])
			cell(h, t.cells.Row(d), t.cells.Row(d), gates)
			narrow(state, h)
		}
	}
}
