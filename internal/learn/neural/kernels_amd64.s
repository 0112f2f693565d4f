//go:build !purego

#include "textflag.h"
#include "../../base/simd/dispatch_amd64.h"

// Products and sums are kept apart, not fused, to round as the portable twins do.

// TILE_ROW adds x times the sixteen numbers in Y8 and Y9 to lo and hi.
#define TILE_ROW(x, lo, hi) \
	VBROADCASTSS x, Y10       \
	VMULPS       Y8, Y10, Y11 \
	VMULPS       Y9, Y10, Y12 \
	VADDPS       Y11, lo, lo  \
	VADDPS       Y12, hi, hi

// WIDE_ROW does the same with the sixteen numbers in Z8.
#define WIDE_ROW(x, sum) \
	VMULPS.BCST x, Z8, Z9 \
	VADDPS      Z9, sum, sum

// func tile(c []float32, cRow int, a []float32, aRow, aCol int, b []float32, bRow, depth int)
TEXT ·tile(SB), NOSPLIT, $0-112
	REQUIRE_AVX2(·tileGo)
	MOVQ    c_base+0(FP), DI
	MOVQ    cRow+24(FP), R8
	MOVQ    a_base+32(FP), SI
	MOVQ    aRow+56(FP), R9
	MOVQ    aCol+64(FP), R10
	MOVQ    b_base+72(FP), BX
	MOVQ    bRow+96(FP), R11
	MOVQ    depth+104(FP), CX
	SHLQ    $2, R8
	SHLQ    $2, R9
	SHLQ    $2, R10
	SHLQ    $2, R11
	LEAQ    (R9)(R9*2), R12
	LEAQ    (DI)(R8*2), DX
	CMPB    ·hasAVX512(SB), $0
	JNE     wide
	VMOVUPS (DI), Y0
	VMOVUPS 32(DI), Y1
	VMOVUPS (DI)(R8*1), Y2
	VMOVUPS 32(DI)(R8*1), Y3
	VMOVUPS (DX), Y4
	VMOVUPS 32(DX), Y5
	VMOVUPS (DX)(R8*1), Y6
	VMOVUPS 32(DX)(R8*1), Y7
	PCALIGN $32

loop:
	VMOVUPS (BX), Y8
	VMOVUPS 32(BX), Y9
	TILE_ROW((SI), Y0, Y1)
	TILE_ROW((SI)(R9*1), Y2, Y3)
	TILE_ROW((SI)(R9*2), Y4, Y5)
	TILE_ROW((SI)(R12*1), Y6, Y7)
	ADDQ    R10, SI
	ADDQ    R11, BX
	DECQ    CX
	JNZ     loop
	VMOVUPS Y0, (DI)
	VMOVUPS Y1, 32(DI)
	VMOVUPS Y2, (DI)(R8*1)
	VMOVUPS Y3, 32(DI)(R8*1)
	VMOVUPS Y4, (DX)
	VMOVUPS Y5, 32(DX)
	VMOVUPS Y6, (DX)(R8*1)
	VMOVUPS Y7, 32(DX)(R8*1)
	VZEROUPPER
	RET

wide:
	VMOVUPS (DI), Z0
	VMOVUPS (DI)(R8*1), Z1
	VMOVUPS (DX), Z2
	VMOVUPS (DX)(R8*1), Z3
	PCALIGN $32

wideLoop:
	VMOVUPS (BX), Z8
	WIDE_ROW((SI), Z0)
	WIDE_ROW((SI)(R9*1), Z1)
	WIDE_ROW((SI)(R9*2), Z2)
	WIDE_ROW((SI)(R12*1), Z3)
	ADDQ    R10, SI
	ADDQ    R11, BX
	DECQ    CX
	JNZ     wideLoop
	VMOVUPS Z0, (DI)
	VMOVUPS Z1, (DI)(R8*1)
	VMOVUPS Z2, (DX)
	VMOVUPS Z3, (DX)(R8*1)
	VZEROUPPER
	RET

#define LOAD(at, lo, hi) \
	VMOVUPS at(DI), lo \
	VMOVUPS (at+32)(DI), hi

#define STORE(at, lo, hi) \
	VMOVUPS lo, at(DI) \
	VMOVUPS hi, (at+32)(DI)

#define GATHER(at, lo, hi) \
	VMULPS at(DX), Y10, Y11      \
	VMULPS (at+32)(DX), Y10, Y12 \
	VADDPS Y11, lo, lo           \
	VADDPS Y12, hi, hi

