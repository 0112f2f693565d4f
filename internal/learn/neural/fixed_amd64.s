//go:build !purego

#include "textflag.h"
#include "../../base/simd/dispatch_amd64.h"

#define FIX(at, x) \
	VMULPS    at(SI)(AX*4), Y8, x \
	VMAXPS    Y9, x, x            \
	VMINPS    Y10, x, x           \
	VCVTPS2DQ x, x

// func narrow(dst []int16, src []float32)
TEXT ·narrow(SB), NOSPLIT, $0-48
	REQUIRE_AVX2(·narrowGo)
	MOVQ         dst_base+0(FP), DI
	MOVQ         src_base+24(FP), SI
	MOVQ         src_len+32(FP), CX
	VBROADCASTSS ·fixedConstants+0(SB), Y8
	VBROADCASTSS ·fixedConstants+4(SB), Y9
	VBROADCASTSS ·fixedConstants+8(SB), Y10
	XORQ         AX, AX
	JMP          test

loop:
	FIX(0, Y0)
	FIX(32, Y1)
	VPACKSSDW Y1, Y0, Y0
	VPERMQ    $0xD8, Y0, Y0
	VMOVDQU   Y0, (DI)(AX*2)
	ADDQ      $16, AX

test:
	CMPQ AX, CX
	JLT  loop
	VZEROUPPER
	RET

#define ROW16(op) op(0, Y0); op(32, Y1)
#define ROW32(op) ROW16(op); op(64, Y2); op(96, Y3)
#define ROW48(op) ROW32(op); op(128, Y4); op(160, Y5)
#define ROW96(op) ROW48(op); op(192, Y6); op(224, Y7); op(256, Y8); op(288, Y9); op(320, Y10); op(352, Y11)

#define ZERO(at, sum) VPXOR sum, sum, sum
#define ADD(at, sum) VPMADDWD at(DX), Y12, Y13; VPADDD Y13, sum, sum
#define STORE(at, sum) VCVTDQ2PS sum, sum; VMULPS Y14, sum, sum; VADDPS at(R12), sum, sum; VMOVUPS sum, at(DI)

// STRIP does the next n columns if there are so many, and goes back for more.
#define STRIP(row, n, loop, fewer) \
	CMPQ R8, $n            \
	JLT  fewer             \
	row(ZERO)              \
loop:                      \
	VPBROADCASTD (AX), Y12 \
	row(ADD)               \
	ADDQ $4, AX            \
	ADDQ R11, DX           \
	CMPQ AX, R9            \
	JLT  loop              \
	row(STORE)             \
	ADDQ $(4*n), DI        \
	ADDQ $(4*n), R12       \
	ADDQ $(4*n), BX        \
	SUBQ $n, R8            \
	JMP  next              \
fewer:

// func fixedStrip(c, from []float32, a, b []int16)
TEXT ·fixedStrip(SB), NOSPLIT, $0-96
	REQUIRE_AVX2(·fixedStripGo)
	MOVQ         c_base+0(FP), DI
	MOVQ         c_len+8(FP), R8
	MOVQ         from_base+24(FP), R12
	MOVQ         a_base+48(FP), SI
	MOVQ         a_len+56(FP), R9
	MOVQ         b_base+72(FP), BX
	LEAQ         (SI)(R9*2), R9
	LEAQ         (R8*4), R11
	VBROADCASTSS ·fixedConstants+12(SB), Y14

next:
	MOVQ SI, AX
	MOVQ BX, DX
	STRIP(ROW96, 96, loop96, under96)
	STRIP(ROW48, 48, loop48, under48)
	STRIP(ROW32, 32, loop32, under32)
	STRIP(ROW16, 16, loop16, under16)
	VZEROUPPER
	RET
