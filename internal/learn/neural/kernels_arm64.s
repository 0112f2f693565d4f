//go:build !purego

#include "textflag.h"
#include "../../base/simd/neon_arm64.h"

// Products and sums are kept apart, not fused, to round as the portable twins do.

// TERM adds the next number at a, times the block V16 to V19, to a block of sums.
#define TERM(a, sums) \
	VLD1R.P (a)(R4), [V24.S4] \
	WITH(FMUL, 24, 16, 20)    \
	EACH(FADD, 20, sums, sums)

// func tile(c []float32, cRow int, a []float32, aRow, aCol int, b []float32, bRow, depth int)
TEXT ·tile(SB), NOSPLIT, $0-112
	MOVD   c_base+0(FP), R0
	MOVD   cRow+24(FP), R1
	MOVD   a_base+32(FP), R8
	MOVD   aRow+56(FP), R3
	MOVD   aCol+64(FP), R4
	MOVD   b_base+72(FP), R5
	MOVD   bRow+96(FP), R6
	MOVD   depth+104(FP), R7
	LSL    $2, R1
	LSL    $2, R4
	LSL    $2, R6
	ADD    R3<<2, R8, R9
	ADD    R3<<2, R9, R10
	ADD    R3<<2, R10, R11
	MOVD   R0, R2
	VLD1.P (R2)(R1), BLOCK0
	VLD1.P (R2)(R1), BLOCK4
	VLD1.P (R2)(R1), BLOCK8
	VLD1   (R2), BLOCK12

loop:
	VLD1.P (R5)(R6), BLOCK16
	TERM(R8, 0)
	TERM(R9, 4)
	TERM(R10, 8)
	TERM(R11, 12)
	SUBS   $1, R7
	BNE    loop
	VST1.P BLOCK0, (R0)(R1)
	VST1.P BLOCK4, (R0)(R1)
	VST1.P BLOCK8, (R0)(R1)
	VST1   BLOCK12, (R0)
	RET

// func strip(c, a []float32, aCol int, b []float32, bRow, depth int)
TEXT ·strip(SB), NOSPLIT, $0-96
	MOVD c_base+0(FP), R0
	MOVD c_len+8(FP), R1
	MOVD a_base+24(FP), R2
	MOVD aCol+48(FP), R4
	MOVD b_base+56(FP), R5
	MOVD bRow+80(FP), R6
	MOVD depth+88(FP), R7
	LSL  $2, R4
	LSL  $2, R6

block:
	VLD1 (R0), BLOCK0
	MOVD R2, R8
	MOVD R5, R9
	MOVD R7, R10

loop:
	VLD1.P (R9)(R6), BLOCK16
	TERM(R8, 0)
	SUBS   $1, R10
	BNE    loop
	VST1.P BLOCK0, 64(R0)
	ADD    $64, R5
	SUBS   $16, R1
	BGT    block
	RET

// FOR and NEXT enclose a loop over R1 numbers, so many at a time.
#define FOR \
	CBZ R1, done \
loop:

#define NEXT(n) \
	SUBS $n, R1 \
	BGT  loop   \
done:           \
	RET

// func add(dst, src []float32)
TEXT ·add(SB), NOSPLIT, $0-48
	MOVD   dst_base+0(FP), R0
	MOVD   dst_len+8(FP), R1
	MOVD   src_base+24(FP), R2
	FOR
	VLD1   (R0), BLOCK0
	VLD1.P 64(R2), BLOCK4
	EACH(FADD, 4, 0, 0)
	VST1.P BLOCK0, 64(R0)
	NEXT(16)

// func mul(dst, a, b []float32)
TEXT ·mul(SB), NOSPLIT, $0-72
	MOVD   dst_base+0(FP), R0
	MOVD   dst_len+8(FP), R1
	MOVD   a_base+24(FP), R2
	MOVD   b_base+48(FP), R3
	FOR
	VLD1.P 64(R2), BLOCK0
	VLD1.P 64(R3), BLOCK4
	EACH(FMUL, 4, 0, 0)
	VST1.P BLOCK0, 64(R0)
	NEXT(16)

