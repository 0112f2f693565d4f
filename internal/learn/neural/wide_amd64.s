//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// A panel is four rows of one to four registers. PANELn applies an operation to
// each of its n columns: the offset, a register for b, and the four sums.
#define PANEL1(op) op(0, Z16, Z0, Z1, Z2, Z3)
#define PANEL2(op) PANEL1(op); op(64, Z17, Z4, Z5, Z6, Z7)
#define PANEL3(op) PANEL2(op); op(128, Z18, Z8, Z9, Z10, Z11)
#define PANEL4(op) PANEL3(op); op(192, Z19, Z12, Z13, Z14, Z15)

// The rows start at AX and at DX, and R8 after each.
#define LOAD4(at, b, s0, s1, s2, s3) \
	VMOVUPS at(AX), s0       \
	VMOVUPS at(AX)(R8*1), s1 \
	VMOVUPS at(DX), s2       \
	VMOVUPS at(DX)(R8*1), s3

#define STORE4(at, b, s0, s1, s2, s3) \
	VMOVUPS s0, at(AX)       \
	VMOVUPS s1, at(AX)(R8*1) \
	VMOVUPS s2, at(DX)       \
	VMOVUPS s3, at(DX)(R8*1)

#define ADD4(at, b, s0, s1, s2, s3) \
	VMOVUPS at(BX), b   \
	VMULPS  b, Z20, Z24 \
	VMULPS  b, Z21, Z25 \
	VMULPS  b, Z22, Z26 \
	VMULPS  b, Z23, Z27 \
	VADDPS  Z24, s0, s0 \
	VADDPS  Z25, s1, s1 \
	VADDPS  Z26, s2, s2 \
	VADDPS  Z27, s3, s3

// CORNER points AX, DX and R8 at row R13 and column R15 of a matrix.
#define CORNER(data, row) \
	MOVQ  row(DI), R8     \
	MOVQ  R8, AX          \
	IMULQ R13, AX         \
	ADDQ  R15, AX         \
	SHLQ  $2, AX          \
	ADDQ  data(DI), AX    \
	SHLQ  $2, R8          \
	LEAQ  (AX)(R8*2), DX

// In fixed point the sums start at zero. The bias is at R14, and a step's worth in Z28.
#define ZERO4(at, b, s0, s1, s2, s3) VPXORD s0, s0, s0; VPXORD s1, s1, s1; VPXORD s2, s2, s2; VPXORD s3, s3, s3

#define FIXED_ADD4(at, b, s0, s1, s2, s3) \
	VMOVUPS  at(BX), b  \
	VPDPWSSD b, Z20, s0 \
	VPDPWSSD b, Z21, s1 \
	VPDPWSSD b, Z22, s2 \
	VPDPWSSD b, Z23, s3

#define WIDEN(from, sum) VCVTDQ2PS sum, sum; VMULPS Z28, sum, sum; VADDPS from, sum, sum

#define FIXED_STORE4(at, b, s0, s1, s2, s3) \
	VMOVUPS at(R14), b                                     \
	WIDEN(b, s0); WIDEN(b, s1); WIDEN(b, s2); WIDEN(b, s3) \
	STORE4(at, b, s0, s1, s2, s3)

// PANELS goes down the next n columns, and back for more.
#define PANELS(panel, n, rows, loop, load, add, store) \
	XORQ R13, R13                         \
rows:                                     \
	CORNER(product_from, product_fromRow) \
	MOVQ  AX, R14                         \
	panel(load)                           \
	MOVQ  R13, SI                         \
	IMULQ R9, SI                          \
	ADDQ  product_a(DI), SI               \
	MOVQ  product_b(DI), BX               \
	LEAQ  (BX)(R15*4), BX                 \
	MOVQ  product_depth(DI), CX           \
loop:                                     \
	VBROADCASTSS (SI), Z20                \
	VBROADCASTSS (SI)(R9*1), Z21          \
	VBROADCASTSS (SI)(R9*2), Z22          \
	VBROADCASTSS (SI)(R12*1), Z23         \
	panel(add)                            \
	ADDQ R10, SI                          \
	ADDQ R11, BX                          \
	DECQ CX                               \
	JNZ  loop                             \
	CORNER(product_c, product_cols)       \
	panel(store)                          \
	ADDQ $4, R13                          \
	CMPQ R13, product_rows(DI)            \
	JLT  rows                             \
	ADDQ $n, R15                          \
	JMP  next

