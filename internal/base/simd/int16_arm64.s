//go:build !purego

#include "textflag.h"
#include "neon_arm64.h"

// The kernels work through a row in blocks of four vectors, and then on two if
// they are left.

// TAP leaves the address of the row of the tap at R9 in R10, and moves on.
#define TAP \
	LDPW.P 8(R9), (R10, R11) \
	MOVWU  (R3)(R10<<2), R10 \
	ADDW   R11, R10          \
	ADD    R10<<1, R7, R10

// func sumTaps(dst, rows []int16, starts []int32, taps []Tap, width int)
TEXT ·sumTaps(SB), NOSPLIT, $0-104
	MOVD dst_base+0(FP), R0
	MOVD dst_len+8(FP), R1
	ADD  R1<<1, R0, R1 // end of dst
	MOVD rows_base+24(FP), R2
	MOVD starts_base+48(FP), R3
	MOVD taps_base+72(FP), R4
	MOVD taps_len+80(FP), R5
	ADD  R5<<3, R4, R5 // end of taps
	MOVD width+96(FP), R6

token:
	MOVD R2, R7
	MOVD R6, R8 // lanes left

block:
	ZERO(0)
	MOVD R4, R9
	CMP  $32, R8
	BLT  two

four:
	TAP
	VLD1   (R10), BLOCK4
	EACH(SQADD, 4, 0, 0)
	CMP    R5, R9
	BLO    four
	VST1.P BLOCK0, 64(R0)
	ADD    $64, R7
	SUBS   $32, R8
	BNE    block
	B      next

two:
	TAP
	VLD1   (R10), [V4.H8, V5.H8]
	SQADD(4, 0, 0)
	SQADD(5, 1, 1)
	CMP    R5, R9
	BLO    two
	VST1.P [V0.H8, V1.H8], 32(R0)

next:
	ADD $4, R3
	CMP R1, R0
	BLO token
	RET

// func prefetch(rows []int16, starts []int32, size int)
TEXT ·prefetch(SB), NOSPLIT, $0-56
	MOVD rows_base+0(FP), R0
	MOVD starts_base+24(FP), R1
	MOVD starts_len+32(FP), R2
	MOVD size+48(FP), R3

block:
	MOVWU.P 4(R1), R4
	ADD     R4<<1, R0, R4
	ADD     R3<<1, R4, R5
	SUB     $1, R5 // the last byte of the block

line:
	PRFM (R4), PLDL1KEEP
	ADD  $64, R4
	CMP  R5, R4
	BLO  line
	PRFM (R5), PLDL1KEEP
	SUBS $1, R2
	BNE  block
	RET

// func prefetchAt(p *uint64)
TEXT ·prefetchAt(SB), NOSPLIT, $0-8
	MOVD p+0(FP), R0
	PRFM (R0), PLDL1KEEP
	RET

// func add(dst, src []int16)
TEXT ·add(SB), NOSPLIT, $0-48
	MOVD dst_base+0(FP), R0
	MOVD dst_len+8(FP), R1
	MOVD src_base+24(FP), R2

loop:
	VLD1   (R0), [V0.H8, V1.H8]
	VLD1.P 32(R2), [V2.H8, V3.H8]
	SQADD(2, 0, 0)
	SQADD(3, 1, 1)
	VST1.P [V0.H8, V1.H8], 32(R0)
	SUBS   $16, R1
	BGT    loop
	RET

// FROM tries the label before at R9, whose transitions are at R10, on two or
// four vectors of partial maxima.
#define FROM2(a) \
	VLD1R.P 2(R9), [V12.H8]          \
	VLD1.P  (R10)(R5), [V8.H8, V9.H8] \
	SQADD(12, 8, 8); SQADD(12, 9, 9) \
	SMAX(8, a, a); SMAX(9, a+1, a+1)

#define FROM4(a) \
	VLD1R.P 2(R9), [V12.H8]   \
	VLD1.P  (R10)(R5), BLOCK8 \
	WITH(SQADD, 12, 8, 8)     \
	EACH(SMAX, 8, a, a)

// func viterbi(best, scores, trans []int16, labels, width int)
TEXT ·viterbi(SB), NOSPLIT, $0-88
	MOVD best_base+0(FP), R0 // the row before
	MOVD best_len+8(FP), R1
	ADD  R1<<1, R0, R1
	MOVD scores_base+24(FP), R2
	MOVD trans_base+48(FP), R3
	MOVD labels+72(FP), R4
	MOVD width+80(FP), R5
	LSL  $1, R5              // in bytes
	ADD  R5, R0, R6          // where the next vector of best goes
	ADD  R5, R2
	MOVD $0x8000, R7
	VDUP R7, V14.H8          // the least number

