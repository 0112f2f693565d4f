//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "dispatch_amd64.h"

// In viterbi and sweep, SI is the row before, DI the new row and DX its scores or
// odds. R8 is the part, R9 the end of the parts, and BX the part's weights.

// PART loads From into AX, To into R12 and Rows into CX, and sets the flags by Rows.
#define PART \
	MOVL  Part_From(R8), AX \
	MOVL  Part_To(R8), R12  \
	MOVL  Part_Rows(R8), CX \
	TESTL CX, CX

#define NEXT_PART \
	ADDQ $Part__size, R8 \
	CMPQ R8, R9          \
	JCS  part

// GREATEST fills Y12 with the greatest int16 of Y13. The xor with X11 turns signed order round.
#define GREATEST \
	VEXTRACTI128 $1, Y13, X12  \
	VPMAXSW      X13, X12, X12 \
	VPXOR        X11, X12, X12 \
	VPHMINPOSUW  X12, X12      \
	VPXOR        X11, X12, X12

// TRY takes the greater of a and the lane in x plus a vector of weights.
#define TRY(at, x, t, a) VPADDSW at(BX), x, t; VPMAXSW t, a, a

// BEST turns two partial maxima into a vector of best.
#define BEST(at, a, b) \
	VPMAXSW b, a, a             \
	VPSUBSW Y12, a, a           \
	VPADDSW at(DX)(R12*2), a, a \
	VMOVDQU a, at(DI)(R12*2)    \
	VPMAXSW a, Y13, Y13

// func viterbi(best, scores, weights []int16, parts []Part, width int)
TEXT ·viterbi(SB), NOSPLIT, $0-104
	REQUIRE_AVX2(·viterbiGo)
	MOVQ     best_base+0(FP), SI
	MOVQ     best_len+8(FP), R11
	LEAQ     (-2*const_IntVector)(SI)(R11*2), R11 // the end of the rows
	MOVQ     scores_base+24(FP), DX
	MOVQ     parts_len+80(FP), R9
	IMULQ    $Part__size, R9
	ADDQ     parts_base+72(FP), R9
	MOVQ     width+96(FP), R10
	ADDQ     R10, R10
	LEAQ     (SI)(R10*1), DI
	VPCMPEQW Y11, Y11, Y11
	VPSLLW   $15, Y11, Y14 // the least number
	VPSRLW   $1, Y11, Y11  // the greatest
	VMOVDQA  Y14, Y13      // maxima of the row before
	MOVQ     R10, CX

first:
	VPMAXSW -32(SI)(CX*1), Y13, Y13
	SUBQ    $32, CX
	JNZ     first

token:
	GREATEST
	VPBROADCASTW X12, Y12
	VMOVDQA      Y14, Y13
	ADDQ         R10, DX
	MOVQ         weights_base+48(FP), BX
	MOVQ         parts_base+72(FP), R8

part:
	PART
	JNZ     block
	MOVL    Part_Other(R8), CX
	VMOVDQU (SI)(AX*2), Y0
	VMOVDQU (SI)(CX*2), Y2
	VPADDSW (BX), Y0, Y0
	VPADDSW 32(BX), Y2, Y2
	ADDQ    $64, BX
	BEST(0, Y0, Y2)
	JMP     next

block:
	LEAQ    (SI)(AX*2), AX
	LEAQ    (AX)(CX*2), CX
	VMOVDQA Y14, Y0
	VMOVDQA Y14, Y2
	CMPL    Part_Lanes(R8), $const_IntVector
	JEQ     one
	CMPB    ·hasAVX512(SB), $0
	JNE     wide
	VMOVDQA Y14, Y1
	VMOVDQA Y14, Y3

two:
	VPBROADCASTW (AX), Y4
	VPBROADCASTW 2(AX), Y5
	TRY(0, Y4, Y6, Y0)
	TRY(32, Y4, Y6, Y1)
	TRY(64, Y5, Y6, Y2)
	TRY(96, Y5, Y6, Y3)
	ADDQ         $128, BX
	ADDQ         $4, AX
	CMPQ         AX, CX
	JCS          two
	BEST(0, Y0, Y2)
	BEST(32, Y1, Y3)
	JMP          next