// func rectify(dst, base, a, b []float32)
TEXT ·rectify(SB), NOSPLIT, $0-96
	MOVD   dst_base+0(FP), R0
	MOVD   dst_len+8(FP), R1
	MOVD   base_base+24(FP), R2
	MOVD   base_len+32(FP), R3
	ADD    R3<<2, R2, R3 // the end of base
	MOVD   R2, R6        // the place in base
	MOVD   a_base+48(FP), R4
	MOVD   b_base+72(FP), R5
	ZERO(12)
	FOR
	VLD1.P 64(R6), BLOCK0
	VLD1.P 64(R4), BLOCK4
	VLD1.P 64(R5), BLOCK8
	EACH(FADD, 4, 0, 0)
	EACH(FADD, 8, 0, 0)
	WITH(FMAX, 12, 0, 0)
	VST1.P BLOCK0, 64(R0)
	CMP    R3, R6
	CSEL   EQ, R2, R6, R6
	NEXT(16)

// func unrectify(gradient, output []float32)
TEXT ·unrectify(SB), NOSPLIT, $0-48
	MOVD   gradient_base+0(FP), R0
	MOVD   gradient_len+8(FP), R1
	MOVD   output_base+24(FP), R2
	FOR
	VLD1   (R0), BLOCK0
	VLD1.P 64(R2), BLOCK4
	FCMEQZ(4, 4); FCMEQZ(5, 5); FCMEQZ(6, 6); FCMEQZ(7, 7)
	EACH(ANDNOT, 4, 0, 0)
	VST1.P BLOCK0, 64(R0)
	NEXT(16)

// TANH replaces Vx by its tanh, with the constants in V20 to V25.
#define TANH(x) \
	FMAX(20, x, x); FMIN(21, x, x); FMUL(x, x, 4)                \
	FADD(22, 4, 5); FMUL(4, 5, 5); FADD(23, 5, 5); FMUL(x, 5, 5)  \
	FMUL(24, 4, 6); FADD(25, 6, 6); FMUL(4, 6, 6); FADD(23, 6, 6) \
	FDIV(6, 5, x)

// CELLS loads the constants for cell and uncell, and points R4 to R6
// to the three gates.
#define CELLS \
	ADD     R1<<2, R4, R5                             \
	ADD     R1<<2, R5, R6                             \
	MOVD    $·constants(SB), R7                       \
	VLD4R.P 16(R7), [V20.S4, V21.S4, V22.S4, V23.S4] \
	VLD4R   (R7), [V24.S4, V25.S4, V26.S4, V27.S4]

// func cell(h, c, before, gates []float32)
TEXT ·cell(SB), NOSPLIT, $0-96
	MOVD   h_base+0(FP), R0
	MOVD   h_len+8(FP), R1
	MOVD   c_base+24(FP), R2
	MOVD   before_base+48(FP), R3
	MOVD   gates_base+72(FP), R4
	CELLS
	FOR
	VLD1   (R4), [V0.S4]
	VLD1   (R5), [V1.S4]
	VLD1   (R6), [V2.S4]
	VLD1.P 16(R3), [V3.S4]
	TANH(0); FMUL(26, 0, 0); FADD(26, 0, 0)
	TANH(1); FMUL(26, 1, 1); FADD(26, 1, 1)
	TANH(2)
	VST1.P [V0.S4], 16(R4)
	VST1.P [V1.S4], 16(R5)
	VST1.P [V2.S4], 16(R6)
	FSUB(2, 3, 3); FMUL(0, 3, 3); FADD(2, 3, 3)
	VST1.P [V3.S4], 16(R2)
	FMUL(1, 3, 3)
	VST1.P [V3.S4], 16(R0)
	NEXT(4)

// func uncell(dh, dc, before, gates []float32)
TEXT ·uncell(SB), NOSPLIT, $0-96
	MOVD   dh_base+0(FP), R0
	MOVD   dh_len+8(FP), R1
	MOVD   dc_base+24(FP), R2
	MOVD   before_base+48(FP), R3
	MOVD   gates_base+72(FP), R4
	CELLS
	FOR
	VLD1   (R4), [V0.S4]           // f
	VLD1   (R5), [V1.S4]           // o
	VLD1   (R6), [V2.S4]           // g
	VLD1.P 16(R3), [V3.S4]
	VLD1.P 16(R0), [V4.S4]
	VLD1   (R2), [V5.S4]
	FSUB(2, 3, 3); FMUL(0, 3, 3)   // change
	FMUL(1, 4, 4)                  // shown
	FADD(4, 5, 5)                  // total
	FSUB(0, 27, 6); FMUL(5, 6, 6)  // fresh
	FADD(3, 3, 7); FMUL(6, 7, 7)
	VST1.P [V7.S4], 16(R4)
	FADD(2, 3, 3); FSUB(1, 27, 1); FMUL(1, 3, 3); FADD(4, 4, 4); FMUL(4, 3, 3)
	VST1.P [V3.S4], 16(R5)
	FMUL(2, 2, 2); FSUB(2, 27, 2); FMUL(6, 2, 2)
	VST1.P [V2.S4], 16(R6)
	FMUL(0, 5, 5)
	VST1.P [V5.S4], 16(R2)
	NEXT(4)

