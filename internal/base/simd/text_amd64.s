//go:build !purego

#include "textflag.h"
#include "dispatch_amd64.h"

// MARK leaves a bit in AX for each space among 32 bytes.
#define MARK(from) \
	VMOVDQU   from, Y0   \
	VPOR      Y0, Y4, Y4 \
	VPCMPEQB  Y0, Y3, Y1 \
	VPOR      Y1, Y5, Y5 \
	VPMINUB   Y0, Y2, Y1 \
	VPCMPEQB  Y0, Y1, Y1 \
	VPMOVMSKB Y1, AX

// func markSpaces(bitmap []uint64, text string, last byte) (wide, backslash bool)
TEXT ·markSpaces(SB), NOSPLIT, $0-50
	REQUIRE_AVX2(·markSpacesGo)
	MOVQ         text_len+32(FP), CX
	SUBQ         $32, CX // what is left after the next 32 bytes
	JGE          2(PC)
	JMP          ·markSpacesGo(SB)
	MOVQ         bitmap_base+0(FP), DI
	MOVQ         bitmap_len+8(FP), AX
	MOVQ         $-1, -8(DI)(AX*8)
	MOVQ         text_base+24(FP), SI
	MOVBLZX      last+40(FP), AX
	VMOVD        AX, X2
	VPBROADCASTB X2, Y2
	MOVL         $0x5C, AX
	VMOVD        AX, X3
	VPBROADCASTB X3, Y3
	VPXOR        Y4, Y4, Y4
	VPXOR        Y5, Y5, Y5

whole:
	MARK((SI))
	MOVL AX, (DI)
	ADDQ $32, SI
	ADDQ $4, DI
	SUBQ $32, CX
	JGE  whole

	// The last 32 bytes overlap those before, whose bits are shifted out.
	MARK((SI)(CX*1))
	NOTL      AX
	NEGQ      CX
	SHRQ      CX, AX
	NOTL      AX
	MOVL      AX, (DI)
	VPMOVMSKB Y4, AX
	TESTL     AX, AX
	SETNE     wide+48(FP)
	VPTEST    Y5, Y5
	SETNE     backslash+49(FP)
	VZEROUPPER
	RET

DATA places<>+0(SB)/8, $0x0706050403020100
DATA places<>+8(SB)/8, $0x0F0E0D0C0B0A0908
DATA places<>+16(SB)/8, $0x1716151413121110
DATA places<>+24(SB)/8, $0x1F1E1D1C1B1A1918
DATA places<>+32(SB)/8, $0x2726252423222120
DATA places<>+40(SB)/8, $0x2F2E2D2C2B2A2928
DATA places<>+48(SB)/8, $0x3736353433323130
DATA places<>+56(SB)/8, $0x3F3E3D3C3B3A3938
GLOBL places<>(SB), RODATA|NOPTR, $64

// PLACES stores a quarter of the places in Z0.
#define PLACES(quarter) \
	VEXTRACTI32X4 $quarter, Z0, X1 \
	VPMOVZXBD     X1, Z1           \
	VPADDD        Z2, Z1, Z1       \
	VMOVDQU32     Z1, (64*quarter)(DI)(DX*4)

// func changes(dst []int32, bitmap []uint64) (n int)
TEXT ·changes(SB), NOSPLIT, $0-56
	CMPB         ·hasAVX512(SB), $0
	JNE          2(PC)
	JMP          ·changesGo(SB)
	MOVQ         dst_base+0(FP), DI
	MOVQ         bitmap_base+24(FP), SI
	MOVQ         bitmap_len+32(FP), CX
	VMOVDQU32    places<>(SB), Z4
	VPXORD       Z2, Z2, Z2
	MOVL         $64, AX
	VPBROADCASTD AX, Z3
	MOVL         $1, R8 // the bit before
	XORQ         DX, DX
	JMP          more

word:
	MOVQ          (SI), AX
	LEAQ          (R8)(AX*2), BX
	XORQ          AX, BX
	SHRQ          $63, AX
	MOVQ          AX, R8
	KMOVQ         BX, K1
	VPCOMPRESSB   Z4, K1, Z0
	POPCNTQ       BX, BX
	PLACES(0)
	PLACES(1)
	CMPQ          BX, $32
	JLE           next
	PLACES(2)
	PLACES(3)

next:
	ADDQ   BX, DX
	VPADDD Z3, Z2, Z2
	ADDQ   $8, SI

more:
	DECQ CX
	JGE  word
	MOVQ DX, n+48(FP)
	VZEROUPPER
	RET
