//go:build !purego

package simd

import "golang.org/x/sys/cpu"

var (
	// Each kernel in assembly that uses vectors jumps to its portable twin unless this is set.
	hasAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA
	// Some use wider vectors if this is set. VBMI2 also marks the
	// processors that do not slow their clock for wide vectors.
	hasAVX512 = cpu.X86.HasAVX512BW && cpu.X86.HasAVX512VL && cpu.X86.HasAVX512VBMI2
)

// The jump needs both forms to take the same arguments, which the compiler checks here.
func twins[F any](_, _ F) any { return nil }

var _ = [...]any{
	twins(odds, oddsWide), twins(exp, expWide), twins(mix, mixWide), twins(sumRows, sumRowsWide), twins(descend, descendWide),
	twins(lookup, lookupGo), twins(markSpaces, markSpacesGo), twins(changes, changesGo),
}

//go:noescape
func oddsWide(dst []float32, scores []int16, width int, unit float32)

//go:noescape
func expWide(rows, tops []float32, width int)

//go:noescape
func mixWide(dst, x []float32, stride int, rows []float32, n int)

//go:noescape
func sumRowsWide(dst, rows []float32, ids, next []int32)

//go:noescape
func descendWide(rows, squares []float32, ids, next []int32, gradient []float32, norm, rate float32)

//go:noescape
func lookup(x *Index, dst, cells []int32, stride int, onlyFetch bool)

//go:noescape
func markSpaces(bitmap []uint64, text string, last byte) (wide, backslash bool)

//go:noescape
func changes(dst []int32, bitmap []uint64) (n int)
