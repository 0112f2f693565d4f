// REQUIRE_AVX2 leaves for the portable twin, which takes the same arguments,
// on a processor without AVX2.
#define REQUIRE_AVX2(twin) \
	CMPB ·hasAVX2(SB), $0 \
	JNE  2(PC)            \
	JMP  twin(SB)

// TRY_AVX512 leaves for the wider form, which takes the same arguments, on a
// processor with AVX-512.
#define TRY_AVX512(wide) \
	CMPB ·hasAVX512(SB), $0 \
	JEQ  2(PC)              \
	JMP  wide(SB)
