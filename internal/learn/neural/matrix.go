// Package neural holds the layers of a small recurrent network, with their
// gradients. Each kernel has an AVX2 form, chosen at run time, and a portable
// one that does the same operations in the same order, so results agree to
// the bit. Rows are as wide as a multiple of simd.Lanes.
package neural

import "github.com/chunkbeam/chunkbeam/internal/base/simd"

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
func (m Matrix) Sum(dst []float32, rows []int32) {
	clear(dst)
	for _, i := range rows {
		Add(dst, m.Row(int(i)))
	}
}

// operand is the left factor of a product: element (i, k) is at i×row + k×col.
type operand struct {
	data     []float32
	row, col int
}

// multiply adds a·b to c. a has c.Rows rows and depth columns; b has depth rows
// of c.Cols numbers, which start stride apart.
func multiply(c Matrix, a operand, b []float32, stride, depth int) {
	if c.Rows == 0 || depth == 0 {
		return
	}
	_, _, _ = c.Data[c.Rows*c.Cols-1], a.data[(c.Rows-1)*a.row+(depth-1)*a.col], b[(depth-1)*stride+c.Cols-1]
	whole := c.Rows &^ 3
	for j := 0; j < c.Cols; j += simd.Lanes {
		for i := 0; i < whole; i += 4 {
			tile(c.Data[i*c.Cols+j:], c.Cols, a.data[i*a.row:], a.row, a.col, b[j:], stride, depth)
		}
	}
	for i := whole; i < c.Rows; i++ {
		strip(c.Row(i), a.data[i*a.row:], a.col, b, stride, depth)
	}
}

// Add adds the first len(dst) numbers of src to dst.
func Add(dst, src []float32) { add(dst, src[:len(dst)]) }

// Mask sets dst to the products of src and mask.
func Mask(dst, src, mask []float32) { mul(dst, src[:len(dst)], mask[:len(dst)]) }

// Rectify sets each row of dst, as wide as base, to max(0, base + a + b) with
// the matching rows of a and b.
func Rectify(dst, base, a, b []float32) {
	rectify(dst[:len(dst)/len(base)*len(base)], base, a[:len(dst)], b[:len(dst)])
}

// Unrectify clears the gradient wherever the output of Rectify was zero.
func Unrectify(gradient, output []float32) { unrectify(gradient, output[:len(gradient)]) }
