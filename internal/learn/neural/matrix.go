// Package neural holds the layers of a small recurrent network, with their
// gradients. Each kernel has an AVX2 form, chosen at run time, and a portable
// one that does the same operations in the same order, so results agree to
// the bit. Rows are as wide as a multiple of simd.Lanes.
package neural

import (
	"unsafe"

	"github.com/chunkbeam/chunkbeam/internal/base/simd"
)

// Matrix holds rows of equal width, one after another.
type Matrix struct {
	Data       []float32
	Rows, Cols int
}

// Resize sets the shape, reusing memory where it can. The content is undefined.
func (m *Matrix) Resize(rows, cols int) {
	if size := rows * cols; size > cap(m.Data) {
		m.Data = make([]float32, size, size+size/2)
	}
	m.Data, m.Rows, m.Cols = m.Data[:rows*cols], rows, cols
}

// Zero sets the shape and clears the content.
func (m *Matrix) Zero(rows, cols int) {
	m.Resize(rows, cols)
	clear(m.Data)
}

// Row returns row i.
func (m Matrix) Row(i int) []float32 { return m.Data[i*m.Cols : (i+1)*m.Cols] }

// Slice returns a view of the rows [from, to).
func (m Matrix) Slice(from, to int) Matrix {
	return Matrix{m.Data[from*m.Cols : to*m.Cols], to - from, m.Cols}
}

// Sum sets dst to the sum of the given rows.
func (m Matrix) Sum(dst []float32, rows []int32) { simd.SumRows(dst[:m.Cols], m.Data, rows, rows) }

// Prefetch asks for some rows to be brought into the cache. A negative one counts as the first.
func (m Matrix) Prefetch(rows []int32) {
	var starts [32]int32
	rows = rows[:min(len(rows), len(starts))]
	for i, row := range rows {
		starts[i] = max(row, 0) * int32(m.Cols)
	}
	simd.Prefetch(m.Data, starts[:(len(rows)+3)&^3], m.Cols)
}

// operand is the left factor of a product: element (i, k) is at i×row + k×col.
type operand struct {
	data     []float32
	row, col int
}

// product is c = from + a·b, as widePanel reads it. Its rows are a multiple of four.
type product struct {
	c, from *float32
	// a and b point to float32s, or to pairs of int16s.
	a, b                      unsafe.Pointer
	fromRow, aRow, aCol, bRow int
	rows, cols, depth         int
}

// multiply adds a·b to c. a has c.Rows rows and depth columns; b has depth rows
// of c.Cols numbers, which start stride apart.
func multiply(c Matrix, a operand, b []float32, stride, depth int) {
	affine(c, nil, a, b, stride, depth)
}

// affine is multiply, except that with a bias each row of c starts from that.
func affine(c Matrix, bias []float32, a operand, b []float32, stride, depth int) {
	if c.Rows == 0 || depth == 0 {
		return
	}
	_, _, _ = c.Data[c.Rows*c.Cols-1], a.data[(c.Rows-1)*a.row+(depth-1)*a.col], b[(depth-1)*stride+c.Cols-1]
	whole := c.Rows &^ 3
	if wide() {
		from, fromRow := c.Data, c.Cols
		if bias != nil {
			from, fromRow = bias[:c.Cols], 0
		}
		if whole > 0 {
			left, right := unsafe.Pointer(&a.data[0]), unsafe.Pointer(&b[0])
			widePanel(&product{&c.Data[0], &from[0], left, right, fromRow, a.row, a.col, stride, whole, c.Cols, depth})
		}
		for i := whole; i < c.Rows; i++ {
			wideStrip(c.Row(i), from[i*fromRow:], a.data[i*a.row:], a.col, b, stride, depth)
		}
		return
	}
	for i := 0; i < c.Rows && bias != nil; i++ {
		copy(c.Row(i), bias)
	}
	for j := 0; j < c.Cols; j += simd.Lanes {
		for i := 0; i < whole; i += 4 {
			tile(c.Data[i*c.Cols+j:], c.Cols, a.data[i*a.row:], a.row, a.col, b[j:], stride, depth)
		}
	}
	for i := whole; i < c.Rows; i++ {
		strip(c.Row(i), a.data[i*a.row:], a.col, b, stride, depth)
	}
}

// addProduct adds to the row c the product of the row a and the matrix b.
func addProduct(c, a, b []float32) {
	if _ = b[len(a)*len(c)-1]; wide() {
		wideStrip(c, c, a, 1, b, len(c), len(a))
	} else {
		strip(c, a, 1, b, len(c), len(a))
	}
}

// AddScaled adds x times the row src to the row dst.
func AddScaled(dst, src []float32, x float32) { addProduct(dst, []float32{x}, src) }

var one = []float32{1}

// AddRows adds every row of m to the row dst.
func AddRows(dst []float32, m Matrix) {
	multiply(Matrix{dst, 1, m.Cols}, operand{one, 0, 0}, m.Data, m.Cols, m.Rows)
}

// Pairs holds the dot product of each row of one matrix with each of another.
type Pairs struct {
	Matrix
	turned Matrix
}

// Set makes element (i, j) the product of a's row i and b's row j.
func (p *Pairs) Set(a, b Matrix) {
	width := simd.Width(b.Rows)
	p.turned.Zero(b.Cols, width)
	transpose(p.turned, b)
	p.Zero(a.Rows, width)
	multiply(p.Matrix, operand{a.Data, a.Cols, 1}, p.turned.Data, width, a.Cols)
}

// transpose makes each row of src the start of a column of dst. They are as wide as a multiple of 8.
func transpose(dst, src Matrix) {
	whole := src.Rows &^ 3
	for i := 0; i < whole && src.Cols > 0; i += 4 {
		turn(dst.Data[i:][:(src.Cols-1)*dst.Cols+4], dst.Cols, src.Slice(i, i+4).Data)
	}
	for i := whole; i < src.Rows; i++ {
		for j, x := range src.Row(i) {
			dst.Data[j*dst.Cols+i] = x
		}
	}
}

// Add adds the first len(dst) numbers of src to dst.
func Add(dst, src []float32) { add(dst, src[:len(dst)]) }

// Mask sets dst to the products of src and mask.
func Mask(dst, src, mask []float32) { mul(dst, src[:len(dst)], mask[:len(dst)]) }

// Rectify sets each row of dst, as wide as base, to max(0, base + a + b) with
// the matching rows of a and b.
func Rectify(dst, base, a, b []float32) {
	if wide() {
		wideRectify(dst, base, a[:len(dst)], b[:len(dst)])
	} else {
		rectify(dst, base, a[:len(dst)], b[:len(dst)])
	}
}

// Unrectify clears the gradient wherever the output of Rectify was zero.
func Unrectify(gradient, output []float32) { unrectify(gradient, output[:len(gradient)]) }
