//go:build !purego

package simd

import "golang.org/x/sys/cpu"

var (
	// Each kernel in assembly that uses vectors jumps to its portable twin unless this is set.
	hasAVX2 = cpu.X86.HasAVX2
	// Some jump to a wider form if this is set. VBMI2 is not used, but marks the
	// processors that do not slow their clock for wide vectors.
	hasAVX512 = cpu.X86.HasAVX512BW && cpu.X86.HasAVX512VL && cpu.X86.HasAVX512VBMI2
)

// The jump needs both forms to take the same arguments, which the compiler checks here.
func twins[F any](_, _ F) any { return nil }

var _ = [...]any{
	twins(sumTaps, sumTapsWide), twins(viterbi, viterbiWide), twins(widen, widenWide), twins(exp, expWide),
	twins(mix, mixWide), twins(sumRows, sumRowsWide), twins(descend, descendWide),
}

//go:noescape
func sumTapsWide(dst, rows []int16, starts []int32, taps []Tap, width int)

//go:noescape
func viterbiWide(best, scores, trans []int16, labels, width int)

//go:noescape
func widenWide(dst []float32, src []int16, scale float32)

//go:noescape
func expWide(rows, tops []float32, width int)

//go:noescape
func mixWide(dst, x []float32, stride int, rows []float32, n int)

//go:noescape
func sumRowsWide(dst, rows []float32, ids, next []int32)

//go:noescape
func descendWide(rows, squares []float32, ids, next []int32, gradient []float32, norm, rate float32)
