//go:build !purego

#include "textflag.h"
#include "neon_arm64.h"

// The kernels take sixteen numbers at a time. Products and sums are kept apart,
// not fused, to round as the portable twins do.

#define HORNER(k) WITH(FADD, k, 8, 8); EACH(FMUL, 0, 8, 8)

// POWER multiplies p by two to the whole number in the low bits of rounded.
#define POWER(rounded, p) VSHL $23, rounded.S4, rounded.S4; VADD rounded.S4, p.S4, p.S4

// func exp(rows, tops []float32, width int)
TEXT ·exp(SB), NOSPLIT, $0-56
	MOVD    rows_base+0(FP), R0
	MOVD    tops_base+24(FP), R1
	MOVD    tops_len+32(FP), R2
	MOVD    width+48(FP), R3
	MOVD    $·expConstants(SB), R4
	VLD4R.P 16(R4), [V20.S4, V21.S4, V22.S4, V23.S4]
	VLD4R.P 16(R4), [V24.S4, V25.S4, V26.S4, V27.S4]
	VLD2R   (R4), [V28.S4, V29.S4]

row:
	VLD1R (R0), [V12.S4]
	MOVD  R0, R4
	ADD   R3<<2, R0, R5 // the end of the row

top:
	VLD1.P  64(R4), BLOCK0
	FMAX(1, 0, 0); FMAX(3, 2, 2); FMAX(2, 0, 0); FMAX(0, 12, 12)
	CMP     R5, R4
	BLO     top
	FMAXV(12, 12)
	FMOVS.P F12, 4(R1)
	VDUP    V12.S[0], V12.S4

power:
	VLD1   (R0), BLOCK0
	WITH(FSUB, 12, 0, 0)
	WITH(FMUL, 20, 0, 0)
	WITH(FMAX, 21, 0, 0)
	WITH(FADD, 22, 0, 4) // the whole part is in the low bits
	WITH(FSUB, 22, 4, 8)
	EACH(FSUB, 8, 0, 0)  // the fraction
	WITH(FMUL, 23, 0, 8)
	HORNER(24)
	HORNER(25)
	HORNER(26)
	HORNER(27)
	HORNER(28)
	WITH(FADD, 29, 8, 8)
	POWER(V4, V8); POWER(V5, V9); POWER(V6, V10); POWER(V7, V11)
	VST1.P BLOCK8, 64(R0)
	CMP    R5, R0
	BLO    power
	SUBS   $1, R2
	BNE    row
	RET

// MIX adds x[i] times a block of row i to a block of sums, and moves on to the next i.
#define MIX(sums) \
	VLD1R.P (R7)(R3), [V12.S4] \
	VLD1.P  (R8)(R6), BLOCK8   \
	WITH(FMUL, 12, 8, 8)       \
	EACH(FADD, 8, sums, sums)  \
	SUBS    $1, R9

// func mix(dst, x []float32, stride int, rows []float32, n int)
TEXT ·mix(SB), NOSPLIT, $0-88
	MOVD dst_base+0(FP), R0
	MOVD dst_len+8(FP), R1 // lanes left
	MOVD x_base+24(FP), R2
	MOVD stride+48(FP), R3
	LSL  $2, R3
	MOVD rows_base+56(FP), R4
	MOVD n+80(FP), R5
	LSL  $2, R1, R6

block:
	ZERO(0)
	ZERO(4)
	MOVD R2, R7
	MOVD R4, R8
	MOVD R5, R9

rows:
	MIX(0)
	BEQ store
	MIX(4)
	BNE rows

store:
	EACH(FADD, 4, 0, 0)
	VST1.P BLOCK0, 64(R0)
	ADD    $64, R4
	SUBS   $16, R1
	BGT    block
	RET

// PRODUCTS sets block 0 to the products of the next numbers at a and b.
#define PRODUCTS(a, b) \
	VLD1.P 64(a), BLOCK0 \
	VLD1.P 64(b), BLOCK4 \
	EACH(FMUL, 4, 0, 0)

// DOT leaves the sum of the R6 products of the rows at R4 and R5 in F8.
#define DOT \
	ZERO(8)                           \
products:                             \
	PRODUCTS(R4, R5)                  \
	FADD(0, 8, 8); FADD(1, 9, 9)      \
	FADD(2, 8, 8); FADD(3, 9, 9)      \
	SUBS $16, R6                      \
	BGT  products                     \
	FADD(9, 8, 8)                     \
	VEXT $8, V8.B16, V8.B16, V9.B16   \
	FADD(9, 8, 8)                     \
	FADDP(8, 8)

// func dot(a, b []float32) float32
TEXT ·dot(SB), NOSPLIT, $0-52
	MOVD  a_base+0(FP), R4
	MOVD  a_len+8(FP), R6
	MOVD  b_base+24(FP), R5
	DOT
	FMOVS F8, ret+48(FP)
	RET