// PRODUCT takes the widest panels that fit, but does 80 columns as 48 and 32.
#define PRODUCT(load, add, store) \
	MOVQ product_aRow(DI), R9                          \
	MOVQ product_aCol(DI), R10                         \
	MOVQ product_bRow(DI), R11                         \
	SHLQ $2, R9                                        \
	SHLQ $2, R10                                       \
	SHLQ $2, R11                                       \
	LEAQ (R9)(R9*2), R12                               \
	XORQ R15, R15                                      \
next:                                                  \
	MOVQ product_cols(DI), AX                          \
	SUBQ R15, AX                                       \
	CMPQ AX, $80                                       \
	JEQ  three                                         \
	CMPQ AX, $48                                       \
	JGT  four                                          \
	JEQ  three                                         \
	CMPQ AX, $16                                       \
	JGT  two                                           \
	JEQ  one                                           \
	VZEROUPPER                                         \
	RET                                                \
four:                                                  \
	PANELS(PANEL4, 64, rows4, loop4, load, add, store) \
three:                                                 \
	PANELS(PANEL3, 48, rows3, loop3, load, add, store) \
two:                                                   \
	PANELS(PANEL2, 32, rows2, loop2, load, add, store) \
one:                                                   \
	PANELS(PANEL1, 16, rows1, loop1, load, add, store)

// func widePanel(p *product)
TEXT ·widePanel(SB), NOSPLIT, $0-8
	MOVQ p+0(FP), DI
	PRODUCT(LOAD4, ADD4, STORE4)

// func wideFixedPanel(p *product)
TEXT ·wideFixedPanel(SB), NOSPLIT, $0-8
	MOVQ         p+0(FP), DI
	VBROADCASTSS ·fixedConstants+12(SB), Z28
	PRODUCT(ZERO4, FIXED_ADD4, FIXED_STORE4)

#define ROW1(op) op(0, Z0)
#define ROW2(op) ROW1(op); op(64, Z1)
#define ROW3(op) ROW2(op); op(128, Z2)
#define ROW4(op) ROW3(op); op(192, Z3)
#define ROW6(op) ROW4(op); op(256, Z4); op(320, Z5)
#define ROW9(op) ROW6(op); op(384, Z6); op(448, Z7); op(512, Z8)
#define ROW12(op) ROW9(op); op(576, Z9); op(640, Z10); op(704, Z11)

#define LOAD1(at, sum) VMOVUPS at(R12), sum
#define STORE1(at, sum) VMOVUPS sum, at(DI)
#define ADD1(at, sum) VMULPS at(DX), Z12, Z13; VADDPS Z13, sum, sum

// STRIP does the next n columns if there are so many, and goes back for more.
#define STRIP(row, n, loop, fewer, load, add, store) \
	CMPQ R8, $n            \
	JLT  fewer             \
	row(load)              \
loop:                      \
	VBROADCASTSS (AX), Z12 \
	row(add)               \
	ADDQ R10, AX           \
	ADDQ R11, DX           \
	DECQ CX                \
	JNZ  loop              \
	row(store)             \
	ADDQ $(4*n), DI        \
	ADDQ $(4*n), R12       \
	ADDQ $(4*n), BX        \
	SUBQ $n, R8            \
	JNZ  next              \
	VZEROUPPER             \
	RET                    \
fewer:

#define STRIPS(load, add, store) \
next:                                                     \
	MOVQ SI, AX                                           \
	MOVQ BX, DX                                           \
	MOVQ R9, CX                                           \
	STRIP(ROW12, 192, loop12, under12, load, add, store) \
	STRIP(ROW9, 144, loop9, under9, load, add, store)     \
	STRIP(ROW6, 96, loop6, under6, load, add, store)      \
	STRIP(ROW4, 64, loop4, under4, load, add, store)      \
	STRIP(ROW3, 48, loop3, under3, load, add, store)      \
	STRIP(ROW2, 32, loop2, under2, load, add, store)      \
	STRIP(ROW1, 16, loop1, under1, load, add, store)      \
	VZEROUPPER                                            \
	RET

// func wideStrip(c, from, a []float32, aCol int, b []float32, bRow, depth int)
TEXT ·wideStrip(SB), NOSPLIT, $0-120
	MOVQ c_base+0(FP), DI
	MOVQ c_len+8(FP), R8
	MOVQ from_base+24(FP), R12
	MOVQ a_base+48(FP), SI
	MOVQ aCol+72(FP), R10
	MOVQ b_base+80(FP), BX
	MOVQ bRow+104(FP), R11
	MOVQ depth+112(FP), R9
	SHLQ $2, R10
	SHLQ $2, R11
	STRIPS(LOAD1, ADD1, STORE1)

