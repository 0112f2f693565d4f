//go:build (amd64 || arm64) && !purego

package neural

//go:noescape
func tile(c []float32, cRow int, a []float32, aRow, aCol int, b []float32, bRow, depth int)

//go:noescape
func strip(c, a []float32, aCol int, b []float32, bRow, depth int)

//go:noescape
func add(dst, src []float32)

//go:noescape
func mul(dst, a, b []float32)

//go:noescape
func rectify(dst, base, a, b []float32)

//go:noescape
func unrectify(gradient, output []float32)

//go:noescape
func cell(h, c, before, gates []float32)

//go:noescape
func uncell(dh, dc, before, gates []float32)

//go:noescape
func adam(weights, gradient, mean, square []float32, s *Step)
