package simd

import "math/bits"

const (
	ones  = 0x0101010101010101
	highs = 0x8080808080808080
	lows  = 0x7F7F7F7F7F7F7F7F
)

// MarkSpaces sets a bit for each byte of text up to last, and for each place past
// its end. The bitmap has len(text)/64 + 1 words. It reports whether text has a
// byte above 127, and whether it has a backslash.
func MarkSpaces(bitmap []uint64, text string, last byte) (wide, backslash bool) {
	return markSpaces(bitmap[:len(text)/64+1], text, last)
}

func markSpacesGo(bitmap []uint64, text string, last byte) (wide, backslash bool) {
	above := ones * uint64(0x7F-last) // carries into bit 7 of the bytes above last
	var all, slashes, word uint64
	i := 0
	for ; i+8 <= len(text); i += 8 {
		x := Load(text[i:])
		all, slashes = all|x, slashes|EqualBytes(x, '\\')
		word |= gather(^(x&lows+above|x)&highs) << (i & 63)
		if i&63 == 56 {
			bitmap[i/64], word = word, 0
		}
	}
	x := LoadTail(text, i) // padded with zeros, which count as spaces
	bitmap[i/64] = word | (gather(^(x&lows+above|x)&highs)|^uint64(0xFF))<<(i&63)
	return (all|x)&highs != 0, slashes|EqualBytes(x, '\\') != 0
}

// Changes lists the places where a bit differs from the one before, which before
// the first is taken to be set. It returns how many there are, and trusts that
// dst has the capacity for 64 more, or for 64 a word.
func Changes(dst []int32, bitmap []uint64) int { return changes(dst[:cap(dst)], bitmap) }

func changesGo(dst []int32, bitmap []uint64) (n int) {
	carry := uint64(1)
	for w, word := range bitmap {
		for change := word ^ (word<<1 | carry); change != 0; change &= change - 1 {
			dst[n] = int32(w<<6 + bits.TrailingZeros64(change))
			n++
		}
		carry = word >> 63
	}
	return n
}

// Load returns the first eight bytes of s, the first lowest.
func Load(s string) uint64 {
	_ = s[7]
	return uint64(s[0]) | uint64(s[1])<<8 | uint64(s[2])<<16 | uint64(s[3])<<24 |
		uint64(s[4])<<32 | uint64(s[5])<<40 | uint64(s[6])<<48 | uint64(s[7])<<56
}

// LoadTail loads the fewer than eight bytes of s from i on.
func LoadTail(s string, i int) uint64 {
	if len(s) >= 8 {
		return Load(s[len(s)-8:]) >> (8 * uint(8-(len(s)-i)))
	}
	var x uint64
	for j := len(s) - 1; j >= i; j-- {
		x = x<<8 | uint64(s[j])
	}
	return x
}

// EqualBytes sets bit 7 in exactly the bytes of x that equal c.
func EqualBytes(x uint64, c byte) uint64 {
	x ^= ones * uint64(c)
	return ^(x&lows + lows | x) & highs
}

// gather packs bit 7 of each byte into one byte.
func gather(m uint64) uint64 { return m * 0x0002040810204081 >> 56 }
