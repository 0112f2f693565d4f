//go:build !purego

package neural

var _ = [...]any{twins(narrow, narrowGo), twins(fixedStrip, fixedStripGo)}

//go:noescape
func narrow(dst []int16, src []float32)

//go:noescape
func fixedStrip(c, from []float32, a, b []int16)