#define COLUMNS16(op) op(0, Y0, Y1)
#define COLUMNS48(op) COLUMNS16(op); op(64, Y2, Y3); op(128, Y4, Y5)
#define COLUMNS64(op) COLUMNS48(op); op(192, Y6, Y7)

// STRIP does the next n columns, and goes back for more.
#define STRIP(columns, n, loop) \
	columns(LOAD)          \
loop:                      \
	VBROADCASTSS (AX), Y10 \
	columns(GATHER)        \
	ADDQ R10, AX           \
	ADDQ R11, DX           \
	DECQ CX                \
	JNZ  loop              \
	columns(STORE)         \
	ADDQ $(4*n), DI        \
	ADDQ $(4*n), BX        \
	SUBQ $n, R8            \
	JMP  next

// func strip(c, a []float32, aCol int, b []float32, bRow, depth int)
TEXT ·strip(SB), NOSPLIT, $0-96
	REQUIRE_AVX2(·stripGo)
	MOVQ c_base+0(FP), DI
	MOVQ c_len+8(FP), R8
	MOVQ a_base+24(FP), SI
	MOVQ aCol+48(FP), R10
	MOVQ b_base+56(FP), BX
	MOVQ bRow+80(FP), R11
	MOVQ depth+88(FP), R9
	SHLQ $2, R10
	SHLQ $2, R11

next:
	MOVQ SI, AX
	MOVQ BX, DX
	MOVQ R9, CX
	CMPQ R8, $144 // these widths are best done 48 at a time
	JEQ  middle
	CMPQ R8, $96
	JEQ  middle
	CMPQ R8, $64
	JGE  wide
	CMPQ R8, $48
	JGE  middle
	CMPQ R8, $16
	JGE  narrow
	VZEROUPPER
	RET

wide:
	STRIP(COLUMNS64, 64, loop64)

middle:
	STRIP(COLUMNS48, 48, loop48)

narrow:
	STRIP(COLUMNS16, 16, loop16)

// EACH and NEXT enclose a loop over CX numbers, eight at a time, indexed by AX.
#define EACH \
	XORQ AX, AX \
	JMP  test   \
loop:

#define NEXT \
	ADDQ $8, AX \
test:           \
	CMPQ AX, CX \
	JLT  loop

// func add(dst, src []float32)
TEXT ·add(SB), NOSPLIT, $0-48
	REQUIRE_AVX2(·addGo)
	MOVQ    dst_base+0(FP), DI
	MOVQ    dst_len+8(FP), CX
	MOVQ    src_base+24(FP), SI
	EACH
	VMOVUPS (DI)(AX*4), Y0
	VADDPS  (SI)(AX*4), Y0, Y0
	VMOVUPS Y0, (DI)(AX*4)
	NEXT
	VZEROUPPER
	RET

// func mul(dst, a, b []float32)
TEXT ·mul(SB), NOSPLIT, $0-72
	REQUIRE_AVX2(·mulGo)
	MOVQ    dst_base+0(FP), DI
	MOVQ    dst_len+8(FP), CX
	MOVQ    a_base+24(FP), SI
	MOVQ    b_base+48(FP), BX
	EACH
	VMOVUPS (SI)(AX*4), Y0
	VMULPS  (BX)(AX*4), Y0, Y0
	VMOVUPS Y0, (DI)(AX*4)
	NEXT
	VZEROUPPER
	RET

// func rectify(dst, base, a, b []float32)
TEXT ·rectify(SB), NOSPLIT, $0-96
	REQUIRE_AVX2(·rectifyGo)
	MOVQ    dst_base+0(FP), DI
	MOVQ    dst_len+8(FP), CX
	MOVQ    base_base+24(FP), DX
	MOVQ    base_len+32(FP), R8
	MOVQ    a_base+48(FP), SI
	MOVQ    b_base+72(FP), BX
	VXORPS  Y1, Y1, Y1
	XORQ    R9, R9 // the place in base
	XORQ    R10, R10
	EACH
	VMOVUPS (DX)(R9*4), Y0
	VADDPS  (SI)(AX*4), Y0, Y0
	VADDPS  (BX)(AX*4), Y0, Y0
	VMAXPS  Y1, Y0, Y0
	VMOVUPS Y0, (DI)(AX*4)
	ADDQ    $8, R9
	CMPQ    R9, R8
	CMOVQEQ R10, R9
	NEXT
	VZEROUPPER
	RET

