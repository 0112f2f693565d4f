//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "dispatch_amd64.h"

// KEYS leaves the keys of eight tokens in Y0, and their sums plus Base in Y1.
#define KEYS(digit, more) \
	VPXOR        Y0, Y0, Y0           \
	VMOVDQA      Y15, Y1              \
	MOVQ         R10, AX              \
	JMP          more                 \
digit:                                \
	MOVL         Digit_Column(AX), BX \
	IMULL        R9, BX               \
	ADDL         Digit_Offset(AX), BX \
	VPBROADCASTD Digit_Limit(AX), Y2  \
	VPBROADCASTD Digit_Place(AX), Y3  \
	VPBROADCASTD Digit_Weight(AX), Y4 \
	VPMINUD      (SI)(BX*4), Y2, Y2   \
	VPMULLD      Y2, Y3, Y3           \
	VPMULLD      Y2, Y4, Y4           \
	VPADDD       Y3, Y0, Y0           \
	VPADDD       Y4, Y1, Y1           \
	ADDQ         $Digit__size, AX     \
more:                                 \
	CMPQ         AX, R11              \
	JCS          digit

#define NEXT_TOKENS(starts, loop) \
	VMOVDQU starts, (DI) \
	ADDQ    $32, SI      \
	ADDQ    $32, DI      \
	SUBQ    $8, CX       \
	JNZ     loop         \
	VZEROUPPER           \
	RET

// The kernel reads lanes one by one, which is quicker than the gather instructions
// on most processors. It passes the places through dst.

// LANE puts a number from a table into the lanes of to that a mask names.
#define LANE(i, op, table, mask, to) MOVL (4*i)(DI), BX; op table, Y3; VPBLENDD $mask, Y3, to, to

#define PILOT(i, mask) LANE(i, VPBROADCASTD, (DX)(BX*2), mask, Y4)
#define SLOT(i, mask, to) LANE(i, VPBROADCASTQ, (R12)(BX*8), mask, to)

// PILOTS reads the pilots of the buckets in Y2 into the low halves of Y4.
#define PILOTS \
	VMOVDQU Y2, (DI)   \
	VPXOR   Y4, Y4, Y4 \
	PILOT(0, 0x01); PILOT(1, 0x02); PILOT(2, 0x04); PILOT(3, 0x08) \
	PILOT(4, 0x10); PILOT(5, 0x20); PILOT(6, 0x40); PILOT(7, 0x80)

// SLOTS reads the slots with the numbers in Y2: Key into Y2, and Start into Y4.
#define SLOTS \
	VMOVDQU      Y2, (DI)          \
	MOVL         (DI), BX          \
	VPBROADCASTQ (R12)(BX*8), Y5   \
	MOVL         8(DI), BX         \
	VPBROADCASTQ (R12)(BX*8), Y6   \
	SLOT(1, 0x0C, Y5); SLOT(4, 0x30, Y5); SLOT(5, 0xC0, Y5) \
	SLOT(3, 0x0C, Y6); SLOT(6, 0x30, Y6); SLOT(7, 0xC0, Y6) \
	VSHUFPS      $0x88, Y6, Y5, Y2 \
	VSHUFPS      $0xDD, Y6, Y5, Y4

// Prefetches stop at the second cache, which can wait for many more lines than the first.
#define FETCH_SLOT(i) MOVL (4*i)(DI), BX; PREFETCHT1 (R12)(BX*8)

// FETCH_SLOTS asks for the slots with the numbers in Y2, and goes on to the next tokens.
#define FETCH_SLOTS(loop) \
	VMOVDQU Y2, (DI) \
	FETCH_SLOT(0); FETCH_SLOT(1); FETCH_SLOT(2); FETCH_SLOT(3) \
	FETCH_SLOT(4); FETCH_SLOT(5); FETCH_SLOT(6); FETCH_SLOT(7) \
	NEXT_TOKENS(Y2, loop)

#define FILL(number, x, y) MOVL $number, AX; VMOVD AX, x; VPBROADCASTD x, y

