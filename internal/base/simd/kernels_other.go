//go:build !(amd64 || arm64) || purego

package simd

func sumTaps(dst, rows []int16, starts []int32, taps []Tap, width int) {
	sumTapsGo(dst, rows, starts, taps, width)
}

func prefetch([]int16, []int32, int) {}

func prefetchAt(*uint64) {}

func add(dst, src []int16) { addGo(dst, src) }

func viterbi(best, scores, trans []int16, labels, width int) {
	viterbiGo(best, scores, trans, labels, width)
}

func backtrack(path []int32, best, into []int16, width int) { backtrackGo(path, best, into, width) }

func widen(dst []float32, src []int16, scale float32) { widenGo(dst, src, scale) }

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
