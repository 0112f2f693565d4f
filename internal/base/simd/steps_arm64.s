//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "neon_arm64.h"

// In viterbi and sweep, R0 is the row before, R1 the new row and R2 its scores or
// odds. R3 is the part, R4 the end of the parts, and R5 the part's weights.

// PART points R7 at lane From, R8 at lane To of the new row and R9 at that of its
// scores, and loads Rows into R10 and Lanes into R11. A lane has 2^size bytes.
#define PART(size) \
	MOVWU Part_From(R3), R7   \
	MOVWU Part_To(R3), R8     \
	MOVWU Part_Rows(R3), R10  \
	MOVWU Part_Lanes(R3), R11 \
	ADD   R7<<size, R0, R7    \
	ADD   R8<<size, R2, R9    \
	ADD   R8<<size, R1, R8

// BAND loads the two vectors that lead to a band into V0, V1 and V8, V9, and their weights into block 16.
#define BAND(size) \
	MOVWU  Part_Other(R3), R10   \
	ADD    R10<<size, R0, R10    \
	VLD1   (R7), [V0.S4, V1.S4]  \
	VLD1   (R10), [V8.S4, V9.S4] \
	VLD1.P 64(R5), BLOCK16

#define NEXT_PART \
	ADD $Part__size, R3 \
	CMP R4, R3          \
	BLO part

// TRY takes the greater of two registers and the lane in x plus the next weights.
#define TRY(x, d) \
	VLD1.P 32(R5), [V16.H8, V17.H8]    \
	SQADD(x, 16, 16); SQADD(x, 17, 17) \
	SMAX(16, d, d); SMAX(17, d+1, d+1)

// BEST turns the partial maxima at d and d+8 into a vector of best.
#define BEST(d) \
	VLD1.P 32(R9), [V18.H8, V19.H8]                           \
	SMAX(d+8, d, 16); SQSUB(24, 16, 16); SQADD(18, 16, 16)    \
	SMAX(d+9, d+1, 17); SQSUB(24, 17, 17); SQADD(19, 17, 17)  \
	VST1.P [V16.H8, V17.H8], 32(R8)                           \
	SMAX(16, 25, 25); SMAX(17, 25, 25)

// func viterbi(best, scores, weights []int16, parts []Part, width int)
TEXT ·viterbi(SB), NOSPLIT, $0-104
	MOVD best_base+0(FP), R0
	MOVD best_len+8(FP), R12
	SUB  $const_IntVector, R12
	ADD  R12<<1, R0, R12 // the end of the rows
	MOVD scores_base+24(FP), R2
	MOVD parts_base+72(FP), R13
	MOVD parts_len+80(FP), R4
	MOVD $Part__size, R7
	MADD R7, R13, R4, R4
	MOVD width+96(FP), R6
	LSL  $1, R6          // in bytes
	ADD  R6, R0, R1
	MOVD $0x8000, R7
	VDUP R7, V26.H8      // the least number
	VDUP R7, V25.H8      // maxima of the row before
	MOVD R0, R7

first:
	VLD1.P 16(R7), [V16.H8]
	SMAX(16, 25, 25)
	CMP    R1, R7
	BLO    first

token:
	SMAXV(25, 24)
	VDUP V24.H[0], V24.H8
	VMOV V26.B16, V25.B16
	ADD  R6, R2
	MOVD R13, R3
	MOVD weights_base+48(FP), R5

part:
	PART(1)
	CBNZ R10, block
	BAND(1)
	SQADD(16, 0, 0); SQADD(17, 1, 1); SQADD(18, 8, 8); SQADD(19, 9, 9)
	BEST(0)
	B    next

block:
	COPY(26, 0)
	COPY(26, 8)
	CMP $const_IntVector, R11
	BEQ one

two:
	VLD2R.P 4(R7), [V20.H8, V21.H8]
	TRY(20, 0); TRY(20, 2); TRY(21, 8); TRY(21, 10)
	SUBS    $2, R10
	BNE     two
	BEST(0)
	BEST(2)
	B       next

