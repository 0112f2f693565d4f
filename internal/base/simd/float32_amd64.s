//go:build !purego

#include "textflag.h"
#include "dispatch_amd64.h"

// Products and sums are kept apart, not fused, to round as the portable twins do.

// FOLD combines the eight lanes of Y0 into the first by op.
#define FOLD(op) \
	VEXTRACTF128 $1, Y0, X1 \
	op           X1, X0, X0 \
	VMOVHLPS     X0, X0, X1 \
	op           X1, X0, X0 \
	VMOVSHDUP    X0, X1     \
	op           X1, X0, X0

#define HORNER(k) \
	VMULPS Y1, Y3, Y3 \
	VADDPS k, Y3, Y3

// func exp(rows, tops []float32, width int)
TEXT ·exp(SB), NOSPLIT, $0-56
	TRY_AVX512(·expWide)
	REQUIRE_AVX2(·expGo)
	MOVQ rows_base+0(FP), SI
	MOVQ tops_base+24(FP), DI
	MOVQ tops_len+32(FP), DX
	MOVQ width+48(FP), CX
	XORQ BX, BX

	// All maxima come first, so that rows overlap in the pipeline.
top:
	VMOVUPS (SI), Y0
	MOVQ    $8, AX

greater:
	VMAXPS (SI)(AX*4), Y0, Y0
	ADDQ   $8, AX
	CMPQ   AX, CX
	JLT    greater
	FOLD(VMAXPS)
	VMOVSS X0, (DI)(BX*4)
	LEAQ   (SI)(CX*4), SI
	INCQ   BX
	CMPQ   BX, DX
	JLT    top

	MOVQ         rows_base+0(FP), SI
	LEAQ         ·expConstants(SB), AX
	VBROADCASTSS 0(AX), Y4
	VBROADCASTSS 4(AX), Y5
	VBROADCASTSS 8(AX), Y6
	VBROADCASTSS 12(AX), Y7
	VBROADCASTSS 16(AX), Y8
	VBROADCASTSS 20(AX), Y9
	VBROADCASTSS 24(AX), Y10
	VBROADCASTSS 28(AX), Y11
	VBROADCASTSS 32(AX), Y12
	VBROADCASTSS 36(AX), Y13

row:
	VBROADCASTSS (DI), Y0
	MOVQ         CX, AX

power:
	VMOVUPS (SI), Y1
	VSUBPS  Y0, Y1, Y1
	VMULPS  Y4, Y1, Y1
	VMAXPS  Y5, Y1, Y1
	VADDPS  Y6, Y1, Y2         // the whole part is in the low bits
	VSUBPS  Y6, Y2, Y3
	VSUBPS  Y3, Y1, Y1         // the fraction
	VMOVAPS Y7, Y3
	HORNER(Y8)
	HORNER(Y9)
	HORNER(Y10)
	HORNER(Y11)
	HORNER(Y12)
	HORNER(Y13)
	VPSLLD  $23, Y2, Y2
	VPADDD  Y2, Y3, Y3
	VMOVUPS Y3, (SI)
	ADDQ    $32, SI
	SUBQ    $8, AX
	JNZ     power
	ADDQ    $4, DI
	DECQ    DX
	JNZ     row
	VZEROUPPER
	RET

// MIX2 and MIX4 add x[i] times a block of two or four vectors of row i, and
// move on to the next i.
#define TERM(at, sum) \
	VMULPS at(BX), Y8, Y9 \
	VADDPS Y9, sum, sum

#define MIX2(a, b) \
	VBROADCASTSS (DX), Y8 \
	TERM(0, a)            \
	TERM(32, b)           \
	ADDQ R8, DX           \
	ADDQ R9, BX

#define MIX4(a, b, c, d) \
	VBROADCASTSS (DX), Y8 \
	TERM(0, a)            \
	TERM(32, b)           \
	TERM(64, c)           \
	TERM(96, d)           \
	ADDQ R8, DX           \
	ADDQ R9, BX

#define ZERO4(a, b, c, d) \
	VXORPS a, a, a \
	VXORPS b, b, b \
	VXORPS c, c, c \
	VXORPS d, d, d

// func mix(dst, x []float32, stride int, rows []float32, n int)
TEXT ·mix(SB), NOSPLIT, $0-88
	TRY_AVX512(·mixWide)
	REQUIRE_AVX2(·mixGo)
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX     // lanes left
	LEAQ (CX*4), R9
	MOVQ stride+48(FP), R8
	SHLQ $2, R8
	MOVQ rows_base+56(FP), SI