wide:
	VPBROADCASTD X14, Z0
	VMOVDQA32    Z0, Z2

both:
	VPBROADCASTW  (AX), Z4
	VPBROADCASTW  2(AX), Z5
	TRY(0, Z4, Z6, Z0)
	TRY(64, Z5, Z6, Z2)
	ADDQ          $128, BX
	ADDQ          $4, AX
	CMPQ          AX, CX
	JCS           both
	VEXTRACTI64X4 $1, Z0, Y1
	VEXTRACTI64X4 $1, Z2, Y3
	BEST(0, Y0, Y2)
	BEST(32, Y1, Y3)
	JMP           next

one:
	VPBROADCASTW (AX), Y4
	VPBROADCASTW 2(AX), Y5
	TRY(0, Y4, Y6, Y0)
	TRY(32, Y5, Y6, Y2)
	ADDQ         $64, BX
	ADDQ         $4, AX
	CMPQ         AX, CX
	JCS          one
	BEST(0, Y0, Y2)

next:
	NEXT_PART
	MOVQ DI, SI
	ADDQ R10, DI
	CMPQ DI, R11
	JCS  token
	VZEROUPPER
	RET

// SPREAD fills Y0 with its greatest int32.
#define SPREAD \
	VPERM2I128 $1, Y0, Y0, Y1 \
	VPMAXSD    Y1, Y0, Y0     \
	VPSHUFD    $0x4E, Y0, Y1  \
	VPMAXSD    Y1, Y0, Y0     \
	VPSHUFD    $0xB1, Y0, Y1  \
	VPMAXSD    Y1, Y0, Y0

// func backtrack(path []int32, best, into, ranks []int16)
TEXT ·backtrack(SB), NOSPLIT, $0-96
	REQUIRE_AVX2(·backtrackGo)
	MOVQ     path_base+0(FP), DI
	MOVQ     path_len+8(FP), DX
	MOVQ     best_base+24(FP), SI
	MOVQ     best_len+32(FP), AX
	LEAQ     (SI)(AX*2), SI
	MOVQ     into_base+48(FP), R8
	MOVQ     ranks_base+72(FP), R9
	MOVQ     ranks_len+80(FP), R10 // the label after
	LEAQ     (R10)(R10*1), R11
	VPCMPEQD Y4, Y4, Y4
	VPSLLD   $31, Y4, Y4           // the least number

	// The greatest of sum<<16 | ^label has the least label with the greatest sum.
token:
	SUBQ    R11, SI
	IMULQ   R11, R10
	ADDQ    R8, R10
	VMOVDQA Y4, Y0
	MOVQ    R11, CX

lanes:
	VMOVDQU    -32(SI)(CX*1), Y1
	VMOVDQU    -32(R9)(CX*1), Y2
	VPADDSW    -32(R10)(CX*1), Y1, Y1
	VPUNPCKLWD Y1, Y2, Y3
	VPUNPCKHWD Y1, Y2, Y2
	VPMAXSD    Y3, Y2, Y2
	VPMAXSD    Y2, Y0, Y0
	SUBQ       $32, CX
	JNZ        lanes
	SPREAD
	VMOVD      X0, AX
	NOTL       AX
	MOVWLZX    AX, R10
	MOVL       R10, -4(DI)(DX*4)
	DECQ       DX
	JNZ        token
	VZEROUPPER
	RET

// ROW_TOP fills a register with the greatest score of the row at SI, and sets CX to the width.
#define ROW_TOP(to) \
	VMOVDQU (SI), Y13                    \
	MOVQ    R10, CX                      \
top:                                     \
	VPMAXSW      -32(SI)(CX*2), Y13, Y13 \
	SUBQ         $16, CX                 \
	JNZ          top                     \
	GREATEST                             \
	VPMOVSXWD    X12, X12                \
	VPBROADCASTD X12, to                 \
	MOVQ         R10, CX

