// Package slice holds what the standard package slices lacks.
package slice

import (
	"cmp"
	"encoding/binary"
	"iter"
	"math/bits"
	"slices"
)

// Resize returns a slice of n items, in the room of s if that is enough. Their values are undefined.
func Resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// Extend returns s with n more items, whose values are undefined.
func Extend[T any](s []T, n int) []T { return slices.Grow(s, n)[:len(s)+n] }

// First returns at most n items, in a slice that is safe to append to.
func First[T any](s []T, n int) []T { return slices.Clip(s[:min(len(s), max(n, 0))]) }

// Highest sorts s by falling score, with ties in their old order, and returns the First n.
func Highest[T any, N cmp.Ordered](s []T, n int, score func(T) N) []T {
	slices.SortStableFunc(s, func(a, b T) int { return cmp.Compare(score(b), score(a)) })
	return First(s, n)
}

// Indexes returns 0 to n-1.
func Indexes[N int | int32](n N) []N {
	s := make([]N, n)
	for i := range s {
		s[i] = N(i)
	}
	return s
}

// Sum adds up counts.
func Sum[N int | int32 | int64](counts iter.Seq[N]) (sum N) {
	for n := range counts {
		sum += n
	}
	return sum
}

// CommonPrefix returns how many bytes at the start of a and b are the same.
func CommonPrefix(a, b []byte) (n int) {
	end := min(len(a), len(b))
	for ; n+8 <= end; n += 8 {
		if differ := binary.LittleEndian.Uint64(a[n:]) ^ binary.LittleEndian.Uint64(b[n:]); differ != 0 {
			return n + bits.TrailingZeros64(differ)/8
		}
	}
	for n < end && a[n] == b[n] {
		n++
	}
	return n
}
