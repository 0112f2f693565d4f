//go:build !(amd64 || arm64) || purego || race || asan || msan

package simd

// CanPeek reports whether s is not empty.
func CanPeek(s string) bool { return s != "" }

// Peek returns a copy of the first sixteen bytes of s. The ones past its end mean nothing.
func Peek(s string) *[16]byte {
	var bytes [16]byte
	copy(bytes[:], s)
	return &bytes
}