// func unrectify(gradient, output []float32)
TEXT ·unrectify(SB), NOSPLIT, $0-48
	REQUIRE_AVX2(·unrectifyGo)
	MOVQ    gradient_base+0(FP), DI
	MOVQ    gradient_len+8(FP), CX
	MOVQ    output_base+24(FP), SI
	VXORPS  Y1, Y1, Y1
	EACH
	VCMPPS  $0, (SI)(AX*4), Y1, Y0
	VANDNPS (DI)(AX*4), Y0, Y0
	VMOVUPS Y0, (DI)(AX*4)
	NEXT
	VZEROUPPER
	RET

// TANH sets x to tanh of the numbers at from, with the constants in Y8 to Y13.
#define TANH(from, x) \
	VMAXPS from, Y8, x \
	VMINPS Y9, x, x    \
	VMULPS x, x, Y4    \
	VADDPS Y10, Y4, Y5 \
	VMULPS Y12, Y4, Y6 \
	VMULPS Y4, Y5, Y5  \
	VADDPS Y13, Y6, Y6 \
	VADDPS Y11, Y5, Y5 \
	VMULPS Y4, Y6, Y6  \
	VMULPS x, Y5, Y5   \
	VADDPS Y11, Y6, Y6 \
	VDIVPS Y6, Y5, x

// func cell(h, c, before, gates []float32)
TEXT ·cell(SB), NOSPLIT, $0-96
	REQUIRE_AVX2(·cellGo)
	MOVQ         h_base+0(FP), DI
	MOVQ         h_len+8(FP), CX
	MOVQ         c_base+24(FP), SI
	MOVQ         before_base+48(FP), BX
	MOVQ         gates_base+72(FP), R8
	LEAQ         (R8)(CX*4), R9
	LEAQ         (R9)(CX*4), R10
	VBROADCASTSS ·constants+0(SB), Y8
	VBROADCASTSS ·constants+4(SB), Y9
	VBROADCASTSS ·constants+8(SB), Y10
	VBROADCASTSS ·constants+12(SB), Y11
	VBROADCASTSS ·constants+16(SB), Y12
	VBROADCASTSS ·constants+20(SB), Y13
	VBROADCASTSS ·constants+24(SB), Y7
	EACH
	TANH((R8)(AX*4), Y0)
	TANH((R9)(AX*4), Y1)
	TANH((R10)(AX*4), Y2)
	VMULPS       Y7, Y0, Y0
	VADDPS       Y7, Y0, Y0
	VMULPS       Y7, Y1, Y1
	VADDPS       Y7, Y1, Y1
	VMOVUPS      Y0, (R8)(AX*4)
	VMOVUPS      Y1, (R9)(AX*4)
	VMOVUPS      Y2, (R10)(AX*4)
	VMOVUPS      (BX)(AX*4), Y3
	VSUBPS       Y2, Y3, Y3
	VMULPS       Y0, Y3, Y3
	VADDPS       Y2, Y3, Y3
	VMOVUPS      Y3, (SI)(AX*4)
	VMULPS       Y1, Y3, Y3
	VMOVUPS      Y3, (DI)(AX*4)
	NEXT
	VZEROUPPER
	RET

// func uncell(dh, dc, before, gates []float32)
TEXT ·uncell(SB), NOSPLIT, $0-96
	REQUIRE_AVX2(·uncellGo)
	MOVQ         dh_base+0(FP), DI
	MOVQ         dh_len+8(FP), CX
	MOVQ         dc_base+24(FP), SI
	MOVQ         before_base+48(FP), BX
	MOVQ         gates_base+72(FP), R8
	LEAQ         (R8)(CX*4), R9
	LEAQ         (R9)(CX*4), R10
	VBROADCASTSS ·constants+28(SB), Y9
	EACH
	VMOVUPS      (R8)(AX*4), Y0  // f
	VMOVUPS      (R9)(AX*4), Y1  // o
	VMOVUPS      (R10)(AX*4), Y2 // g
	VMOVUPS      (BX)(AX*4), Y3
	VSUBPS       Y2, Y3, Y3
	VMULPS       Y0, Y3, Y3         // change
	VMULPS       (DI)(AX*4), Y1, Y4 // shown
	VADDPS       (SI)(AX*4), Y4, Y5 // total
	VSUBPS       Y0, Y9, Y6
	VMULPS       Y5, Y6, Y6         // fresh
	VADDPS       Y3, Y3, Y7
	VMULPS       Y6, Y7, Y7
	VMOVUPS      Y7, (R8)(AX*4)
	VADDPS       Y2, Y3, Y3
	VSUBPS       Y1, Y9, Y1
	VMULPS       Y1, Y3, Y3
	VADDPS       Y4, Y4, Y4
	VMULPS       Y4, Y3, Y3
	VMOVUPS      Y3, (R9)(AX*4)
	VMULPS       Y2, Y2, Y2
	VSUBPS       Y2, Y9, Y2
	VMULPS       Y6, Y2, Y2
	VMOVUPS      Y2, (R10)(AX*4)
	VMULPS       Y0, Y5, Y5
	VMOVUPS      Y5, (SI)(AX*4)
	NEXT
	VZEROUPPER
	RET