// NEXT_ODDS moves on by 16 lanes, and returns after the last row.
#define NEXT_ODDS \
	ADDQ $32, SI                    \
	ADDQ $64, DI                    \
	SUBQ $16, CX                    \
	JNZ  power                      \
	ADDQ $(4*const_FloatVector), DI \
	CMPQ SI, R11                    \
	JCS  row                        \
	VZEROUPPER                      \
	RET

// POWER sets a vector of odds.
#define POWER(from, to) \
	VPMOVSXWD   from(SI), Y1 \
	VPSUBD      Y12, Y1, Y1  \
	VCVTDQ2PS   Y1, Y1       \
	VMULPS      Y0, Y1, Y1   \
	VMAXPS      Y4, Y1, Y1   \
	VADDPS      Y5, Y1, Y2   \
	VSUBPS      Y5, Y2, Y3   \
	VSUBPS      Y3, Y1, Y1   \
	VMOVAPS     Y6, Y3       \
	VFMADD213PS Y7, Y1, Y3   \
	VFMADD213PS Y8, Y1, Y3   \
	VFMADD213PS Y9, Y1, Y3   \
	VFMADD213PS Y10, Y1, Y3  \
	VPSLLD      $23, Y2, Y2  \
	VPADDD      Y2, Y3, Y3   \
	VMOVUPS     Y3, to(DI)

// func odds(dst []float32, scores []int16, width int, unit float32)
TEXT ·odds(SB), NOSPLIT, $0-60
	TRY_AVX512(·oddsWide)
	REQUIRE_AVX2(·oddsGo)
	MOVQ         dst_base+0(FP), DI
	MOVQ         scores_base+24(FP), SI
	MOVQ         scores_len+32(FP), R11
	LEAQ         (SI)(R11*2), R11
	MOVQ         width+48(FP), R10
	VBROADCASTSS unit+56(FP), Y0
	VBROADCASTSS ·oddsConstants+0(SB), Y4
	VBROADCASTSS ·oddsConstants+4(SB), Y5
	VBROADCASTSS ·oddsConstants+8(SB), Y6
	VBROADCASTSS ·oddsConstants+12(SB), Y7
	VBROADCASTSS ·oddsConstants+16(SB), Y8
	VBROADCASTSS ·oddsConstants+20(SB), Y9
	VBROADCASTSS ·oddsConstants+24(SB), Y10
	VPCMPEQW     X11, X11, X11
	VPSRLW       $1, X11, X11

row:
	ROW_TOP(Y12)

power:
	POWER(0, 0)
	POWER(16, 32)
	NEXT_ODDS

// func oddsWide(dst []float32, scores []int16, width int, unit float32)
TEXT ·oddsWide(SB), NOSPLIT, $0-60
	MOVQ         dst_base+0(FP), DI
	MOVQ         scores_base+24(FP), SI
	MOVQ         scores_len+32(FP), R11
	LEAQ         (SI)(R11*2), R11
	MOVQ         width+48(FP), R10
	VBROADCASTSS unit+56(FP), Z0
	VBROADCASTSS ·oddsConstants+0(SB), Z4
	VBROADCASTSS ·oddsConstants+8(SB), Z6
	VBROADCASTSS ·oddsConstants+12(SB), Z7
	VBROADCASTSS ·oddsConstants+16(SB), Z8
	VBROADCASTSS ·oddsConstants+20(SB), Z9
	VBROADCASTSS ·oddsConstants+24(SB), Z10
	VPCMPEQW     X11, X11, X11
	VPSRLW       $1, X11, X11

row:
	ROW_TOP(Z12)

power:
	VPMOVSXWD   (SI), Z1
	VPSUBD      Z12, Z1, Z1
	VCVTDQ2PS   Z1, Z1
	VMULPS      Z0, Z1, Z1
	VMAXPS      Z4, Z1, Z1
	VRNDSCALEPS $8, Z1, Z2
	VSUBPS      Z2, Z1, Z1
	VMOVAPS     Z6, Z3
	VFMADD213PS Z7, Z1, Z3
	VFMADD213PS Z8, Z1, Z3
	VFMADD213PS Z9, Z1, Z3
	VFMADD213PS Z10, Z1, Z3
	VSCALEFPS   Z2, Z3, Z3
	VMOVUPS     Z3, (DI)
	NEXT_ODDS

