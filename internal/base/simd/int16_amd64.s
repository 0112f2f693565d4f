//go:build !purego

#include "textflag.h"
#include "dispatch_amd64.h"

// The kernels work through a row in blocks of two vectors, and then on one
// vector if that is left. Widths and positions in registers count bytes.

// TAP leaves the start of the row of tap AX in BX.
#define TAP \
	MOVL (R8)(AX*8), BX  \
	MOVL (R10)(BX*4), BX \
	ADDL 4(R8)(AX*8), BX

// func sumTaps(dst, rows []int16, starts []int32, taps []Tap, width int)
TEXT ·sumTaps(SB), NOSPLIT, $0-104
	TRY_AVX512(·sumTapsWide)
	REQUIRE_AVX2(·sumTapsGo)
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), R11
	LEAQ (DI)(R11*2), R11      // end of dst
	MOVQ starts_base+48(FP), R10
	MOVQ taps_base+72(FP), R8
	MOVQ taps_len+80(FP), R9
	LEAQ (R8)(R9*8), R8        // end of taps, which AX counts up to
	NEGQ R9

token:
	MOVQ rows_base+24(FP), SI
	MOVQ width+96(FP), CX      // lanes left

block:
	VPXOR Y0, Y0, Y0
	MOVQ  R9, AX
	CMPQ  CX, $32
	JLT   one
	VPXOR Y1, Y1, Y1
	PCALIGN $32

two:
	TAP
	VPADDSW (SI)(BX*2), Y0, Y0
	VPADDSW 32(SI)(BX*2), Y1, Y1
	INCQ    AX
	JNZ     two
	VMOVDQU Y0, (DI)
	VMOVDQU Y1, 32(DI)
	ADDQ    $64, DI
	ADDQ    $64, SI
	SUBQ    $32, CX
	JNZ     block
	JMP     next

one:
	TAP
	VPADDSW (SI)(BX*2), Y0, Y0
	INCQ    AX
	JNZ     one
	VMOVDQU Y0, (DI)
	ADDQ    $32, DI

next:
	ADDQ $4, R10
	CMPQ DI, R11
	JCS  token
	VZEROUPPER
	RET

// func prefetch(rows []int16, starts []int32, size int)
TEXT ·prefetch(SB), NOSPLIT, $0-56
	MOVQ rows_base+0(FP), SI
	MOVQ starts_base+24(FP), R8
	MOVQ starts_len+32(FP), R9
	MOVQ size+48(FP), DX
	LEAQ -1(DX)(DX*1), DX      // the last byte of a block

block:
	MOVL (R8), BX
	LEAQ (SI)(BX*2), BX
	XORL AX, AX

line:
	PREFETCHT0 (BX)(AX*1)
	ADDQ       $64, AX
	CMPQ       AX, DX
	JLT        line
	PREFETCHT0 (BX)(DX*1)
	ADDQ       $4, R8
	DECQ       R9
	JNZ        block
	RET

// func prefetchAt(p *uint64)
TEXT ·prefetchAt(SB), NOSPLIT, $0-8
	MOVQ       p+0(FP), AX
	PREFETCHT0 (AX)
	RET

// func add(dst, src []int16)
TEXT ·add(SB), NOSPLIT, $0-48
	REQUIRE_AVX2(·addGo)
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ src_base+24(FP), SI

loop:
	VMOVDQU -32(DI)(CX*2), Y0
	VPADDSW -32(SI)(CX*2), Y0, Y0
	VMOVDQU Y0, -32(DI)(CX*2)
	SUBQ    $16, CX
	JGT     loop
	VZEROUPPER
	RET

// FROM1 and FROM2 try one label before, whose transitions are at BX, on a
// block of one or two vectors.
#define FROM1(at, a) \
	VPBROADCASTW at(SI)(AX*2), Y4 \
	VPADDSW      (BX), Y4, Y5     \
	VPMAXSW      Y5, a, a         \
	ADDQ         R9, BX

#define FROM2(at, a, b) \
	VPBROADCASTW at(SI)(AX*2), Y4 \
	VPADDSW      (BX), Y4, Y5     \
	VPADDSW      32(BX), Y4, Y6   \
	VPMAXSW      Y5, a, a         \
	VPMAXSW      Y6, b, b         \
	ADDQ         R9, BX

// FINISH turns two partial maxima into a vector of best.
#define FINISH(at, a, b) \
	VPMAXSW b, a, a             \
	VPSUBSW Y12, a, a           \
	VPADDSW at(DX)(CX*1), a, a  \
	VMOVDQU a, at(DI)(CX*1)     \
	VPMAXSW a, Y13, Y13