// func adam(weights, gradient, mean, square []float32, s *Step)
TEXT ·adam(SB), NOSPLIT, $0-104
	REQUIRE_AVX2(·adamGo)
	MOVQ         weights_base+0(FP), DI
	MOVQ         weights_len+8(FP), CX
	MOVQ         gradient_base+24(FP), SI
	MOVQ         mean_base+48(FP), R8
	MOVQ         square_base+72(FP), R9
	MOVQ         s+96(FP), DX
	VBROADCASTSS 0(DX), Y8
	VBROADCASTSS 4(DX), Y9
	VBROADCASTSS 8(DX), Y10
	VBROADCASTSS 12(DX), Y11
	VBROADCASTSS 16(DX), Y12
	VBROADCASTSS ·tiny(SB), Y13
	VXORPS       Y7, Y7, Y7
	EACH
	VADDPS       (SI)(AX*4), Y13, Y0
	VSUBPS       (R8)(AX*4), Y0, Y1
	VMULPS       Y8, Y1, Y1
	VADDPS       (R8)(AX*4), Y1, Y1
	VMOVUPS      Y1, (R8)(AX*4)
	VMULPS       Y0, Y0, Y2
	VSUBPS       (R9)(AX*4), Y2, Y2
	VMULPS       Y9, Y2, Y2
	VADDPS       (R9)(AX*4), Y2, Y2
	VMOVUPS      Y2, (R9)(AX*4)
	VSQRTPS      Y2, Y2
	VADDPS       Y12, Y2, Y2
	VMULPS       Y11, Y1, Y1
	VDIVPS       Y2, Y1, Y1
	VMULPS       (DI)(AX*4), Y10, Y3
	VSUBPS       Y1, Y3, Y3
	VMOVUPS      Y3, (DI)(AX*4)
	VMOVUPS      Y7, (SI)(AX*4)
	NEXT
	VZEROUPPER
	RET

// COLUMNS stores the halves of a register as the rows at DI and four further on.
#define COLUMNS(y, x) VMOVUPS x, (DI); VEXTRACTF128 $1, y, (DI)(DX*4); ADDQ DX, DI

// func turn(dst []float32, stride int, src []float32)
TEXT ·turn(SB), NOSPLIT, $0-56
	REQUIRE_AVX2(·turnGo)
	MOVQ dst_base+0(FP), DI
	MOVQ stride+24(FP), DX
	SHLQ $2, DX
	MOVQ src_base+32(FP), SI
	MOVQ src_len+40(FP), R8 // the bytes in a row
	LEAQ (R8)(R8*2), R9
	LEAQ (SI)(R8*1), CX

columns:
	VMOVUPS   (SI), Y0
	VMOVUPS   (SI)(R8*2), Y2
	VUNPCKHPS (SI)(R8*1), Y0, Y1
	VUNPCKLPS (SI)(R8*1), Y0, Y0
	VUNPCKHPS (SI)(R9*1), Y2, Y3
	VUNPCKLPS (SI)(R9*1), Y2, Y2
	VUNPCKLPD Y2, Y0, Y4
	VUNPCKHPD Y2, Y0, Y5
	VUNPCKLPD Y3, Y1, Y6
	VUNPCKHPD Y3, Y1, Y7
	COLUMNS(Y4, X4)
	COLUMNS(Y5, X5)
	COLUMNS(Y6, X6)
	COLUMNS(Y7, X7)
	LEAQ      (DI)(DX*4), DI
	ADDQ      $32, SI
	CMPQ      SI, CX
	JCS       columns
	VZEROUPPER
	RET

// func claim(numbers []float32)
TEXT ·claim(SB), NOSPLIT, $0-24
	MOVQ numbers_base+0(FP), AX
	MOVQ numbers_len+8(FP), CX

line:
	BYTE $0x0F; BYTE $0x0D; BYTE $0x08 // PREFETCHW (AX)
	ADDQ $64, AX
	SUBQ $16, CX
	JGT  line
	RET
