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

// func prefetch(table unsafe.Pointer, element int, starts []int32, bytes int)
TEXT ·prefetch(SB), NOSPLIT, $0-48
	MOVD table+0(FP), R0
	MOVD element+8(FP), R6
	MOVD starts_base+16(FP), R1
	MOVD starts_len+24(FP), R2
	MOVD bytes+40(FP), R3

block:
	MOVWU.P 4(R1), R4
	MADD    R6, R0, R4, R4
	ADD     R3, R4, R5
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

// func prefetchAt(p unsafe.Pointer)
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
