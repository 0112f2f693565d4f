// Go's assembler lacks most of NEON's arithmetic, so these macros give its
// encodings. They take the numbers of vector registers, in Go's order: FSUB(m, n, d)
// sets Vd to Vn - Vm.

#define OP3(code, m, n, d) WORD $((code) | (m)<<16 | (n)<<5 | (d))
#define OP2(code, n, d)    WORD $((code) | (n)<<5 | (d))

// On four float32.
#define FADD(m, n, d) OP3(0x4E20D400, m, n, d)
#define FSUB(m, n, d) OP3(0x4EA0D400, m, n, d)
#define FMUL(m, n, d) OP3(0x6E20DC00, m, n, d)
#define FMLA(m, n, d) OP3(0x4E20CC00, m, n, d) // Vd += Vn × Vm, fused
#define FDIV(m, n, d) OP3(0x6E20FC00, m, n, d)
#define FMAX(m, n, d) OP3(0x4E20F400, m, n, d)
#define FMIN(m, n, d) OP3(0x4EA0F400, m, n, d)
#define FSQRT(n, d)   OP2(0x6EA1F800, n, d)
#define FNEG(n, d)    OP2(0x6EA0F800, n, d)
#define FMAXV(n, d)   OP2(0x6E30F800, n, d) // the greatest lane
#define FADDP(n, d)   OP2(0x7E30D800, n, d) // the sum of the first two lanes
#define FCMEQZ(n, d)  OP2(0x4EA0D800, n, d) // all ones where a lane is zero
#define FCVTNS(n, d)  OP2(0x4E21A800, n, d) // to the nearest int32, ties to even

// On four int32.
#define SCVTF(n, d)     OP2(0x4E21D800, n, d) // to float32
#define SMAX32(m, n, d) OP3(0x4EA06400, m, n, d)
#define SMAXV32(n, d)   OP2(0x4EB0A800, n, d)

// On eight int16. Those that widen to int32 take the first four, or with a 2 the last.
#define SQADD(m, n, d)  OP3(0x4E600C00, m, n, d)
#define SQSUB(m, n, d)  OP3(0x4E602C00, m, n, d)
#define SMAX(m, n, d)   OP3(0x4E606400, m, n, d)
#define SMAXV(n, d)     OP2(0x4E70A800, n, d)
#define SXTL(n, d)      OP2(0x0F10A400, n, d)
#define SXTL2(n, d)     OP2(0x4F10A400, n, d)
#define SMLAL(m, n, d)  OP3(0x0E608000, m, n, d) // Vd += Vn × Vm
#define SMLAL2(m, n, d) OP3(0x4E608000, m, n, d)

// On bits.
#define ANDNOT(m, n, d) OP3(0x4E601C00, m, n, d) // Vd = Vn &^ Vm
#define OR(m, n, d)     OP3(0x4EA01C00, m, n, d)

// A block is four registers in a row, named by the first. EACH applies op to two
// blocks, and WITH to one register and a block.
#define EACH(op, m, n, d) op(m, n, d); op(m+1, n+1, d+1); op(m+2, n+2, d+2); op(m+3, n+3, d+3)
#define WITH(op, m, n, d) op(m, n, d); op(m, n+1, d+1); op(m, n+2, d+2); op(m, n+3, d+3)
#define COPY(m, d)        OR(m, m, d); OR(m, m, d+1); OR(m, m, d+2); OR(m, m, d+3)
#define ZERO(d)           EACH(ANDNOT, d, d, d)

#define BLOCK0  [V0.S4, V1.S4, V2.S4, V3.S4]
#define BLOCK4  [V4.S4, V5.S4, V6.S4, V7.S4]
#define BLOCK8  [V8.S4, V9.S4, V10.S4, V11.S4]
#define BLOCK12 [V12.S4, V13.S4, V14.S4, V15.S4]
#define BLOCK16 [V16.S4, V17.S4, V18.S4, V19.S4]