token:
	VMOV V14.B16, V13.B16
	MOVD R0, R9

top:
	VLD1.P 32(R9), [V8.H8, V9.H8]
	SMAX(9, 8, 8)
	SMAX(8, 13, 13)
	CMP    R6, R9
	BLO    top
	SMAXV(13, 13)
	VDUP   V13.H[0], V13.H8
	MOVD   R3, R7
	MOVD   R5, R8            // bytes left

block:
	MOVD R0, R9
	MOVD R7, R10
	MOVD R4, R11
	VMOV V14.B16, V0.B16
	VMOV V14.B16, V1.B16
	VMOV V14.B16, V2.B16
	VMOV V14.B16, V3.B16
	CMP  $64, R8
	BLT  two

four:
	FROM4(0)
	FROM4(0)
	SUBS   $2, R11
	BNE    four
	VLD1.P 64(R2), BLOCK8
	WITH(SQSUB, 13, 0, 0)
	EACH(SQADD, 8, 0, 0)
	VST1.P BLOCK0, 64(R6)
	ADD    $64, R7
	SUBS   $64, R8
	BNE    block
	B      next

two:
	FROM2(0)
	FROM2(2)
	SUBS   $2, R11
	BNE    two
	VLD1.P 32(R2), [V8.H8, V9.H8]
	SMAX(2, 0, 0); SQSUB(13, 0, 0); SQADD(8, 0, 0)
	SMAX(3, 1, 1); SQSUB(13, 1, 1); SQADD(9, 1, 1)
	VST1.P [V0.H8, V1.H8], 32(R6)

next:
	ADD R5, R0
	CMP R1, R6
	BLO token
	RET

// func backtrack(path []int32, best, into []int16, width int)
TEXT ·backtrack(SB), NOSPLIT, $0-80
	MOVD  path_base+0(FP), R0
	MOVD  path_len+8(FP), R1
	MOVD  best_base+24(FP), R2
	MOVD  into_base+48(FP), R3
	MOVD  width+72(FP), R4
	LSL   $1, R4, R5 // in bytes
	MOVD  R4, R6     // the label after
	MOVD  $8, R7
	VDUP  R7, V6.H8
	VMOVQ $0xFFFCFFFDFFFEFFFF, $0xFFF8FFF9FFFAFFFB, V7 // ^0 to ^7
	MOVD  $0x80000000, R10

	// The greatest of sum<<16 | ^label has the first label with the greatest sum.
token:
	SUB  $1, R1
	MADD R5, R2, R1, R7
	MADD R5, R3, R6, R8
	MOVD R4, R9
	VMOV V7.B16, V5.B16
	VDUP R10, V4.S4

lanes:
	VLD1.P 16(R7), [V0.H8]
	VLD1.P 16(R8), [V1.H8]
	SQADD(1, 0, 0)
	VZIP1  V0.H8, V5.H8, V2.H8
	VZIP2  V0.H8, V5.H8, V3.H8
	SMAX32(3, 2, 2)
	SMAX32(2, 4, 4)
	VSUB   V6.H8, V5.H8, V5.H8
	SUBS   $8, R9
	BNE    lanes
	SMAXV32(4, 4)
	VMOV   V4.H[0], R6
	EOR    $0xFFFF, R6
	MOVW   R6, (R0)(R1<<2)
	CBNZ   R1, token
	RET

// func widen(dst []float32, src []int16, scale float32)
TEXT ·widen(SB), NOSPLIT, $0-52
	MOVD  dst_base+0(FP), R0
	MOVD  dst_len+8(FP), R1
	MOVD  src_base+24(FP), R2
	FMOVS scale+48(FP), F6
	VDUP  V6.S[0], V6.S4

loop:
	VLD1.P 32(R2), [V4.H8, V5.H8]
	SXTL(4, 0); SXTL2(4, 1); SXTL(5, 2); SXTL2(5, 3)
	SCVTF(0, 0); SCVTF(1, 1); SCVTF(2, 2); SCVTF(3, 3)
	WITH(FMUL, 6, 0, 0)
	VST1.P BLOCK0, 64(R0)
	SUBS   $16, R1
	BGT    loop
	RET