// These apply op to each vector of a block: its offset, and its sums of even and of odd terms.
#define VECTORS1(op, size) op(0, size, Y0, Y4)
#define VECTORS2(op, size) VECTORS1(op, size); op(32, size, Y1, Y5)
#define VECTORS3(op, size) VECTORS2(op, size); op(64, size, Y2, Y6)
#define VECTORS4(op, size) VECTORS3(op, size); op(96, size, Y3, Y7)

#define CLEAR(at, size, a, b) VXORPS a, a, a; VXORPS b, b, b
#define TERMS(at, size, a, b) VFMADD231PS at(BX), Y8, a; VFMADD231PS (at+size)(BX), Y9, b

#define FINISH(at, size, a, b) \
	VADDPS  b, a, a             \
	VMULPS  Y12, a, a           \
	VMAXPS  Y14, a, a           \
	VMULPS  at(DX)(R12*4), a, a \
	VMOVUPS a, at(DI)(R12*4)    \
	VMAXPS  a, Y13, Y13

#define BLOCK(each, size, loop) \
	each(CLEAR, size)          \
loop:                          \
	VBROADCASTSS (AX), Y8      \
	VBROADCASTSS 4(AX), Y9     \
	each(TERMS, size)          \
	ADDQ         $(2*size), BX \
	ADDQ         $8, AX        \
	CMPQ         AX, CX        \
	JCS          loop          \
	each(FINISH, size)         \
	JMP          next

// func sweep(p, other *Pass, odds []float32, stride, steps int)
TEXT ·sweep(SB), NOSPLIT, $0-56
	REQUIRE_AVX2(·sweepGo)
	MOVQ         p+0(FP), R10
	MOVQ         other+8(FP), R11
	MOVQ         steps+48(FP), R13
	VBROADCASTSS ·floor(SB), Y14

step:
	MOVQ         Pass_token(R10), SI
	MOVQ         Pass_by(R10), DI
	ADDQ         SI, DI
	MOVQ         DI, Pass_token(R10)
	VBROADCASTSS Pass_scale(R10), Y12
	MOVQ         Pass_Scales(R10), AX
	VMOVSS       X12, (AX)(DI*4)
	IMULQ        stride+40(FP), SI
	IMULQ        stride+40(FP), DI
	MOVQ         odds_base+16(FP), DX
	LEAQ         (DX)(DI*4), DX
	MOVQ         Pass_Rows(R10), AX
	LEAQ         (AX)(SI*4), SI
	LEAQ         (AX)(DI*4), DI
	MOVQ         Pass_Step(R10), R8        // Parts
	IMUL3Q       $Part__size, (Pass_Step+8)(R10), R9
	ADDQ         R8, R9
	MOVQ         (Pass_Step+24)(R10), BX   // Weights
	VXORPS       Y13, Y13, Y13

part:
	PART
	JNZ     block
	MOVL    Part_Other(R8), CX
	VMOVUPS (SI)(AX*4), Y0
	VMOVUPS (SI)(CX*4), Y4
	VMULPS  (BX), Y0, Y0
	VMULPS  32(BX), Y4, Y4
	ADDQ    $64, BX
	VECTORS1(FINISH, 32)

next:
	NEXT_PART
	VMOVAPS Y13, Y0
	SPREAD
	VMOVD   X0, AX
	ANDL    $0x7F800000, AX
	MOVL    $0x7F000000, CX
	SUBL    AX, CX
	MOVL    CX, Pass_scale(R10)
	XCHGQ   R10, R11
	DECQ    R13
	JNZ     step
	VZEROUPPER
	RET

block:
	LEAQ (SI)(AX*4), AX
	LEAQ (AX)(CX*4), CX
	CMPL Part_Lanes(R8), $24
	JEQ  three
	JGT  four
	CMPL Part_Lanes(R8), $16
	JEQ  two
	BLOCK(VECTORS1, 32, loop1)

two:
	BLOCK(VECTORS2, 64, loop2)

three:
	BLOCK(VECTORS3, 96, loop3)

four:
	BLOCK(VECTORS4, 128, loop4)
