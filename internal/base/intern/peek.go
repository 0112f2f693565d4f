//go:build (amd64 || arm64) && !purego && !race && !asan && !msan

package intern

import "unsafe"

// canPeek reports whether s is short, and twelve bytes from its start lie in
// its page of memory. Reading them is then safe, though some are not its own.
func canPeek(s string) bool {
	const page = 4096
	return uint(len(s)-1) < maxPacked && uintptr(unsafe.Pointer(unsafe.StringData(s)))%page < page-maxPacked
}

// peek is keyOf without a branch on the length, which a processor cannot foresee.
func peek(s string) (head uint64, tail uint32) {
	p, m := unsafe.Pointer(unsafe.StringData(s)), &masks[len(s)]
	return *(*uint64)(p) & m.head, *(*uint32)(unsafe.Add(p, 8))&m.tail | m.length
}

type mask struct {
	head         uint64
	tail, length uint32
}

var masks = func() (byLength [maxPacked + 1]mask) {
	for n := range byLength {
		byLength[n] = mask{1<<(8*n) - 1, 1<<(8*max(n-8, 0)) - 1, uint32(n+1) << 24}
	}
	return byLength
}()
