package neural

import (
	"math"
	"math/rand/v2"

	"github.com/chunkbeam/chunkbeam/internal/base/simd"
)

// Layout places the matrices of a network in one flat slice.
type Layout struct {
	// Size is the length of that slice.
	Size int
	// factors are the blocks that multiply; the others are added.
	factors []Block
}

// Block is the place of one matrix in a Layout.
type Block struct {
	at, rows, cols int
	factor         int // its place among the factors, if it is one
}

// In returns the block's part of a flat slice.
func (b Block) In(flat []float32) Matrix {
	return Matrix{flat[b.at : b.at+b.rows*b.cols], b.rows, b.cols}
}

// Table adds a matrix that starts at zero, such as a bias.
func (l *Layout) Table(rows, cols int) Block {
	b := Block{at: l.Size, rows: rows, cols: cols}
	l.Size += rows * cols
	return b
}

func (l *Layout) factor(rows, cols int) Block {
	b := l.Table(rows, cols)
	b.factor = len(l.factors)
	l.factors = append(l.factors, b)
	return b
}

// Random returns weights to start from, with a variance of gain²/inputs.
func (l *Layout) Random(r *rand.Rand, gain float64) []float32 {
	weights := make([]float32, l.Size)
	for _, b := range l.factors {
		Randomise(b.In(weights).Data, r, gain/math.Sqrt(float64(b.rows)))
	}
	return weights
}

// Randomise draws uniform numbers with the given standard deviation.
func Randomise(dst []float32, r *rand.Rand, deviation float64) {
	for i := range dst {
		dst[i] = float32((r.Float64() - 0.5) * math.Sqrt(12) * deviation)
	}
}

// Transpose writes each multiplying matrix of weights to dst, transposed.
func (l *Layout) Transpose(dst, weights []float32) {
	for _, b := range l.factors {
		transpose(Matrix{b.In(dst).Data, b.cols, b.rows}, b.In(weights))
	}
}

// Dense is the layer y = x·W + bias.
type Dense struct{ weights, bias Block }

// Dense adds a dense layer.
func (l *Layout) Dense(inputs, outputs int) Dense {
	return Dense{l.factor(inputs, outputs), l.Table(1, outputs)}
}

// Outputs returns the width of y.
func (d Dense) Outputs() int { return d.weights.cols }

// Forward sets each row of y from the same row of x.
func (d Dense) Forward(y, x Matrix, w *Weights) {
	if w.pairs != nil {
		d.fixedForward(y, x, w)
		return
	}
	affine(y, d.bias.In(w.Values).Data, operand{x.Data, x.Cols, 1}, d.weights.In(w.Values).Data, y.Cols, x.Cols)
}

// Apply is Forward for a y that it first gives its shape.
func (d Dense) Apply(y *Matrix, x Matrix, w *Weights) {
	y.Resize(x.Rows, d.Outputs())
	d.Forward(*y, x, w)
}

// Backward takes the gradient dy of the output, and adds to dx and the tape.
func (d Dense) Backward(dx, x, dy Matrix, t Tape) { d.BackwardFrom(dy.Cols, dx, x, dy, t) }

// BackwardFrom is Backward for a dy that is zero after its first columns.
func (d Dense) BackwardFrom(columns int, dx, x, dy Matrix, t Tape) {
	AddRows(d.bias.In(t.Gradient).Data, dy)
	t.addProduct(d.weights, operand{x.Data, 1, x.Cols}, dy.Data, dy.Cols, dy.Rows)
	multiply(dx, operand{dy.Data, dy.Cols, 1}, d.weights.In(t.Transposed).Data, dx.Cols, columns)
}

// Softmax turns the first classes scores of a row into probabilities, and
// clears the others.
func Softmax(row []float32, classes int) {
	for k := classes; k < len(row); k++ {
		row[k] = row[0]
	}
	var top [1]float32
	simd.Exp(row, top[:], len(row))
	clear(row[classes:])
	var sum float32
	for _, x := range row[:classes] {
		sum += x
	}
	simd.Scale(row, 1/sum)
}

// SoftmaxGradient turns the scores of a row into the gradient of -weight × log P(want).
func SoftmaxGradient(row []float32, classes int, want int32, weight float32) {
	Softmax(row, classes)
	row[want]--
	simd.Scale(row, weight)
}

// Step holds the settings of one step of Adam with decoupled weight decay:
//
//	mean += Fast (g - mean);  square += Slow (g² - square)
//	w = Keep w - Rate mean / (√square + Epsilon)
type Step struct{ Fast, Slow, Keep, Rate, Epsilon float32 }

// Claim says that some numbers will soon be written. If another core has read them,
// the writes would otherwise wait for it one by one.
func Claim(numbers []float32) { claim(numbers) }

// Adam takes one step on some weights, and clears their gradient.
func Adam(weights, gradient, mean, square []float32, s *Step) {
	n := len(weights)
	adam(weights, gradient[:n], mean[:n], square[:n], s)
}
