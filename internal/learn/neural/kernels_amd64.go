//go:build !purego

package neural

import "golang.org/x/sys/cpu"

// Each kernel in assembly jumps to its portable twin unless this is set.
var hasAVX2 = cpu.X86.HasAVX2

// tile, where most time goes, uses wider registers if this is set too.
var hasAVX512 = cpu.X86.HasAVX512F

// The jump needs twins to take the same arguments, which the compiler checks here.
func twins[F any](_, _ F) any { return nil }

var _ = [...]any{
	twins(tile, tileGo), twins(strip, stripGo), twins(add, addGo),
	twins(mul, mulGo), twins(rectify, rectifyGo), twins(unrectify, unrectifyGo),
	twins(cell, cellGo), twins(uncell, uncellGo), twins(adam, adamGo), twins(turn, turnGo),
	twins(narrow, narrowGo), twins(fixedStrip, fixedStripGo),
}

//go:noescape
func turn(dst []float32, stride int, src []float32)

//go:noescape
func claim(numbers []float32)

//go:noescape
func narrow(dst []int16, src []float32)

//go:noescape
func fixedStrip(c, from []float32, a, b []int16)

// wide reports whether the kernels for AVX-512 may be called. They give the
// same bits as the others.
func wide() bool { return hasAVX512 }

// wideFixed does the same for those that work in fixed point.
func wideFixed() bool { return hasAVX512 && cpu.X86.HasAVX512VNNI }

//go:noescape
func widePanel(p *product)

//go:noescape
func wideFixedPanel(p *product)

//go:noescape
func wideFixedStrip(c, from []float32, a, b []int16)

//go:noescape
func wideSteps(r *recurrence)

//go:noescape
func wideStrip(c, from, a []float32, aCol int, b []float32, bRow, depth int)

//go:noescape
func wideCell(h, c, before, gates []float32)

//go:noescape
func wideRectify(dst, base, a, b []float32)
