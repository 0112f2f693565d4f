//go:build !amd64 || purego

package simd

// These kernels have no NEON form. It has no instruction that makes a bitmap of a
// vector, and its loads do not gather.

func lookup(x *Index, dst, cells []int32, stride int, onlyFetch bool) {
	lookupGo(x, dst, cells, stride, onlyFetch)
}

func markSpaces(bitmap []uint64, text string, last byte) (wide, backslash bool) {
	return markSpacesGo(bitmap, text, last)
}

func changes(dst []int32, bitmap []uint64) int { return changesGo(dst, bitmap) }
