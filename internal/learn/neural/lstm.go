package neural

import "github.com/chunkbeam/chunkbeam/internal/base/simd"

// BiLSTM is a bidirectional LSTM layer whose input and forget gates are
// coupled (Greff et al., 2017). In each direction, with σ(z) = (1 + tanh z)/2:
//
//	(f, o, g) = x·W + h′·U + bias
//	c = σ(f) c′ + (1 - σ(f)) tanh g
//	h = σ(o) c
//
// It reads any number of sequences at once, as the rows of one matrix with a
// blank row before and after each. The output of a blank row is zero.
type BiLSTM struct {
	units     int
	input     Dense
	recurrent [2]Block
}

// BiLSTM adds a layer with that many units in each direction.
func (l *Layout) BiLSTM(inputs, units int) BiLSTM {
	return BiLSTM{units, l.Dense(inputs, 6*units), [2]Block{l.factor(units, 3*units), l.factor(units, 3*units)}}
}

// Trace holds what a BiLSTM computed.
type Trace struct {
	// Output has a row per input row: the state of the direction that reads
	// backwards, then that of the one that reads forwards.
	Output       Matrix
	gates, cells Matrix
	carry        Matrix
	// These hold rows without the blank ones, for the products of Backward.
	x, dx, states Matrix
}

// Gaps returns a view of a BiLSTM's output whose row r describes the gap after
// input row r: the forward state before it, then the backward state after it.
func Gaps(output Matrix) Matrix {
	half := output.Cols / 2
	return Matrix{output.Data[half : len(output.Data)-half], output.Rows - 1, output.Cols}
}

// walk returns the first row that a direction reads, and its step.
func walk(direction, rows int) (first, step int) {
	if direction == 0 {
		return rows - 2, -1
	}
	return 1, 1
}

// Forward fills the trace.
func (l BiLSTM) Forward(t *Trace, x Matrix, blank []bool, w *Weights) {
	l.input.Forward(l.Gates(t, x.Rows).Slice(1, x.Rows-1), x.Slice(1, x.Rows-1), w)
	l.Recur(t, blank, w)
}

// Project returns x·W, and after it a row with the bias. The gates of a sum of
// rows of x are the sum of those rows of the result, and of the last.
func (l BiLSTM) Project(x Matrix, values []float32) Matrix {
	gates := Matrix{simd.Table[float32]((x.Rows + 1) * 6 * l.units), x.Rows + 1, 6 * l.units}
	multiply(gates.Slice(0, x.Rows), operand{x.Data, x.Cols, 1}, l.input.weights.In(values).Data, gates.Cols, x.Cols)
	copy(gates.Row(x.Rows), l.input.bias.In(values).Data)
	return gates
}

// Gates starts a trace, and returns its room for x·W + bias.
func (l BiLSTM) Gates(t *Trace, rows int) Matrix {
	t.gates.Resize(rows, 6*l.units)
	return t.gates
}

// Recur fills the rest of a trace whose Gates are set.
func (l BiLSTM) Recur(t *Trace, blank []bool, w *Weights) {
	n, rows := l.units, t.gates.Rows
	t.Output.Zero(rows, 2*n)
	if w.pairs != nil {
		l.fixedSteps(t, w)
		return
	}
	t.cells.Zero(rows, 2*n)
	// The directions take turns, so that one can run while the other waits for a result.
	us := [2][]float32{l.recurrent[0].In(w.Values).Data, l.recurrent[1].In(w.Values).Data}
	for k := range rows - 2 {
		for d := range us {
			if first, step := walk(d, rows); !blank[first+k*step] && !blank[first+(k-1)*step] {
				here := (2*(first+k*step) + d) * n
				addProduct(t.gates.Data[3*here:][:3*n], t.Output.Data[here-2*step*n:][:n], us[d])
			}
		}
		for d := range us {
			if first, step := walk(d, rows); !blank[first+k*step] {
				here := (2*(first+k*step) + d) * n
				advance(t.Output.Data[here:][:n], t.cells.Data[here:][:n], t.cells.Data[here-2*step*n:][:n], t.gates.Data[3*here:][:3*n])
			}
		}
	}
}

func advance(h, c, before, gates []float32) {
	if wide() {
		wideCell(h, c, before, gates)
	} else {
		cell(h, c, before, gates)
	}
}

// Backward takes the gradient dy of the output, and adds to dx and the tape.
// It spoils dy, and the trace except for its Output.
func (l BiLSTM) Backward(dx, x, dy Matrix, t *Trace, blank []bool, tape Tape) {
	n, rows := l.units, x.Rows
	for d, block := range l.recurrent {
		u := block.In(tape.Transposed).Data
		t.carry.Zero(1, n)
		for r, step := walk(1-d, rows); r > 0 && r < rows-1; r += step {
			here, before := (2*r+d)*n, (2*(r+step)+d)*n
			gates := t.gates.Data[3*here:][:3*n]
			if blank[r] {
				clear(t.carry.Data)
				continue
			}
			uncell(dy.Data[here:][:n], t.carry.Data, t.cells.Data[before:][:n], gates)
			if !blank[r+step] {
				addProduct(dy.Data[before:][:n], gates, u)
			}
		}
	}
	l.addGradients(dx, x, t, blank, tape)
}

// addGradients takes the gradient of the gates back to dx and the tape. Blank rows
// add nothing, so it packs the others together first.
func (l BiLSTM) addGradients(dx, x Matrix, t *Trace, blank []bool, tape Tape) {
	n, words := l.units, 0
	t.x.Resize(x.Rows, x.Cols)
	t.states.Resize(x.Rows, 2*n)
	for r := 1; r < x.Rows-1; r++ {
		if !blank[r] {
			copy(t.x.Row(words), x.Row(r))
			copy(t.gates.Row(words), t.gates.Row(r))
			copy(t.states.Row(words), t.Output.Row(r + 1)[:n])
			copy(t.states.Row(words)[n:], t.Output.Row(r - 1)[n:])
			words++
		}
	}
	for d, block := range l.recurrent {
		tape.addProduct(block, operand{t.states.Data[d*n:], 1, 2 * n}, t.gates.Data[d*3*n:], 6*n, words)
	}
	t.dx.Zero(words, x.Cols)
	l.input.Backward(t.dx, t.x.Slice(0, words), t.gates.Slice(0, words), tape)
	for r := x.Rows - 2; r > 0; r-- {
		if !blank[r] {
			words--
			Add(dx.Row(r), t.dx.Row(words))
		}
	}
}
