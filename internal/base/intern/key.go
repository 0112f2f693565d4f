package intern

import (
	"encoding/binary"
	"hash/maphash"
)

// maxPacked is the longest string whose key holds all of it.
const maxPacked = 11

var seed = maphash.MakeSeed()

// keyOf returns the key of a string. That of a short one is its bytes, padded
// with zeros, and its length plus one. That of a long one is a hash.
func keyOf(s string) (head uint64, tail uint32) {
	if len(s) > maxPacked {
		return maphash.String(seed, s), 0xFF << 24
	}
	var key [maxPacked + 1]byte
	copy(key[:], s)
	key[maxPacked] = byte(len(s) + 1)
	return binary.LittleEndian.Uint64(key[:]), binary.LittleEndian.Uint32(key[8:])
}

// home returns the first slot to try for a key, among 2^(64-shift).
func home(head uint64, tail uint32, shift uint) uint64 {
	return (head + uint64(tail)*0x2545F491) * 0x9E3779B97F4A7C15 >> (shift & 63)
}