// func adam(weights, gradient, mean, square []float32, s *Step)
TEXT ·adam(SB), NOSPLIT, $0-104
	MOVD    weights_base+0(FP), R0
	MOVD    weights_len+8(FP), R1
	MOVD    gradient_base+24(FP), R2
	MOVD    mean_base+48(FP), R3
	MOVD    square_base+72(FP), R4
	MOVD    s+96(FP), R5
	VLD4R.P 16(R5), BLOCK8 // Fast, Slow, Keep and Rate
	VLD1R   (R5), [V12.S4]
	MOVD    $·tiny(SB), R5
	VLD1R   (R5), [V13.S4]
	ZERO(16)
	FOR
	VLD1    (R2), [V0.S4]
	VLD1    (R3), [V1.S4]
	VLD1    (R4), [V2.S4]
	VLD1    (R0), [V3.S4]
	FADD(13, 0, 0)
	FSUB(1, 0, 4); FMUL(8, 4, 4); FADD(4, 1, 1)
	FMUL(0, 0, 4); FSUB(2, 4, 4); FMUL(9, 4, 4); FADD(4, 2, 2)
	VST1.P  [V1.S4], 16(R3)
	VST1.P  [V2.S4], 16(R4)
	FSQRT(2, 2); FADD(12, 2, 2); FMUL(11, 1, 1); FDIV(2, 1, 1)
	FMUL(10, 3, 3); FSUB(1, 3, 3)
	VST1.P  [V3.S4], 16(R0)
	VST1.P  [V16.S4], 16(R2)
	NEXT(4)

// func narrowNEON(dst []int16, src []float32)
TEXT ·narrowNEON(SB), NOSPLIT, $0-48
	MOVD   dst_base+0(FP), R0
	MOVD   src_base+24(FP), R2
	MOVD   src_len+32(FP), R1
	MOVD   $·fixedConstants(SB), R3
	VLD4R  (R3), BLOCK8
	FOR
	VLD1.P 64(R2), BLOCK0
	WITH(FMUL, 8, 0, 0)
	WITH(FMAX, 9, 0, 0)
	WITH(FMIN, 10, 0, 0)
	FCVTNS(0, 0); FCVTNS(1, 1); FCVTNS(2, 2); FCVTNS(3, 3)
	VUZP1  V1.H8, V0.H8, V0.H8
	VUZP1  V3.H8, V2.H8, V1.H8
	VST1.P [V0.H8, V1.H8], 32(R0)
	NEXT(16)

// func fixedStripNEON(c, from []float32, a, b []int16)
TEXT ·fixedStripNEON(SB), NOSPLIT, $0-96
	MOVD  c_base+0(FP), R0
	MOVD  c_len+8(FP), R1
	LSL   $2, R1, R6 // the bytes of two rows of b
	MOVD  from_base+24(FP), R2
	MOVD  a_base+48(FP), R3
	MOVD  a_len+56(FP), R4
	MOVD  b_base+72(FP), R5
	MOVD  $·fixedConstants+12(SB), R7
	VLD1R (R7), [V13.S4]
	FOR
	ZERO(0)
	ZERO(4)
	MOVD  R3, R7
	MOVD  R5, R8
	MOVD  R4, R9

	// The two rows of a pair are summed apart, in neighbouring lanes.
pairs:
	VLD1R.P 4(R7), [V12.S4]
	VLD1.P  (R8)(R6), BLOCK8
	WITH(SMLAL, 12, 8, 0)
	WITH(SMLAL2, 12, 8, 4)
	SUBS    $2, R9
	BGT     pairs
	VADDP   V4.S4, V0.S4, V0.S4
	VADDP   V5.S4, V1.S4, V1.S4
	VADDP   V6.S4, V2.S4, V2.S4
	VADDP   V7.S4, V3.S4, V3.S4
	SCVTF(0, 0); SCVTF(1, 1); SCVTF(2, 2); SCVTF(3, 3)
	VLD1.P  64(R2), BLOCK4
	WITH(FMUL, 13, 0, 0)
	EACH(FADD, 4, 0, 0)
	VST1.P  BLOCK0, 64(R0)
	ADD     $64, R5
	NEXT(16)
