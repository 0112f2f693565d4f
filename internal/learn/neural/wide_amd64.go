//go:build !purego

package neural

import "golang.org/x/sys/cpu"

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
