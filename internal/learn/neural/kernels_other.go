//go:build !(amd64 || arm64) || purego

package neural

var (
	tile      = tileGo
	strip     = stripGo
	add       = addGo
	mul       = mulGo
	rectify   = rectifyGo
	unrectify = unrectifyGo
	cell      = cellGo
	uncell    = uncellGo
	adam      = adamGo
)
