package glyph

import "sync"

// The block of Chinese characters that Unicode orders by radical.
const (
	firstHan = 0x4E00
	lastHan  = 0x9FA5
)

// The 214 Kangxi radicals. NFKC maps each to the first character under it.
const (
	firstRadical = 0x2F00
	lastRadical  = 0x2FD5
)

var radicals = sync.OnceValue(func() *[lastHan - firstHan + 1]uint8 {
	var table [lastHan - firstHan + 1]uint8
	for r := rune(firstRadical); r <= lastRadical; r++ {
		table[describe(r).code()-firstHan] = uint8(r - firstRadical + 1)
	}
	for i := 1; i < len(table); i++ {
		table[i] = max(table[i], table[i-1])
	}
	return &table
})

// Radical returns the Kangxi number of a character's radical, such as 85 (water)
// for 河, or 0 outside U+4E00–9FA5.
func Radical(r rune) int32 {
	if r < firstHan || r > lastHan {
		return 0
	}
	return int32(radicals()[r-firstHan])
}
