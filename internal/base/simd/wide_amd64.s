//go:build !purego

#include "textflag.h"

// These are the AVX-512 forms of the kernels that TRY_AVX512 leaves for. They take
// up to 64 lanes of a row at once.

// BLOCKS runs block on the next 64, 48, 32 or 16 of the CX lanes that are left.
// A block jumps back to blocks, or else the code after BLOCKS follows.
#define BLOCKS(block, lanes64, lanes48, lanes32, lanes16) \
blocks:                         \
	CMPQ CX, $48                \
	JGT  take64                 \
	JEQ  take48                 \
	CMPQ CX, $16                \
	JGT  take32                 \
	block(lanes16, loop16, end16) \
	JMP  done                   \
take32:                         \
	block(lanes32, loop32, end32) \
	JMP  done                   \
take64:                         \
	block(lanes64, loop64, end64) \
	SUBQ $64, CX                \
	JNZ  blocks                 \
	JMP  done                   \
take48:                         \
	block(lanes48, loop48, end48) \
done:

// These apply op to each vector of a block: its offset, two sums, and register 8
// and 9 in its size.
#define FLOAT16(op) op(0, Z0, Z4, Z8, Z9)
#define FLOAT32(op) FLOAT16(op); op(64, Z1, Z5, Z8, Z9)
#define FLOAT48(op) FLOAT32(op); op(128, Z2, Z6, Z8, Z9)
#define FLOAT64(op) FLOAT48(op); op(192, Z3, Z7, Z8, Z9)

#define CLEAR(at, a, b, x, t)  VPXORD a, a, a
#define CLEAR2(at, a, b, x, t) VPXORD a, a, a; VPXORD b, b, b
#define STORE(at, a, b, x, t)  VMOVDQU32 a, at(DI)

#define HORNER(k) VMULPS Z1, Z3, Z3; VADDPS k, Z3, Z3

// func expWide(rows, tops []float32, width int)
TEXT ·expWide(SB), NOSPLIT, $0-56
	MOVQ rows_base+0(FP), SI
	MOVQ tops_base+24(FP), DI
	MOVQ tops_len+32(FP), DX
	MOVQ width+48(FP), CX
	XORQ BX, BX

	// All maxima come first, so that rows overlap in the pipeline.
top:
	VMOVUPS (SI), Z0
	MOVQ    CX, AX

greater:
	VMAXPS        (SI), Z0, Z0
	ADDQ          $64, SI
	SUBQ          $16, AX
	JNZ           greater
	VEXTRACTF64X4 $1, Z0, Y1
	VMAXPS        Y1, Y0, Y0
	VEXTRACTF128  $1, Y0, X1
	VMAXPS        X1, X0, X0
	VMOVHLPS      X0, X0, X1
	VMAXPS        X1, X0, X0
	VMOVSHDUP     X0, X1
	VMAXPS        X1, X0, X0
	VMOVSS        X0, (DI)(BX*4)
	INCQ          BX
	CMPQ          BX, DX
	JLT           top

	MOVQ         rows_base+0(FP), SI
	VBROADCASTSS ·expConstants+0(SB), Z4
	VBROADCASTSS ·expConstants+4(SB), Z5
	VBROADCASTSS ·expConstants+8(SB), Z6
	VBROADCASTSS ·expConstants+12(SB), Z7
	VBROADCASTSS ·expConstants+16(SB), Z8
	VBROADCASTSS ·expConstants+20(SB), Z9
	VBROADCASTSS ·expConstants+24(SB), Z10
	VBROADCASTSS ·expConstants+28(SB), Z11
	VBROADCASTSS ·expConstants+32(SB), Z12
	VBROADCASTSS ·expConstants+36(SB), Z13

row:
	VBROADCASTSS (DI), Z0
	MOVQ         CX, AX