#define ZERO1(at, sum) VPXORD sum, sum, sum
#define FIXED_ADD1(at, sum) VPDPWSSD at(DX), Z12, sum
#define FIXED_STORE1(at, sum) WIDEN(at(R12), sum); STORE1(at, sum)

// func wideFixedStrip(c, from []float32, a, b []int16)
TEXT ·wideFixedStrip(SB), NOSPLIT, $0-96
	MOVQ         c_base+0(FP), DI
	MOVQ         c_len+8(FP), R8
	MOVQ         from_base+24(FP), R12
	MOVQ         a_base+48(FP), SI
	MOVQ         a_len+56(FP), R9
	SHRQ         $1, R9
	MOVQ         $4, R10
	MOVQ         b_base+72(FP), BX
	LEAQ         (R8*4), R11
	VBROADCASTSS ·fixedConstants+12(SB), Z28
	STRIPS(ZERO1, FIXED_ADD1, FIXED_STORE1)

// TANH sets x to tanh of the numbers at from, with the constants in Z8 to Z13.
#define TANH(from, x) \
	VMAXPS from, Z8, x \
	VMINPS Z9, x, x    \
	VMULPS x, x, Z4    \
	VADDPS Z10, Z4, Z5 \
	VMULPS Z12, Z4, Z6 \
	VMULPS Z4, Z5, Z5  \
	VADDPS Z13, Z6, Z6 \
	VADDPS Z11, Z5, Z5 \
	VMULPS Z4, Z6, Z6  \
	VMULPS x, Z5, Z5   \
	VADDPS Z11, Z6, Z6 \
	VDIVPS Z6, Z5, x

#define CONSTANTS \
	VBROADCASTSS ·constants+0(SB), Z8   \
	VBROADCASTSS ·constants+4(SB), Z9   \
	VBROADCASTSS ·constants+8(SB), Z10  \
	VBROADCASTSS ·constants+12(SB), Z11 \
	VBROADCASTSS ·constants+16(SB), Z12 \
	VBROADCASTSS ·constants+20(SB), Z13 \
	VBROADCASTSS ·constants+24(SB), Z7

// CELL leaves the gates in Z0 to Z2, stores the cell, and leaves the output in Z3.
#define CELL(f, o, g, before, cell) \
	TANH(f, Z0)        \
	TANH(o, Z1)        \
	TANH(g, Z2)        \
	VMULPS  Z7, Z0, Z0 \
	VADDPS  Z7, Z0, Z0 \
	VMULPS  Z7, Z1, Z1 \
	VADDPS  Z7, Z1, Z1 \
	VMOVUPS before, Z3 \
	VSUBPS  Z2, Z3, Z3 \
	VMULPS  Z0, Z3, Z3 \
	VADDPS  Z2, Z3, Z3 \
	VMOVUPS Z3, cell   \
	VMULPS  Z1, Z3, Z3

// func wideCell(h, c, before, gates []float32)
TEXT ·wideCell(SB), NOSPLIT, $0-96
	MOVQ h_base+0(FP), DI
	MOVQ h_len+8(FP), CX
	MOVQ c_base+24(FP), SI
	MOVQ before_base+48(FP), BX
	MOVQ gates_base+72(FP), R8
	LEAQ (R8)(CX*4), R9
	LEAQ (R9)(CX*4), R10
	XORQ AX, AX
	CONSTANTS

loop:
	CELL((R8)(AX*4), (R9)(AX*4), (R10)(AX*4), (BX)(AX*4), (SI)(AX*4))
	VMOVUPS Z0, (R8)(AX*4)
	VMOVUPS Z1, (R9)(AX*4)
	VMOVUPS Z2, (R10)(AX*4)
	VMOVUPS Z3, (DI)(AX*4)
	ADDQ    $16, AX
	CMPQ    AX, CX
	JLT     loop
	VZEROUPPER
	RET

// RECUR adds a pair of the state times a row of pairs to the sums of three gates.
#define RECUR(state, u, f, o, g) \
	VPBROADCASTD state, Z22        \
	VPDPWSSD     (u), Z22, f       \
	VPDPWSSD     (u)(R8*4), Z22, o \
	VPDPWSSD     (u)(R8*8), Z22, g \
	ADDQ         R9, u