// func viterbi(best, scores, trans []int16, labels, width int)
TEXT ·viterbi(SB), NOSPLIT, $0-88
	TRY_AVX512(·viterbiWide)
	REQUIRE_AVX2(·viterbiGo)
	MOVQ best_base+0(FP), SI   // the row before
	MOVQ best_len+8(FP), R11
	LEAQ (SI)(R11*2), R11
	MOVQ scores_base+24(FP), DX
	MOVQ trans_base+48(FP), R8
	MOVQ labels+72(FP), R10
	MOVQ width+80(FP), R9
	ADDQ R9, R9
	LEAQ (SI)(R9*1), DI
	VPCMPEQW Y11, Y11, Y11
	VPSLLW   $15, Y11, Y14     // the least number
	VPSRLW   $1, Y11, Y11      // the greatest, whose xor turns signed order round
	VMOVDQA  Y14, Y13          // maxima of the row before
	MOVQ     R9, CX

first:
	VPMAXSW -32(SI)(CX*1), Y13, Y13
	SUBQ    $32, CX
	JNZ     first

token:
	VEXTRACTI128 $1, Y13, X12
	VPMAXSW      X13, X12, X12
	VPXOR        X11, X12, X12
	VPHMINPOSUW  X12, X12
	VPXOR        X11, X12, X12
	VPBROADCASTW X12, Y12
	VMOVDQA      Y14, Y13
	ADDQ         R9, DX
	XORQ         CX, CX

block:
	LEAQ    (R8)(CX*1), BX
	XORQ    AX, AX
	VMOVDQA Y14, Y0
	VMOVDQA Y14, Y2
	LEAQ    32(CX), R12
	CMPQ    R12, R9
	JEQ     one
	VMOVDQA Y14, Y1
	VMOVDQA Y14, Y3
	PCALIGN $32

two:
	FROM2(0, Y0, Y1)
	FROM2(2, Y2, Y3)
	FROM2(4, Y0, Y1)
	FROM2(6, Y2, Y3)
	ADDQ $4, AX
	CMPQ AX, R10
	JLT  two
	FINISH(0, Y0, Y2)
	FINISH(32, Y1, Y3)
	ADDQ $64, CX
	CMPQ CX, R9
	JLT  block
	JMP  next

one:
	FROM1(0, Y0)
	FROM1(2, Y2)
	FROM1(4, Y0)
	FROM1(6, Y2)
	ADDQ $4, AX
	CMPQ AX, R10
	JLT  one
	FINISH(0, Y0, Y2)

next:
	MOVQ DI, SI
	ADDQ R9, DI
	CMPQ DI, R11
	JCS  token
	VZEROUPPER
	RET

// LEAST folds eight lanes into R10, which keeps the least value<<16 | label.
#define LEAST(x) \
	VPHMINPOSUW x, x    \
	VMOVD       x, AX   \
	ROLL        $16, AX \
	ADDL        CX, AX  \
	ADDQ        $8, CX  \
	CMPL        AX, R10 \
	CMOVLCS     AX, R10

// func backtrack(path []int32, best, into []int16, width int)
TEXT ·backtrack(SB), NOSPLIT, $0-80
	REQUIRE_AVX2(·backtrackGo)
	MOVQ path_base+0(FP), DI
	MOVQ path_len+8(FP), DX
	MOVQ best_base+24(FP), SI
	MOVQ best_len+32(FP), AX
	LEAQ (SI)(AX*2), SI
	MOVQ into_base+48(FP), R8
	MOVQ width+72(FP), R9
	LEAQ (R9)(R9*1), R11
	MOVQ R9, R10
	VPCMPEQW Y11, Y11, Y11
	VPSRLW   $1, Y11, Y11

token:
	SUBQ  R11, SI
	IMULQ R11, R10
	LEAQ  (R8)(R10*1), BX
	MOVL  $-1, R10
	XORQ  CX, CX

block:
	VMOVDQU (SI)(CX*2), X0
	VMOVDQU 16(SI)(CX*2), X1
	VPADDSW (BX)(CX*2), X0, X0
	VPADDSW 16(BX)(CX*2), X1, X1
	VPXOR   X11, X0, X0
	VPXOR   X11, X1, X1
	LEAST(X0)
	LEAST(X1)
	CMPQ    CX, R9
	JLT     block
	MOVWLZX R10, R10
	MOVL    R10, -4(DI)(DX*4)
	DECQ    DX
	JNZ     token
	VZEROUPPER
	RET

// func widen(dst []float32, src []int16, scale float32)
TEXT ·widen(SB), NOSPLIT, $0-52
	TRY_AVX512(·widenWide)
	REQUIRE_AVX2(·widenGo)
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ src_base+24(FP), SI
	VBROADCASTSS scale+48(FP), Y1
	XORQ AX, AX

loop:
	VPMOVSXWD (SI)(AX*2), Y0
	VCVTDQ2PS Y0, Y0
	VMULPS    Y1, Y0, Y0
	VMOVUPS   Y0, (DI)(AX*4)
	ADDQ      $8, AX
	CMPQ      AX, CX
	JLT       loop
	VZEROUPPER
	RET