block:
	MOVQ x_base+24(FP), DX
	MOVQ n+80(FP), AX
	MOVQ SI, BX
	ZERO4(Y0, Y1, Y4, Y5)
	CMPQ CX, $32
	JLT  two
	ZERO4(Y2, Y3, Y6, Y7)
	PCALIGN $32

four:
	MIX4(Y0, Y1, Y2, Y3)
	DECQ AX
	JZ   store4
	MIX4(Y4, Y5, Y6, Y7)
	DECQ AX
	JNZ  four

store4:
	VADDPS  Y6, Y2, Y2
	VADDPS  Y7, Y3, Y3
	VMOVUPS Y2, 64(DI)
	VMOVUPS Y3, 96(DI)
	JMP     store2

two:
	MIX2(Y0, Y1)
	DECQ AX
	JZ   store2
	MIX2(Y4, Y5)
	DECQ AX
	JNZ  two

store2:
	VADDPS  Y4, Y0, Y0
	VADDPS  Y5, Y1, Y1
	VMOVUPS Y0, (DI)
	VMOVUPS Y1, 32(DI)
	ADDQ    $128, DI
	ADDQ    $128, SI
	SUBQ    $32, CX
	JGT     block
	VZEROUPPER
	RET

// DOT leaves the sum of the CX products of the rows at SI and DX in X0.
#define DOT \
	VXORPS  Y0, Y0, Y0         \
	XORQ    AX, AX             \
products:                          \
	VMOVUPS (SI)(AX*4), Y1     \
	VMULPS  (DX)(AX*4), Y1, Y1 \
	VADDPS  Y1, Y0, Y0         \
	ADDQ    $8, AX             \
	CMPQ    AX, CX             \
	JLT     products           \
	FOLD(VADDPS)

// func dot(a, b []float32) float32
TEXT ·dot(SB), NOSPLIT, $0-52
	REQUIRE_AVX2(·dotGo)
	MOVQ a_base+0(FP), SI
	MOVQ a_len+8(FP), CX
	MOVQ b_base+24(FP), DX
	DOT
	VMOVSS X0, ret+48(FP)
	VZEROUPPER
	RET

DATA one<>+0(SB)/4, $0x3f800000
GLOBL one<>(SB), RODATA|NOPTR, $4

// func normalise(dst, a, b []float32) float32
TEXT ·normalise(SB), NOSPLIT, $0-76
	REQUIRE_AVX2(·normaliseGo)
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ a_base+24(FP), SI
	MOVQ b_base+48(FP), DX
	DOT
	VMOVSS       X0, ret+72(FP)
	VMOVSS       one<>(SB), X1
	VDIVSS       X0, X1, X0
	VBROADCASTSS X0, Y0
	VBROADCASTSS ·floor(SB), Y2

loop:
	VMOVUPS -32(SI)(CX*4), Y1
	VMULPS  -32(DX)(CX*4), Y1, Y1
	VMULPS  Y0, Y1, Y1
	VMAXPS  Y2, Y1, Y1
	VMOVUPS Y1, -32(DI)(CX*4)
	SUBQ    $8, CX
	JNZ     loop
	VZEROUPPER
	RET

// func scale(row []float32, x float32)
TEXT ·scale(SB), NOSPLIT, $0-28
	REQUIRE_AVX2(·scaleGo)
	MOVQ row_base+0(FP), DI
	MOVQ row_len+8(FP), CX
	VBROADCASTSS x+24(FP), Y0

loop:
	VMULPS  -32(DI)(CX*4), Y0, Y1
	VMOVUPS Y1, -32(DI)(CX*4)
	SUBQ    $8, CX
	JNZ     loop
	VZEROUPPER
	RET

// func addProducts(dst, a, b []float32)
TEXT ·addProducts(SB), NOSPLIT, $0-72
	REQUIRE_AVX2(·addProductsGo)
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ a_base+24(FP), SI
	MOVQ b_base+48(FP), DX

loop:
	VMOVUPS -32(SI)(CX*4), Y0
	VMULPS  -32(DX)(CX*4), Y0, Y0
	VADDPS  -32(DI)(CX*4), Y0, Y0
	VMOVUPS Y0, -32(DI)(CX*4)
	SUBQ    $8, CX
	JNZ     loop
	VZEROUPPER
	RET

