package neural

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
	n, rows := l.units, x.Rows
	t.Output.Zero(rows, 2*n)
	t.gates.Resize(rows, 6*n)
	l.input.Forward(t.gates.Slice(1, rows-1), x.Slice(1, rows-1), w)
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
				clear(gates)
				clear(t.carry.Data)
				continue
			}
			uncell(dy.Data[here:][:n], t.carry.Data, t.cells.Data[before:][:n], gates)
			if !blank[r+step] {
				addProduct(dy.Data[before:][:n], gates, u)
			}
		}
		_, step := walk(d, rows)
		states := operand{t.Output.Data[(2*(1-step)+d)*n:], 1, 2 * n}
		multiply(block.In(tape.Gradient), states, t.gates.Data[(2+d)*3*n:], 6*n, rows-2)
	}
	l.input.Backward(dx.Slice(1, rows-1), x.Slice(1, rows-1), t.gates.Slice(1, rows-1), tape)
}
