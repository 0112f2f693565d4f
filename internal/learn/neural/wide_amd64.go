//go:build !purego

package neural

// wide reports whether the kernels for AVX-512 may be called. They give the
// same bits as the others.
func wide() bool { return hasAVX512 }

//go:noescape
func widePanel(p *product)

//go:noescape
func wideStrip(c, from, a []float32, aCol int, b []float32, bRow, depth int)

//go:noescape
func wideCell(h, c, before, gates []float32)

//go:noescape
func wideRectify(dst, base, a, b []float32)