one:
	VLD2R.P 4(R7), [V20.H8, V21.H8]
	TRY(20, 0); TRY(21, 8)
	SUBS    $2, R10
	BNE     one
	BEST(0)

next:
	NEXT_PART
	MOVD R1, R0
	ADD  R6, R1
	CMP  R12, R1
	BLO  token
	RET

// func backtrack(path []int32, best, into, ranks []int16)
TEXT ·backtrack(SB), NOSPLIT, $0-96
	MOVD path_base+0(FP), R0
	MOVD path_len+8(FP), R1
	MOVD best_base+24(FP), R2
	MOVD into_base+48(FP), R3
	MOVD ranks_len+80(FP), R4
	LSL  $1, R4, R5 // in bytes
	MOVD R4, R6     // the label after
	MOVD $0x80000000, R10

	// The greatest of sum<<16 | ^label has the least label with the greatest sum.
token:
	SUB  $1, R1
	MADD R5, R2, R1, R7
	MADD R5, R3, R6, R8
	MOVD R4, R9
	MOVD ranks_base+72(FP), R11
	VDUP R10, V4.S4

lanes:
	VLD1.P 16(R7), [V0.H8]
	VLD1.P 16(R8), [V1.H8]
	VLD1.P 16(R11), [V5.H8]
	SQADD(1, 0, 0)
	VZIP1  V0.H8, V5.H8, V2.H8
	VZIP2  V0.H8, V5.H8, V3.H8
	SMAX32(3, 2, 2)
	SMAX32(2, 4, 4)
	SUBS   $8, R9
	BNE    lanes
	SMAXV32(4, 4)
	VMOV   V4.H[0], R6
	EOR    $0xFFFF, R6
	MOVW   R6, (R0)(R1<<2)
	CBNZ   R1, token
	RET

// HORNER sets a block to the constant in k plus the product of another and the fractions in block 0.
#define HORNER(k, from, to) COPY(k, to); EACH(FMLA, 0, from, to)

// POWER multiplies p by two to the whole number in the low bits of rounded.
#define POWER(rounded, p) VSHL $23, rounded.S4, rounded.S4; VADD rounded.S4, p.S4, p.S4

// func odds(dst []float32, scores []int16, width int, unit float32)
TEXT ·odds(SB), NOSPLIT, $0-60
	MOVD    dst_base+0(FP), R0
	MOVD    scores_base+24(FP), R1
	MOVD    scores_len+32(FP), R2
	ADD     R2<<1, R1, R2
	MOVD    width+48(FP), R3
	FMOVS   unit+56(FP), F27
	VDUP    V27.S[0], V27.S4
	MOVD    $·oddsConstants(SB), R4
	VLD4R.P 16(R4), [V20.S4, V21.S4, V22.S4, V23.S4]
	VLD3R   (R4), [V24.S4, V25.S4, V26.S4]

row:
	VLD1 (R1), [V16.H8]
	MOVD R1, R4
	ADD  R3<<1, R1, R5 // the end of the row

top:
	VLD1.P 16(R4), [V0.H8]
	SMAX(0, 16, 16)
	CMP    R5, R4
	BLO    top
	SMAXV(16, 16)
	VDUP   V16.H[0], V16.H8
	SXTL(16, 16)
	SCVTF(16, 16)

power:
	VLD1.P 32(R1), [V4.H8, V5.H8]
	SXTL(4, 0); SXTL2(4, 1); SXTL(5, 2); SXTL2(5, 3)
	SCVTF(0, 0); SCVTF(1, 1); SCVTF(2, 2); SCVTF(3, 3)
	WITH(FSUB, 16, 0, 0)
	WITH(FMUL, 27, 0, 0)
	WITH(FMAX, 20, 0, 0)
	WITH(FADD, 21, 0, 4) // the whole part is in the low bits
	WITH(FSUB, 21, 4, 8)
	EACH(FSUB, 8, 0, 0)  // the fraction
	COPY(22, 8)
	HORNER(23, 8, 12)
	HORNER(24, 12, 8)
	HORNER(25, 8, 12)
	HORNER(26, 12, 8)
	POWER(V4, V8); POWER(V5, V9); POWER(V6, V10); POWER(V7, V11)
	VST1.P BLOCK8, 64(R0)
	CMP    R5, R1
	BLO    power
	ADD    $(4*const_FloatVector), R0
	CMP    R2, R1
	BLO    row
	RET

