//go:build !linux

package simd

// Table returns n zeros for rows that are read in no order.
func Table[T any](n int) []T { return make([]T, n) }
