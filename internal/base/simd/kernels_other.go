//go:build !(amd64 || arm64) || purego

package simd

import "unsafe"

func sumTaps(dst, rows []int16, starts []int32, taps []Tap, width int) {
	sumTapsGo(dst, rows, starts, taps, width)
}

func prefetch(unsafe.Pointer, int, []int32, int) {}

func prefetchAt(unsafe.Pointer) {}

func add(dst, src []int16) { addGo(dst, src) }

func viterbi(best, scores, weights []int16, parts []Part, width int) {
	viterbiGo(best, scores, weights, parts, width)
}

func backtrack(path []int32, best, into, ranks []int16) { backtrackGo(path, best, into, ranks) }

func odds(dst []float32, scores []int16, width int, unit float32) { oddsGo(dst, scores, width, unit) }

func sweep(p, other *Pass, odds []float32, stride, steps int) { sweepGo(p, other, odds, stride, steps) }

func exp(rows, tops []float32, width int) { expGo(rows, tops, width) }

func mix(dst, x []float32, stride int, rows []float32, n int) { mixGo(dst, x, stride, rows, n) }

func normalise(dst, a, b []float32) float32 { return normaliseGo(dst, a, b) }

func dot(a, b []float32) float32 { return dotGo(a, b) }

func scale(row []float32, x float32) { scaleGo(row, x) }

func addProducts(dst, a, b []float32) { addProductsGo(dst, a, b) }

func sumRows(dst, rows []float32, ids, next []int32) { sumRowsGo(dst, rows, ids, next) }

func descend(rows, squares []float32, ids, next []int32, gradient []float32, norm, rate float32) {
	descendGo(rows, squares, ids, next, gradient, norm, rate)
}

func shrink(row []float32, limit, keep float32) { shrinkGo(row, limit, keep) }
