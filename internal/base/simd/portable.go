package simd

import "math"

// The conversions to float32 in this file round each product, which keeps a
// compiler from fusing it with a sum.

// saturate clips a sum to the range of int16.
func saturate(x int32) int16 { return int16(max(min(x, math.MaxInt16), math.MinInt16)) }

func addGo(dst, src []int16) {
	for j, x := range src[:len(dst)] {
		dst[j] = saturate(int32(dst[j]) + int32(x))
	}
}

func sumTapsGo(dst, rows []int16, starts []int32, taps []Tap, width int) {
	clear(dst)
	for t := range len(dst) / width {
		for _, tap := range taps {
			addGo(dst[t*width:][:width], rows[starts[int(tap.At)+t]+tap.Row:])
		}
	}
}

// expConstants are log₂e, the least power of two, the number whose addition
// rounds to a whole one, and the Taylor series of 2^f from degree 6 down.
var expConstants = [...]float32{
	math.Log2E, -44, 3 << 22,
	1.5403530e-4, 1.3333558e-3, 9.6181291e-3, 5.5504109e-2, 2.4022651e-1, math.Ln2, 1,
}

func expGo(rows, tops []float32, width int) {
	c := &expConstants
	for t := range tops {
		row := rows[t*width:][:width]
		top := row[0]
		for _, x := range row {
			top = max(top, x)
		}
		tops[t] = top
		for j, x := range row {
			x = max(float32((x-top)*c[0]), c[1])
			rounded := x + c[2]
			f, p := x-(rounded-c[2]), c[3]
			for _, k := range c[4:] {
				p = float32(p*f) + k
			}
			row[j] = math.Float32frombits(math.Float32bits(p) + math.Float32bits(rounded)<<23)
		}
	}
}

// mixGo sums the even and the odd rows apart.
func mixGo(dst, x []float32, stride int, rows []float32, n int) {
	for j := 0; j < len(dst); j += 4 {
		var sums [2][4]float32
		for half := range sums {
			var a, b, c, d float32
			for i := half; i < n; i += 2 {
				weight, row := x[i*stride], (*[4]float32)(rows[i*len(dst)+j:])
				a, b = a+float32(weight*row[0]), b+float32(weight*row[1])
				c, d = c+float32(weight*row[2]), d+float32(weight*row[3])
			}
			sums[half] = [4]float32{a, b, c, d}
		}
		for k := range 4 {
			dst[j+k] = sums[0][k] + sums[1][k]
		}
	}
}

// dotGo sums in eight lanes, which it then folds in half three times.
func dotGo(a, b []float32) float32 {
	var s [8]float32
	for j, x := range a {
		s[j%8] += float32(x * b[j])
	}
	return ((s[0] + s[4]) + (s[2] + s[6])) + ((s[1] + s[5]) + (s[3] + s[7]))
}

func normaliseGo(dst, a, b []float32) float32 {
	sum := dotGo(a, b)
	inverse := 1 / sum
	for j := range dst {
		dst[j] = max(float32(a[j]*b[j])*inverse, floor)
	}
	return sum
}

func scaleGo(row []float32, x float32) {
	for j := range row {
		row[j] *= x
	}
}

func addProductsGo(dst, a, b []float32) {
	for j := range dst {
		dst[j] += float32(a[j] * b[j])
	}
}

func sumRowsGo(dst, rows []float32, ids, _ []int32) {
	clear(dst)
	for _, id := range ids {
		for j, x := range rows[int(id)*len(dst):][:len(dst)] {
			dst[j] += x
		}
	}
}

func descendGo(rows, squares []float32, ids, _ []int32, gradient []float32, norm, rate float32) {
	for _, id := range ids {
		squares[id] += norm
		step := rate / float32(math.Sqrt(float64(squares[id])))
		row := rows[int(id)*len(gradient):][:len(gradient)]
		for j, g := range gradient {
			row[j] -= float32(step * g)
		}
	}
}

func shrinkGo(row []float32, limit, keep float32) {
	for j, w := range row {
		row[j] = (w - max(min(w, limit), -limit)) * keep
	}
}
