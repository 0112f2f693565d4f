package neural

// Tape is what a backward pass needs, as slices in one Layout.
type Tape struct {
	// Transposed comes from Layout.Transpose.
	Transposed []float32
	// Gradient is added to.
	Gradient []float32

	// stale marks the factors whose gradient is to be taken for zero.
	stale []bool
	zeros []float32
}

// Record sets the gradient of a tape to what pass adds to it. It spares most of the
// clearing, which is slow after another core has read the last gradient.
func (l *Layout) Record(t *Tape, pass func()) {
	t.stale = t.stale[:0]
	at := 0
	for _, b := range l.factors {
		clear(t.Gradient[at:b.at])
		at, t.stale = b.at+b.rows*b.cols, append(t.stale, true)
		if b.cols > len(t.zeros) {
			t.zeros = make([]float32, b.cols)
		}
	}
	clear(t.Gradient[at:])
	pass()
	for _, b := range l.factors {
		if t.stale[b.factor] {
			clear(b.In(t.Gradient).Data)
		}
	}
	t.stale = t.stale[:0]
}

// addProduct adds a·b to the gradient of a factor.
func (t Tape) addProduct(factor Block, a operand, b []float32, stride, depth int) {
	var from []float32
	if len(t.stale) > 0 && t.stale[factor.factor] && depth > 0 {
		from, t.stale[factor.factor] = t.zeros[:factor.cols], false
	}
	affine(factor.In(t.Gradient), from, a, b, stride, depth)
}
