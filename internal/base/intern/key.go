package intern

import (
	"encoding/binary"
	"hash/maphash"

	"github.com/chunkbeam/chunkbeam/internal/base/simd"
)

// maxPacked is the longest string whose key holds all of it.
const maxPacked = 11

var headSeed, tailSeed = maphash.MakeSeed(), maphash.MakeSeed()

// keyOf returns the key of a string. That of a short one is its bytes, padded
// with zeros, and its length plus one. That of a long one is 88 bits of hashes with
// random seeds. That two of a billion strings share it has a chance of 2 in a billion.
func keyOf(s string) (head uint64, tail uint32) {
	if len(s) > maxPacked {
		return maphash.String(headSeed, s), uint32(maphash.String(tailSeed, s)) | 0xFF<<24
	}
	var key [maxPacked + 1]byte
	copy(key[:], s)
	key[maxPacked] = byte(len(s) + 1)
	return binary.LittleEndian.Uint64(key[:]), binary.LittleEndian.Uint32(key[8:])
}

func canPeek(s string) bool { return uint(len(s)-1) < maxPacked && simd.CanPeek(s) }

// peek is keyOf without a branch, for a string that canPeek.
func peek(s string) (head uint64, tail uint32) {
	bytes, m := simd.Peek(s), &masks[len(s)]
	return binary.LittleEndian.Uint64(bytes[:]) & m.head, binary.LittleEndian.Uint32(bytes[8:])&m.tail | m.length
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

// home returns the first slot to try for a key, among 2^(64-shift).
func home(head uint64, tail uint32, shift uint) uint64 {
	return (head + uint64(tail)*0x2545F491) * 0x9E3779B97F4A7C15 >> (shift & 63)
}