// func normalise(dst, a, b []float32) float32
TEXT ·normalise(SB), NOSPLIT, $0-76
	MOVD  dst_base+0(FP), R0
	MOVD  dst_len+8(FP), R1
	MOVD  a_base+24(FP), R2
	MOVD  b_base+48(FP), R3
	MOVD  R2, R4
	MOVD  R3, R5
	MOVD  R1, R6
	DOT
	FMOVS F8, ret+72(FP)
	FMOVS $1.0, F9
	FDIVS F8, F9, F8
	VDUP  V8.S[0], V8.S4
	MOVD  $·floor(SB), R4
	VLD1R (R4), [V9.S4]

loop:
	PRODUCTS(R2, R3)
	WITH(FMUL, 8, 0, 0)
	WITH(FMAX, 9, 0, 0)
	VST1.P BLOCK0, 64(R0)
	SUBS   $16, R1
	BGT    loop
	RET

// func scale(row []float32, x float32)
TEXT ·scale(SB), NOSPLIT, $0-28
	MOVD  row_base+0(FP), R0
	MOVD  row_len+8(FP), R1
	FMOVS x+24(FP), F4
	VDUP  V4.S[0], V4.S4

loop:
	VLD1   (R0), BLOCK0
	WITH(FMUL, 4, 0, 0)
	VST1.P BLOCK0, 64(R0)
	SUBS   $16, R1
	BGT    loop
	RET

// func addProducts(dst, a, b []float32)
TEXT ·addProducts(SB), NOSPLIT, $0-72
	MOVD dst_base+0(FP), R0
	MOVD dst_len+8(FP), R1
	MOVD a_base+24(FP), R2
	MOVD b_base+48(FP), R3

loop:
	PRODUCTS(R2, R3)
	VLD1   (R0), BLOCK4
	EACH(FADD, 4, 0, 0)
	VST1.P BLOCK0, 64(R0)
	SUBS   $16, R1
	BGT    loop
	RET

// func sumRows(dst, rows []float32, ids, next []int32)
TEXT ·sumRows(SB), NOSPLIT, $0-96
	MOVD dst_base+0(FP), R0
	MOVD dst_len+8(FP), R1 // lanes left
	LSL  $2, R1, R6
	MOVD rows_base+24(FP), R2
	MOVD ids_base+48(FP), R3
	MOVD ids_len+56(FP), R4
	MOVD next_base+72(FP), R5

block:
	ZERO(0)
	MOVD ZR, R7

row:
	MOVWU  (R5)(R7<<2), R8
	MADD   R6, R2, R8, R8
	PRFM   (R8), PLDL1KEEP
	MOVWU  (R3)(R7<<2), R8
	MADD   R6, R2, R8, R8
	VLD1   (R8), BLOCK4
	EACH(FADD, 4, 0, 0)
	ADD    $1, R7
	CMP    R4, R7
	BLT    row
	VST1.P BLOCK0, 64(R0)
	ADD    $64, R2
	SUBS   $16, R1
	BGT    block
	RET

// func descend(rows, squares []float32, ids, next []int32, gradient []float32, norm, rate float32)
TEXT ·descend(SB), NOSPLIT, $0-128
	MOVD  rows_base+0(FP), R0
	MOVD  squares_base+24(FP), R1
	MOVD  ids_base+48(FP), R2
	MOVD  ids_len+56(FP), R3
	MOVD  next_base+72(FP), R4
	MOVD  gradient_base+96(FP), R5
	MOVD  gradient_len+104(FP), R6
	LSL   $2, R6
	ADD   R6, R5, R7 // the end of the gradient
	FMOVS norm+120(FP), F9
	FMOVS rate+124(FP), F10

row:
	MOVWU.P 4(R4), R9
	ADD     R9<<2, R1, R10
	PRFM    (R10), PLDL1KEEP
	MADD    R6, R0, R9, R9
	MOVWU.P 4(R2), R8
	FMOVS   (R1)(R8<<2), F8
	FADDS   F9, F8
	FMOVS   F8, (R1)(R8<<2)
	FSQRTS  F8, F8
	FDIVS   F8, F10, F8
	VDUP    V8.S[0], V8.S4
	MADD    R6, R0, R8, R8
	MOVD    R5, R10

weights:
	PRFM   (R9), PLDL1KEEP
	ADD    $64, R9
	VLD1.P 64(R10), BLOCK4
	VLD1   (R8), BLOCK0
	WITH(FMUL, 8, 4, 4)
	EACH(FSUB, 4, 0, 0)
	VST1.P BLOCK0, 64(R8)
	CMP    R7, R10
	BLO    weights
	SUBS   $1, R3
	BNE    row
	RET

// func shrink(row []float32, limit, keep float32)
TEXT ·shrink(SB), NOSPLIT, $0-32
	MOVD  row_base+0(FP), R0
	MOVD  row_len+8(FP), R1
	FMOVS limit+24(FP), F8
	FMOVS keep+28(FP), F10
	VDUP  V8.S[0], V8.S4
	VDUP  V10.S[0], V10.S4
	FNEG(8, 9)

loop:
	VLD1   (R0), BLOCK0
	WITH(FMIN, 8, 0, 4)
	WITH(FMAX, 9, 4, 4)
	EACH(FSUB, 4, 0, 0)
	WITH(FMUL, 10, 0, 0)
	VST1.P BLOCK0, 64(R0)
	SUBS   $16, R1
	BGT    loop
	RET
