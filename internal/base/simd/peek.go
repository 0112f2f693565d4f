//go:build (amd64 || arm64) && !purego && !race && !asan && !msan

package simd

import "unsafe"

// CanPeek reports whether s is not empty, and sixteen bytes from its start lie in its page of memory.
func CanPeek(s string) bool {
	const page = 4096
	return s != "" && uintptr(unsafe.Pointer(unsafe.StringData(s)))%page <= page-16
}

// Peek returns those bytes, of which the ones past the end of s mean nothing. They spare
// a short string the branches on its length, which a processor cannot foresee.
func Peek(s string) *[16]byte { return (*[16]byte)(unsafe.Pointer(unsafe.StringData(s))) }
