package neural

import (
	"math"

	"github.com/chunkbeam/chunkbeam/internal/base/simd"
)

// The conversions to float32 in this file round each product, which keeps a
// compiler from fusing it with a sum.

// tileGo adds to four rows of simd.Lanes numbers in c their part of a·b.
func tileGo(c []float32, cRow int, a []float32, aRow, aCol int, b []float32, bRow, depth int) {
	for i := range 4 {
		stripGo(c[i*cRow:][:simd.Lanes], a[i*aRow:], aCol, b, bRow, depth)
	}
}

// stripGo adds to the row c the product of the row a and the matrix b.
func stripGo(c, a []float32, aCol int, b []float32, bRow, depth int) {
	for j := 0; j < len(c); j += 8 {
		s := (*[8]float32)(c[j:])
		s0, s1, s2, s3, s4, s5, s6, s7 := s[0], s[1], s[2], s[3], s[4], s[5], s[6], s[7]
		for k := range depth {
			x, w := a[k*aCol], (*[8]float32)(b[k*bRow+j:])
			s0, s1, s2, s3 = s0+float32(x*w[0]), s1+float32(x*w[1]), s2+float32(x*w[2]), s3+float32(x*w[3])
			s4, s5, s6, s7 = s4+float32(x*w[4]), s5+float32(x*w[5]), s6+float32(x*w[6]), s7+float32(x*w[7])
		}
		*s = [8]float32{s0, s1, s2, s3, s4, s5, s6, s7}
	}
}

// turnGo makes the four rows of src into four columns of dst, whose rows lie stride apart.
func turnGo(dst []float32, stride int, src []float32) {
	n := len(src) / 4
	r0, r1, r2, r3 := src[:n], src[n:][:n], src[2*n:][:n], src[3*n:][:n]
	for j := range r0 {
		out := (*[4]float32)(dst[j*stride:])
		out[0], out[1], out[2], out[3] = r0[j], r1[j], r2[j], r3[j]
	}
}

func addGo(dst, src []float32) {
	for i, x := range src {
		dst[i] += x
	}
}

func mulGo(dst, a, b []float32) {
	for i := range dst {
		dst[i] = a[i] * b[i]
	}
}

func rectifyGo(dst, base, a, b []float32) {
	for at := 0; at < len(dst); at += len(base) {
		for j, x := range base {
			dst[at+j] = max(x+a[at+j]+b[at+j], 0)
		}
	}
}

func unrectifyGo(gradient, output []float32) {
	for i, x := range output {
		if x == 0 {
			gradient[i] = 0
		}
	}
}

// constants are the bounds and coefficients of tanh, then ½ and 1.
var constants = [...]float32{-3.6, 3.6, 105, 945, 15, 420, 0.5, 1}

// tanh is the Padé approximant x(x⁴ + 105x² + 945) / (15x⁴ + 420x² + 945).
// Within its bounds it is right to 0.0015.
func tanh(x float32) float32 {
	k := &constants
	x = min(max(x, k[0]), k[1])
	s := float32(x * x)
	return float32((float32((s+k[2])*s)+k[3])*x) / (float32((float32(s*k[4])+k[5])*s) + k[3])
}

// cellGo computes one step of an LSTM, and leaves σ(f), σ(o) and tanh g in gates.
func cellGo(h, c, before, gates []float32) {
	n := len(h)
	for i := range h {
		f, o, g := float32(tanh(gates[i])*0.5)+0.5, float32(tanh(gates[n+i])*0.5)+0.5, tanh(gates[2*n+i])
		gates[i], gates[n+i], gates[2*n+i] = f, o, g
		c[i] = float32((before[i]-g)*f) + g
		h[i] = c[i] * o
	}
}

// uncellGo is the gradient of cellGo. It replaces gates by their gradient, and
// dc, which comes from the next step, by what goes to the one before.
func uncellGo(dh, dc, before, gates []float32) {
	n := len(dh)
	for i := range dh {
		f, o, g := gates[i], gates[n+i], gates[2*n+i]
		change := float32((before[i] - g) * f)
		shown := float32(dh[i] * o)
		total := shown + dc[i]
		fresh := float32((1 - f) * total)
		gates[i] = (change + change) * fresh
		gates[n+i] = float32((change+g)*(1-o)) * (shown + shown)
		gates[2*n+i] = (1 - float32(g*g)) * fresh
		dc[i] = total * f
	}
}

// tiny is added to gradients so that Adam's averages never decay into
// subnormal numbers, which are slow.
var tiny float32 = 1e-15

func adamGo(weights, gradient, mean, square []float32, s *Step) {
	for i, g := range gradient {
		g += tiny
		mean[i] += float32((g - mean[i]) * s.Fast)
		square[i] += float32((float32(g*g) - square[i]) * s.Slow)
		root := float32(math.Sqrt(float64(square[i])))
		weights[i] = float32(weights[i]*s.Keep) - float32(mean[i]*s.Rate)/(root+s.Epsilon)
		gradient[i] = 0
	}
}
