//go:build !amd64 || purego

package neural

func wide() bool      { return false }
func wideFixed() bool { return false }

var (
	turn       = turnGo
	narrow     = narrowGo
	fixedStrip = fixedStripGo
)

func claim([]float32) {}

// These exist only in assembly.
var (
	widePanel, wideFixedPanel func(p *product)
	wideFixedStrip            func(c, from []float32, a, b []int16)
	wideSteps                 func(r *recurrence)
	wideStrip                 func(c, from, a []float32, aCol int, b []float32, bRow, depth int)
	wideCell                  func(h, c, before, gates []float32)
	wideRectify               func(dst, base, a, b []float32)
)