// FINISH turns those sums into the outputs of the 16 units from AX, whose cells
// are at SI and whose next state is at CX. An output is never beyond ±1.
#define FINISH(gates, output, f, o, g) \
	LEAQ (gates)(AX*4), BX                \
	WIDEN((BX), f)                        \
	WIDEN((BX)(R8*4), o)                  \
	WIDEN((BX)(R8*8), g)                  \
	CELL(f, o, g, (SI)(AX*4), (SI)(AX*4)) \
	VMOVUPS   Z3, (output)(AX*4)          \
	VMULPS    Z29, Z3, Z3                 \
	VCVTPS2DQ Z3, Z3                      \
	VPMOVDW   Z3, (CX)(AX*2)

// func wideSteps(r *recurrence)
TEXT ·wideSteps(SB), NOSPLIT, $16-8
	MOVQ r+0(FP), DI
	CONSTANTS
	VBROADCASTSS ·fixedConstants+0(SB), Z29
	VBROADCASTSS ·fixedConstants+12(SB), Z28
	MOVQ         recurrence_units(DI), R8
	IMUL3Q       $12, R8, R9              // the bytes in a direction's gates, and in a row of pairs
	MOVQ         recurrence_words(DI), AX
	MOVQ         AX, left-8(SP)

	// R10 and R11 are the gates and the output of the last word backwards;
	// R12 and R13 are those of the first word forwards.
	IMULQ  R8, AX
	MOVQ   recurrence_output(DI), R13
	LEAQ   (R13)(AX*8), R11
	ADDQ   R9, R13
	IMUL3Q $24, AX, R10
	ADDQ   recurrence_gates(DI), R10
	LEAQ   (R9)(R9*2), R12
	ADDQ   recurrence_gates(DI), R12
	MOVQ   recurrence_state(DI), R14
	LEAQ   (R14)(R8*4), R15

step:
	XORQ AX, AX

units:
	ZERO4(0, Z0, Z16, Z17, Z18, Z19)
	VPXORD Z20, Z20, Z20
	VPXORD Z21, Z21, Z21
	MOVQ   recurrence_backwards(DI), BX
	MOVQ   recurrence_forwards(DI), DX
	LEAQ   (BX)(AX*4), BX
	LEAQ   (DX)(AX*4), DX
	MOVQ   R14, SI
	LEAQ   (R14)(R8*2), CX

pairs:
	RECUR((SI), BX, Z16, Z17, Z18)
	RECUR((SI)(R8*2), DX, Z19, Z20, Z21)
	ADDQ $4, SI
	CMPQ SI, CX
	JLT  pairs

	MOVQ recurrence_cells(DI), SI
	MOVQ R15, CX
	FINISH(R10, R11, Z16, Z17, Z18)
	LEAQ (SI)(R8*4), SI
	LEAQ (CX)(R8*2), CX
	FINISH(R12, R13, Z19, Z20, Z21)
	ADDQ $16, AX
	CMPQ AX, R8
	JLT  units

	XCHGQ R14, R15
	LEAQ  (R8*8), AX
	SUBQ  AX, R11
	ADDQ  AX, R13
	LEAQ  (R9*2), AX
	SUBQ  AX, R10
	ADDQ  AX, R12
	DECQ  left-8(SP)
	JNZ   step
	VZEROUPPER
	RET

// func wideRectify(dst, base, a, b []float32)
TEXT ·wideRectify(SB), NOSPLIT, $0-96
	MOVQ   dst_base+0(FP), DI
	MOVQ   dst_len+8(FP), CX
	MOVQ   base_base+24(FP), DX
	MOVQ   base_len+32(FP), R8
	MOVQ   a_base+48(FP), SI
	MOVQ   b_base+72(FP), BX
	VPXORD Z1, Z1, Z1
	XORQ   R9, R9 // the place in base
	XORQ   R10, R10
	XORQ   AX, AX
	JMP    test

loop:
	VMOVUPS (DX)(R9*4), Z0
	VADDPS  (SI)(AX*4), Z0, Z0
	VADDPS  (BX)(AX*4), Z0, Z0
	VMAXPS  Z1, Z0, Z0
	VMOVUPS Z0, (DI)(AX*4)
	ADDQ    $16, R9
	CMPQ    R9, R8
	CMOVQEQ R10, R9
	ADDQ    $16, AX

test:
	CMPQ AX, CX
	JLT  loop
	VZEROUPPER
	RET