// These apply op to each vector of a block, named by the first register of its even terms.
#define VECTORS1(op) op(0)
#define VECTORS2(op) VECTORS1(op); op(2)
#define VECTORS3(op) VECTORS2(op); op(4)
#define VECTORS4(op) VECTORS3(op); op(6)

#define TERM(x, d) VLD1.P 32(R5), [V16.S4, V17.S4]; FMLA(x, 16, d); FMLA(x, 17, d+1)
#define EVEN(d)    TERM(20, d)
#define ODD(d)     TERM(21, d+8)
#define CLEAR(d)   ANDNOT(d, d, d); ANDNOT(d, d, d+1); ANDNOT(d, d, d+8); ANDNOT(d, d, d+9)

#define FINISH(d) \
	VLD1.P 32(R9), [V18.S4, V19.S4]                                         \
	FADD(d+8, d, 16); FMUL(24, 16, 16); FMAX(26, 16, 16); FMUL(18, 16, 16)   \
	FADD(d+9, d+1, 17); FMUL(24, 17, 17); FMAX(26, 17, 17); FMUL(19, 17, 17) \
	VST1.P [V16.S4, V17.S4], 32(R8)                                         \
	FMAX(16, 25, 25); FMAX(17, 25, 25)

#define BLOCK(each, loop) \
	each(CLEAR)                     \
loop:                               \
	VLD2R.P 8(R7), [V20.S4, V21.S4] \
	each(EVEN)                      \
	each(ODD)                       \
	SUBS    $2, R10                 \
	BNE     loop                    \
	each(FINISH)                    \
	B       next

// func sweep(p, other *Pass, odds []float32, stride, steps int)
TEXT ·sweep(SB), NOSPLIT, $0-56
	MOVD  p+0(FP), R12
	MOVD  other+8(FP), R13
	MOVD  stride+40(FP), R6
	LSL   $2, R6 // in bytes
	MOVD  steps+48(FP), R14
	MOVD  $·floor(SB), R7
	VLD1R (R7), [V26.S4]

step:
	MOVD  Pass_token(R12), R0
	MOVD  Pass_by(R12), R1
	ADD   R0, R1
	MOVD  R1, Pass_token(R12)
	MOVWU Pass_scale(R12), R7
	MOVD  Pass_Scales(R12), R8
	MOVW  R7, (R8)(R1<<2)
	VDUP  R7, V24.S4
	MOVD  odds_base+16(FP), R2
	MOVD  Pass_Rows(R12), R7
	MADD  R6, R2, R1, R2
	MADD  R6, R7, R0, R0
	MADD  R6, R7, R1, R1
	MOVD  Pass_Step(R12), R3      // Parts
	MOVD  (Pass_Step+8)(R12), R4
	MOVD  $Part__size, R7
	MADD  R7, R3, R4, R4
	MOVD  (Pass_Step+24)(R12), R5 // Weights
	ANDNOT(25, 25, 25)

part:
	PART(2)
	CBNZ R10, block
	BAND(2)
	FMUL(16, 0, 0); FMUL(17, 1, 1); FMUL(18, 8, 8); FMUL(19, 9, 9)
	FINISH(0)

next:
	NEXT_PART
	FMAXV(25, 25)
	VMOV V25.S[0], R7
	ANDW $0x7F800000, R7
	MOVD $0x7F000000, R8
	SUBW R7, R8
	MOVW R8, Pass_scale(R12)
	MOVD R12, R7
	MOVD R13, R12
	MOVD R7, R13
	SUBS $1, R14
	BNE  step
	RET

block:
	CMP $24, R11
	BEQ three
	BGT four
	CMP $16, R11
	BEQ two
	BLOCK(VECTORS1, loop1)

two:
	BLOCK(VECTORS2, loop2)

three:
	BLOCK(VECTORS3, loop3)

four:
	BLOCK(VECTORS4, loop4)
