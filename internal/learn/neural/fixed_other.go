//go:build !amd64 || purego

package neural

var (
	narrow     = narrowGo
	fixedStrip = fixedStripGo
)
