package notation

import (
	"math/bits"
	"strings"
)

const (
	ideographicSpace = "\u3000"
	noBreakSpace     = "\u00A0"

	// space is \s for regular expressions, with the two above.
	space = `[\s\x{3000}\x{A0}]`

	ones  = 0x0101010101010101
	highs = 0x8080808080808080
	lows  = 0x7F7F7F7F7F7F7F7F
)

// maxFields bounds the fields of a line: a token and two brackets for each
// word of the longest sentence, with some to spare.
const maxFields = 3*MaxTokens + 8

// splitter finds the fields of a line without allocating. It marks the spaces
// in a bitmap, eight bytes at a time, and reads the fields' edges off that.
// No branch depends on the length of a field.
type splitter struct {
	text   string
	edges  []int32 // field i is text[edges[2i]:edges[2i+1]]
	bitmap []uint64
	// wide and backslash say whether text has a byte above 127, or a \.
	wide, backslash bool
}

func (f *splitter) len() int { return len(f.edges) / 2 }

func (f *splitter) at(i int) string { return f.text[f.edges[2*i]:f.edges[2*i+1]] }

// gapAfter returns the white space between field i and the next.
func (f *splitter) gapAfter(i int) string { return f.text[f.edges[2*i+1]:f.edges[2*i+2]] }

// split cuts text at spaces, control characters and U+3000. It stops soon
// after maxFields.
func (f *splitter) split(text string) { f.splitAt(text, ' ') }

// splitAt cuts text at the bytes up to last: a space, or a tab to leave
// spaces of either width inside the fields.
func (f *splitter) splitAt(text string, last byte) {
	f.text = text
	above := ones * uint64(0x7F-last) // carries into bit 7 of the bytes above last
	bitmap := f.bitmap[:0]
	var all, slashes, word uint64
	i := 0
	for ; i+8 <= len(text); i += 8 {
		x := load(text[i:])
		all |= x
		slashes |= equalBytes(x, '\\')
		word |= gather(^(x&lows+above|x)&highs) << (i & 63)
		if i&63 == 56 {
			bitmap, word = append(bitmap, word), 0
		}
	}
	x := loadTail(text, i) // padded with zeros, which count as spaces
	all |= x
	slashes |= equalBytes(x, '\\')
	word |= (gather(^(x&lows+above|x)&highs) | ^uint64(0xFF)) << (i & 63)
	bitmap = append(bitmap, word)
	f.bitmap, f.wide, f.backslash = bitmap, all&highs != 0, slashes != 0
	if f.wide && last == ' ' {
		f.markIdeographicSpaces()
	}

	edges, carry := f.edges[:0], uint64(1)
	for w, spaces := range bitmap {
		for change := spaces ^ (spaces<<1 | carry); change != 0; change &= change - 1 {
			edges = append(edges, int32(w<<6+bits.TrailingZeros64(change)))
		}
		if carry = spaces >> 63; len(edges) > 2*maxFields+1 {
			break
		}
	}
	f.edges = edges
}

func (f *splitter) markIdeographicSpaces() {
	text := f.text
	for i := 0; i < len(text); i += 8 {
		var x uint64
		if i+8 <= len(text) {
			x = load(text[i:])
		} else {
			x = loadTail(text, i)
		}
		for m := equalBytes(x, ideographicSpace[0]); m != 0; m &= m - 1 {
			if j := i + bits.TrailingZeros64(m)>>3; strings.HasPrefix(text[j:], ideographicSpace) {
				f.bitmap[j>>6] |= 7 << (j & 63)
				f.bitmap[(j+2)>>6] |= 7 >> (64 - j&63)
			}
		}
	}
}

func load(s string) uint64 {
	_ = s[7]
	return uint64(s[0]) | uint64(s[1])<<8 | uint64(s[2])<<16 | uint64(s[3])<<24 |
		uint64(s[4])<<32 | uint64(s[5])<<40 | uint64(s[6])<<48 | uint64(s[7])<<56
}

// loadTail loads the fewer than eight bytes of s from i on.
func loadTail(s string, i int) uint64 {
	if len(s) >= 8 {
		return load(s[len(s)-8:]) >> (8 * uint(8-(len(s)-i)))
	}
	var x uint64
	for j := len(s) - 1; j >= i; j-- {
		x = x<<8 | uint64(s[j])
	}
	return x
}

// equalBytes sets bit 7 in exactly the bytes of x that equal c.
func equalBytes(x uint64, c byte) uint64 {
	x ^= ones * uint64(c)
	return ^(x&lows + lows | x) & highs
}

// gather packs bit 7 of each byte into one byte.
func gather(m uint64) uint64 { return m * 0x0002040810204081 >> 56 }

// lastBefore returns the index of the last c in text[start:end], or a number
// below start. It is fastest if that is among the last eight bytes.
func lastBefore(text string, start, end int, c byte) int {
	if end >= 8 {
		if m := equalBytes(load(text[end-8:]), c); m != 0 {
			return end - 1 - bits.LeadingZeros64(m)>>3
		}
	}
	return start + strings.LastIndexByte(text[start:end], c)
}

func isSpace(r rune) bool { return r <= ' ' || r == '\u3000' || r == '\u00A0' }

func trim(s string) string {
	if s != "" && s[0] > ' ' && s[0] < 0x80 && s[len(s)-1] > ' ' && s[len(s)-1] < 0x80 {
		return s
	}
	return strings.TrimFunc(s, isSpace)
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' }

func isNumber(s string) bool {
	for i := range len(s) {
		if !isDigit(s[i]) {
			return false
		}
	}
	return s != ""
}
