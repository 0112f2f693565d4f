//go:build (amd64 || arm64) && !purego

package simd

import "unsafe"

//go:noescape
func sumTaps(dst, rows []int16, starts []int32, taps []Tap, width int)

//go:noescape
func add(dst, src []int16)

//go:noescape
func prefetchAt(p unsafe.Pointer)

//go:noescape
func prefetch(table unsafe.Pointer, element int, starts []int32, bytes int)

//go:noescape
func viterbi(best, scores, weights []int16, parts []Part, width int)

//go:noescape
func backtrack(path []int32, best, into, ranks []int16)

//go:noescape
func odds(dst []float32, scores []int16, width int, unit float32)

//go:noescape
func sweep(p, other *Pass, odds []float32, stride, steps int)

//go:noescape
func exp(rows, tops []float32, width int)

//go:noescape
func mix(dst, x []float32, stride int, rows []float32, n int)

//go:noescape
func normalise(dst, a, b []float32) float32

//go:noescape
func dot(a, b []float32) float32

//go:noescape
func scale(row []float32, x float32)

//go:noescape
func addProducts(dst, a, b []float32)

//go:noescape
func sumRows(dst, rows []float32, ids, next []int32)

//go:noescape
func descend(rows, squares []float32, ids, next []int32, gradient []float32, norm, rate float32)

//go:noescape
func shrink(row []float32, limit, keep float32)
