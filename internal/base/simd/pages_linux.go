package simd

import (
	"syscall"
	"unsafe"
)

// Table returns n zeros for rows that are read in no order. It asks for huge
// pages, without which such reads mostly wait for address translation.
func Table[T any](n int) []T {
	const hugePage = 2 << 20
	table := make([]T, n)
	if size := n * int(unsafe.Sizeof(table[0])); size >= 2*hugePage {
		// It is only advice, and a kernel may decline it.
		_ = syscall.Madvise(unsafe.Slice((*byte)(unsafe.Pointer(&table[0])), size), syscall.MADV_HUGEPAGE)
	}
	return table
}
