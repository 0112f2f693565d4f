// REQUIRE_AVX2 leaves for the portable twin, which takes the same arguments,
// on a processor without AVX2.
#define REQUIRE_AVX2(twin) \
	CMPB ·hasAVX2(SB), $0 \
	JNE  2(PC)            \
	JMP  twin(SB)
