// Package simd holds the inner loops of linear-chain models. Each kernel has a
// portable form, an AVX2 form, and mostly a NEON or AVX-512 form, chosen at run
// time. All do the same operations in the same order, so results agree to
// the bit on every machine.
//
// A row has one number per label and is padded to a width that is a multiple
// of Lanes. Kernels check the lengths of slices, but trust the row numbers in them.
package simd

import "unsafe"

// Lanes is what the width of every row is a multiple of.
const Lanes = 16

// Width returns the width of a row for that many labels.
func Width(labels int) int { return (labels + Lanes - 1) / Lanes * Lanes }

// Tap is one of the rows that SumTaps adds for a token t: the one that starts
// at rows[starts[At+t]+Row].
type Tap struct{ At, Row int32 }

// TapTokens is what the number of rows in SumTaps' dst is a multiple of.
const TapTokens = 4

// SumTaps sets each row of dst to the saturating sum of its taps.
func SumTaps(dst, rows []int16, starts []int32, taps []Tap, width int) {
	if len(taps) == 0 {
		clear(dst)
	} else if size := TapTokens * width; len(dst) >= size {
		sumTaps(dst[:len(dst)/size*size], rows, starts, taps, width)
	}
}

// Prefetch asks for size elements of a table from each start to be brought into the
// cache. It takes the starts four at a time, and passes over any that are left.
func Prefetch[T any](table []T, starts []int32, size int) {
	if element := int(unsafe.Sizeof(table[0])); len(starts) >= 4 {
		prefetch(unsafe.Pointer(unsafe.SliceData(table)), element, starts[:len(starts)&^3], size*element)
	}
}

// PrefetchAt asks for the start of a value to be brought into the cache.
func PrefetchAt[T any](p *T) { prefetchAt(unsafe.Pointer(p)) }

// Add adds the first len(dst) numbers of src to the rows dst, saturating.
func Add(dst, src []int16) { add(dst, src[:len(dst)]) }

// Exp replaces each number x with exp(x - top), where top is the greatest in
// its row and goes to tops. No result is less than 2^-44.
func Exp(rows, tops []float32, width int) {
	if len(tops) > 0 {
		exp(rows[:len(tops)*width], tops, width)
	}
}

// Mix sets the row dst to the sum over i of x[i×stride] × rows[i].
func Mix(dst, x []float32, stride int, rows []float32) {
	n := len(rows) / len(dst)
	_ = x[(n-1)*stride]
	mix(dst, x, stride, rows, n)
}

// floor is the least that Normalise and Sweep leave in a row. It keeps a product of
// probabilities from underflow and from slow subnormal numbers.
var floor float32 = 1e-16

// Normalise sets the row dst to a × b over the sum of those products, and
// returns that sum.
func Normalise(dst, a, b []float32) float32 { return normalise(dst, a[:len(dst)], b[:len(dst)]) }

// Dot returns the sum of the products of two rows.
func Dot(a, b []float32) float32 { return dot(a, b[:len(a)]) }

// Scale multiplies a row by x.
func Scale(row []float32, x float32) { scale(row, x) }

// AddProducts adds a × b to the row dst.
func AddProducts(dst, a, b []float32) { addProducts(dst, a[:len(dst)], b[:len(dst)]) }

// SumRows sets the row dst to the sum of the rows with the numbers ids. It
// fetches into the cache the rows of next, which has as many numbers.
func SumRows(dst, rows []float32, ids, next []int32) {
	if len(ids) == 0 {
		clear(dst)
		return
	}
	sumRows(dst, rows, ids, next[:len(ids)])
}

// Descend takes a step of AdaGrad on each row with a number in ids, and
// fetches those of next. norm is the squared norm of the gradient.
//
//	squares[id] += norm;  rows[id] -= gradient × rate/√squares[id]
func Descend(rows, squares []float32, ids, next []int32, gradient []float32, norm, rate float32) {
	if len(ids) > 0 {
		descend(rows, squares, ids, next[:len(ids)], gradient, norm, rate)
	}
}

// Shrink moves each number of a row towards zero by limit, but not past it,
// and then multiplies it by keep.
func Shrink(row []float32, limit, keep float32) { shrink(row, limit, keep) }