// The number of bits in 0 to 15.
DATA bitCounts<>+0(SB)/8, $0x0302020102010100
DATA bitCounts<>+8(SB)/8, $0x0403030203020201
GLOBL bitCounts<>(SB), RODATA|NOPTR, $16

// func lookup(x *Index, dst, cells []int32, stride int, onlyFetch bool)
TEXT ·lookup(SB), NOSPLIT, $0-65
	REQUIRE_AVX2(·lookupGo)
	MOVQ         x+0(FP), R8
	MOVQ         dst_base+8(FP), DI
	MOVQ         dst_len+16(FP), CX
	MOVQ         cells_base+32(FP), SI
	MOVQ         stride+56(FP), R9
	MOVQ         Index_Digits(R8), R10
	IMUL3Q       $Digit__size, (Index_Digits+8)(R8), R11
	ADDQ         R10, R11 // the end of the digits
	VPBROADCASTD Index_Base(R8), Y15
	MOVQ         Index_Slots(R8), R12
	MOVQ         Index_Pilots(R8), DX
	TESTQ        DX, DX
	JNZ          hashed
	TESTQ        R12, R12
	JNZ          ranked

every:
	KEYS(digit1, more1)
	NEXT_TOKENS(Y1, every)

ranked:
	VPBROADCASTD   Index_Size(R8), Y9
	VBROADCASTI128 bitCounts<>(SB), Y10
	FILL(31, X11, Y11)
	FILL(0x0F0F0F0F, X12, Y12)
	FILL(0x01010101, X13, Y13)

bits:
	KEYS(digit2, more2)
	VPSRLD $5, Y0, Y2
	CMPB   onlyFetch+64(FP), $0
	JEQ    count
	FETCH_SLOTS(bits)

count:
	SLOTS
	VPANDN    Y11, Y0, Y0
	VPSLLVD   Y0, Y2, Y0     // the key's own bit is the sign
	VPADDD    Y0, Y0, Y2
	VPSRLD    $4, Y2, Y3
	VPAND     Y12, Y2, Y2
	VPAND     Y12, Y3, Y3
	VPSHUFB   Y2, Y10, Y2
	VPSHUFB   Y3, Y10, Y3
	VPADDB    Y3, Y2, Y2
	VPMULLD   Y13, Y2, Y2
	VPSRLD    $24, Y2, Y2    // the number of bits before it
	VPMULLD   Y9, Y2, Y2
	VPADDD    Y4, Y2, Y2
	VBLENDVPS Y0, Y2, Y1, Y1
	NEXT_TOKENS(Y1, bits)

hashed:
	VPXOR        Y15, Y15, Y15
	VPBROADCASTD Index_BucketShift(R8), Y10
	VPBROADCASTD Index_SlotShift(R8), Y11
	FILL(const_scatter, X12, Y12)
	FILL(0xFFFF, X13, Y13)

hashes:
	KEYS(digit3, more3)
	VPSRLVD  Y10, Y1, Y2
	PILOTS
	VPAND    Y13, Y4, Y4
	VPXOR    Y4, Y1, Y1
	VPADDD   Y0, Y1, Y1
	VPMULLD  Y12, Y1, Y1
	VPSRLVD  Y11, Y1, Y2
	CMPB     onlyFetch+64(FP), $0
	JEQ      compare
	FETCH_SLOTS(hashes)

compare:
	SLOTS
	VPCMPEQD Y0, Y2, Y2
	VPAND    Y2, Y4, Y4
	NEXT_TOKENS(Y4, hashes)

// sumTaps works on four tokens at a time, and through their rows in blocks. These
// apply op to each vector of a token's block, given three registers for its sums.
#define LANES16(op, a, b, c, z) op(0, a)
#define LANES32(op, a, b, c, z) op(0, a); op(32, b)
#define LANES48(op, a, b, c, z) op(0, a); op(32, b); op(64, c)
#define WIDE32(op, a, b, c, z)  op(0, z)

