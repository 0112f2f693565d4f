//go:build !purego

package neural

func init() { narrow, fixedStrip = narrowNEON, fixedStripNEON }

//go:noescape
func narrowNEON(dst []int16, src []float32)

//go:noescape
func fixedStripNEON(c, from []float32, a, b []int16)