// func sumRows(dst, rows []float32, ids, next []int32)
TEXT ·sumRows(SB), NOSPLIT, $0-96
	TRY_AVX512(·sumRowsWide)
	REQUIRE_AVX2(·sumRowsGo)
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX     // lanes left
	LEAQ (CX*4), R9
	MOVQ rows_base+24(FP), SI
	MOVQ ids_base+48(FP), R8
	MOVQ ids_len+56(FP), R10
	MOVQ next_base+72(FP), R11

block:
	ZERO4(Y0, Y1, Y2, Y3)
	XORQ AX, AX

row:
	MOVL   (R8)(AX*4), BX
	IMULQ  R9, BX
	MOVL   (R11)(AX*4), R12
	IMULQ  R9, R12
	PREFETCHT0 (SI)(R12*1)
	VADDPS (SI)(BX*1), Y0, Y0
	VADDPS 32(SI)(BX*1), Y1, Y1
	CMPQ   CX, $32
	JLT    next
	PREFETCHT0 64(SI)(R12*1)
	VADDPS 64(SI)(BX*1), Y2, Y2
	VADDPS 96(SI)(BX*1), Y3, Y3

next:
	INCQ    AX
	CMPQ    AX, R10
	JLT     row
	VMOVUPS Y0, (DI)
	VMOVUPS Y1, 32(DI)
	SUBQ    $32, CX
	JLT     done
	VMOVUPS Y2, 64(DI)
	VMOVUPS Y3, 96(DI)
	LEAQ    128(DI), DI
	LEAQ    128(SI), SI
	JGT     block

done:
	VZEROUPPER
	RET

#define MOVE(at) \
	VMULPS  at(DX)(AX*4), Y0, Y4 \
	VMOVUPS at(BX)(AX*4), Y5     \
	VSUBPS  Y4, Y5, Y5           \
	VMOVUPS Y5, at(BX)(AX*4)

// func descend(rows, squares []float32, ids, next []int32, gradient []float32, norm, rate float32)
TEXT ·descend(SB), NOSPLIT, $0-128
	TRY_AVX512(·descendWide)
	REQUIRE_AVX2(·descendGo)
	MOVQ   rows_base+0(FP), DI
	MOVQ   squares_base+24(FP), SI
	MOVQ   ids_base+48(FP), R8
	MOVQ   ids_len+56(FP), R10
	MOVQ   next_base+72(FP), R11
	MOVQ   gradient_base+96(FP), DX
	MOVQ   gradient_len+104(FP), CX
	VMOVSS norm+120(FP), X1
	VMOVSS rate+124(FP), X2

row:
	MOVL         (R11), R12
	PREFETCHT0   (SI)(R12*4)
	IMULQ        CX, R12
	LEAQ         (DI)(R12*4), R12
	MOVL         (R8), BX
	VADDSS       (SI)(BX*4), X1, X0
	VMOVSS       X0, (SI)(BX*4)
	VSQRTSS      X0, X0, X0
	VDIVSS       X0, X2, X0
	VBROADCASTSS X0, Y0
	IMULQ        CX, BX
	LEAQ         (DI)(BX*4), BX
	XORQ         AX, AX

weights:
	PREFETCHT0 (R12)(AX*4)
	MOVE(0)
	MOVE(32)
	ADDQ $16, AX
	CMPQ AX, CX
	JLT  weights
	ADDQ $4, R8
	ADDQ $4, R11
	DECQ R10
	JNZ  row
	VZEROUPPER
	RET

// func shrink(row []float32, limit, keep float32)
TEXT ·shrink(SB), NOSPLIT, $0-32
	REQUIRE_AVX2(·shrinkGo)
	MOVQ         row_base+0(FP), DI
	MOVQ         row_len+8(FP), CX
	VBROADCASTSS limit+24(FP), Y1
	VBROADCASTSS keep+28(FP), Y2
	VXORPS       Y3, Y3, Y3
	VSUBPS       Y1, Y3, Y3

loop:
	VMOVUPS (DI), Y0
	VMINPS  Y1, Y0, Y4
	VMAXPS  Y3, Y4, Y4
	VSUBPS  Y4, Y0, Y0
	VMULPS  Y2, Y0, Y0
	VMOVUPS Y0, (DI)
	ADDQ    $32, DI
	SUBQ    $8, CX
	JNZ     loop
	VZEROUPPER
	RET