#define CLEAR(at, a)      VPXOR a, a, a
#define CLEAR_WIDE(at, a) VPXORD a, a, a
#define ADD(at, a)        VPADDSW at(R14)(BX*2), a, a
#define STORE(at, a)      VMOVDQU a, at(BX)
#define STORE_WIDE(at, a) VMOVDQU32 a, at(BX)

#define TOKENS(each, op, before) \
	before(0); each(op, Y0, Y1, Y2, Z0) \
	before(1); each(op, Y3, Y4, Y5, Z3) \
	before(2); each(op, Y6, Y7, Y8, Z6) \
	before(3); each(op, Y9, Y10, Y11, Z9)

#define NOTHING(t)
#define START(t)  MOVL (4*t)(R10)(R13*4), BX
#define PLACE(t)  IMUL3Q $(2*t), DX, BX; ADDQ DI, BX

#define TAPS(each, clear, store, lanes, loop) \
	TOKENS(each, clear, NOTHING) \
	MOVQ R9, AX                  \
loop:                            \
	MOVL (R8)(AX*8), R13         \
	MOVL 4(R8)(AX*8), R14        \
	LEAQ (SI)(R14*2), R14        \
	TOKENS(each, ADD, START)     \
	INCQ AX                      \
	JNZ  loop                    \
	TOKENS(each, store, PLACE)   \
	ADDQ $(2*lanes), DI          \
	ADDQ $(2*lanes), SI          \
	SUBQ $lanes, CX              \
	JNZ  block                   \
	JMP  next

// func sumTaps(dst, rows []int16, starts []int32, taps []Tap, width int)
TEXT ·sumTaps(SB), NOSPLIT, $0-104
	REQUIRE_AVX2(·sumTapsGo)
	MOVQ dst_base+0(FP), R12
	MOVQ dst_len+8(FP), R11
	LEAQ (R12)(R11*2), R11 // end of dst
	MOVQ starts_base+48(FP), R10
	MOVQ taps_base+72(FP), R8
	MOVQ taps_len+80(FP), R9
	LEAQ (R8)(R9*8), R8    // end of taps, which AX counts up to
	NEGQ R9
	MOVQ width+96(FP), DX

tokens:
	MOVQ rows_base+24(FP), SI
	MOVQ R12, DI
	MOVQ DX, CX // lanes left

block:
	CMPQ CX, $16
	JEQ  one
	CMPQ CX, $48
	JEQ  three
	CMPB ·hasAVX512(SB), $0
	JEQ  two
	TAPS(WIDE32, CLEAR_WIDE, STORE_WIDE, 32, loopWide)

one:
	TAPS(LANES16, CLEAR, STORE, 16, loop1)

two:
	TAPS(LANES32, CLEAR, STORE, 32, loop2)

three:
	TAPS(LANES48, CLEAR, STORE, 48, loop3)

next:
	ADDQ $16, R10
	LEAQ (R12)(DX*8), R12
	CMPQ R12, R11
	JCS  tokens
	VZEROUPPER
	RET

#define FETCH(at) MOVL at(AX), BX; IMULQ CX, BX; PREFETCHT1 (SI)(BX*1)

// func prefetch(table unsafe.Pointer, element int, starts []int32, bytes int)
TEXT ·prefetch(SB), NOSPLIT, $0-48
	MOVQ table+0(FP), SI
	MOVQ element+8(FP), CX
	MOVQ starts_base+16(FP), R8
	MOVQ starts_len+24(FP), R9
	LEAQ (R8)(R9*4), R9
	MOVQ bytes+40(FP), DX

line:
	MOVQ R8, AX

blocks:
	FETCH(0)
	FETCH(4)
	FETCH(8)
	FETCH(12)
	ADDQ $16, AX
	CMPQ AX, R9
	JCS  blocks
	ADDQ $64, SI
	SUBQ $64, DX
	JGT  line
	RET

// func prefetchAt(p unsafe.Pointer)
TEXT ·prefetchAt(SB), NOSPLIT, $0-8
	MOVQ       p+0(FP), AX
	PREFETCHT1 (AX)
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