power:
	VMOVUPS (SI), Z1
	VSUBPS  Z0, Z1, Z1
	VMULPS  Z4, Z1, Z1
	VMAXPS  Z5, Z1, Z1
	VADDPS  Z6, Z1, Z2 // the whole part is in the low bits
	VSUBPS  Z6, Z2, Z3
	VSUBPS  Z3, Z1, Z1 // the fraction
	VMOVAPS Z7, Z3
	HORNER(Z8)
	HORNER(Z9)
	HORNER(Z10)
	HORNER(Z11)
	HORNER(Z12)
	HORNER(Z13)
	VPSLLD  $23, Z2, Z2
	VPADDD  Z2, Z3, Z3
	VMOVUPS Z3, (SI)
	ADDQ    $64, SI
	SUBQ    $16, AX
	JNZ     power
	ADDQ    $4, DI
	DECQ    DX
	JNZ     row
	VZEROUPPER
	RET

#define MIX_EVEN(at, a, b, x, t) VMULPS at(BX), x, t; VADDPS t, a, a
#define MIX_ODD(at, a, b, x, t)  VMULPS at(BX), x, t; VADDPS t, b, b
#define MIX_END(at, a, b, x, t)  VADDPS b, a, a; VMOVUPS a, at(DI)

#define MIX_ROW(each, op) \
	VBROADCASTSS (DX), Z8 \
	each(op)              \
	ADDQ R8, DX           \
	ADDQ R9, BX           \
	DECQ AX

#define MIX(each, loop, end) \
	each(CLEAR2)            \
	MOVQ R10, DX            \
	MOVQ R11, AX            \
	MOVQ SI, BX             \
loop:                       \
	MIX_ROW(each, MIX_EVEN) \
	JZ   end                \
	MIX_ROW(each, MIX_ODD)  \
	JNZ  loop               \
end:                        \
	each(MIX_END)           \
	ADDQ $256, DI           \
	ADDQ $256, SI

// func mixWide(dst, x []float32, stride int, rows []float32, n int)
TEXT ·mixWide(SB), NOSPLIT, $0-88
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	LEAQ (CX*4), R9
	MOVQ x_base+24(FP), R10
	MOVQ stride+48(FP), R8
	SHLQ $2, R8
	MOVQ rows_base+56(FP), SI
	MOVQ n+80(FP), R11
	BLOCKS(MIX, FLOAT64, FLOAT48, FLOAT32, FLOAT16)
	VZEROUPPER
	RET

#define ADD_ROW(at, a, b, x, t) PREFETCHT0 at(SI)(R12*1); VADDPS at(SI)(BX*1), a, a

#define ROWS(each, loop, end) \
	each(CLEAR)            \
	XORQ  AX, AX           \
loop:                      \
	MOVL  (R8)(AX*4), BX   \
	IMULQ R9, BX           \
	MOVL  (R11)(AX*4), R12 \
	IMULQ R9, R12          \
	each(ADD_ROW)          \
	INCQ  AX               \
	CMPQ  AX, R10          \
	JLT   loop             \
	each(STORE)            \
	ADDQ  $256, DI         \
	ADDQ  $256, SI

// func sumRowsWide(dst, rows []float32, ids, next []int32)
TEXT ·sumRowsWide(SB), NOSPLIT, $0-96
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	LEAQ (CX*4), R9
	MOVQ rows_base+24(FP), SI
	MOVQ ids_base+48(FP), R8
	MOVQ ids_len+56(FP), R10
	MOVQ next_base+72(FP), R11
	BLOCKS(ROWS, FLOAT64, FLOAT48, FLOAT32, FLOAT16)
	VZEROUPPER
	RET

// func descendWide(rows, squares []float32, ids, next []int32, gradient []float32, norm, rate float32)
TEXT ·descendWide(SB), NOSPLIT, $0-128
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
	VBROADCASTSS X0, Z0
	IMULQ        CX, BX
	LEAQ         (DI)(BX*4), BX
	XORQ         AX, AX

weights:
	PREFETCHT0 (R12)(AX*4)
	VMULPS     (DX)(AX*4), Z0, Z4
	VMOVUPS    (BX)(AX*4), Z5
	VSUBPS     Z4, Z5, Z5
	VMOVUPS    Z5, (BX)(AX*4)
	ADDQ       $16, AX
	CMPQ       AX, CX
	JLT        weights
	ADDQ       $4, R8
	ADDQ       $4, R11
	DECQ       R10
	JNZ        row
	VZEROUPPER
	RET
