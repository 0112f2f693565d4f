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
}

//go:noescape
func turn(dst []float32, stride int, src []float32)

//go:noescape
func claim(numbers []float32)
