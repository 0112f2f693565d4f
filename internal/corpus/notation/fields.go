package notation

import (
	"math/bits"
	"strings"
)

// The spaces beyond ASCII that part fields.
const (
	IdeographicSpace = "\u3000"
	NoBreakSpace     = "\u00A0"

	// Space is \s for regular expressions, with the two above.
	Space = `[\s\x{3000}\x{A0}]`

	ones  = 0x0101010101010101
	highs = 0x8080808080808080
	lows  = 0x7F7F7F7F7F7F7F7F
)

// MaxFields bounds the fields of a line: a token and two brackets for each
// word of the longest sentence, with some to spare.
const MaxFields = 3*MaxTokens + 8

// Splitter finds the fields of a line without allocating. It marks the spaces
// in a bitmap, eight bytes at a time, and reads the fields' edges off that.
// No branch depends on the length of a field.
type Splitter struct {
	Text   string
	Edges  []int32 // field i is Text[Edges[2i]:Edges[2i+1]]
	bitmap []uint64
	// Wide and Backslash say whether Text has a byte above 127, or a \.
	Wide, Backslash bool
}

// Len returns the number of fields.
func (f *Splitter) Len() int { return len(f.Edges) / 2 }

// At returns field i.
func (f *Splitter) At(i int) string { return f.Text[f.Edges[2*i]:f.Edges[2*i+1]] }

// GapAfter returns the white space between field i and the next.
func (f *Splitter) GapAfter(i int) string { return f.Text[f.Edges[2*i+1]:f.Edges[2*i+2]] }

// Split cuts text at spaces, control characters and U+3000. It stops soon
// after MaxFields.
func (f *Splitter) Split(text string) { f.SplitAt(text, ' ') }

// SplitAt cuts text at the bytes up to last: a space, or a tab to leave
// spaces of either width inside the fields.
func (f *Splitter) SplitAt(text string, last byte) {
	f.Text = text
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
	f.bitmap, f.Wide, f.Backslash = bitmap, all&highs != 0, slashes != 0
	if f.Wide && last == ' ' {
		f.markIdeographicSpaces()
	}

	edges, carry := f.Edges[:0], uint64(1)
	for w, spaces := range bitmap {
		for change := spaces ^ (spaces<<1 | carry); change != 0; change &= change - 1 {
			edges = append(edges, int32(w<<6+bits.TrailingZeros64(change)))
		}
		if carry = spaces >> 63; len(edges) > 2*MaxFields+1 {
			break
		}
	}
	f.Edges = edges
}

func (f *Splitter) markIdeographicSpaces() {
	text := f.Text
	for i := 0; i < len(text); i += 8 {
		var x uint64
		if i+8 <= len(text) {
			x = load(text[i:])
		} else {
			x = loadTail(text, i)
		}
		for m := equalBytes(x, IdeographicSpace[0]); m != 0; m &= m - 1 {
			if j := i + bits.TrailingZeros64(m)>>3; strings.HasPrefix(text[j:], IdeographicSpace) {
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

// LastBefore returns the index of the last c in text[start:end], or a number
// below start. It is fastest if that is among the last eight bytes.
func LastBefore(text string, start, end int, c byte) int {
	if end >= 8 {
		if m := equalBytes(load(text[end-8:]), c); m != 0 {
			return end - 1 - bits.LeadingZeros64(m)>>3
		}
	}
	return start + strings.LastIndexByte(text[start:end], c)
}

// IsSpace reports whether r parts fields.
func IsSpace(r rune) bool { return r <= ' ' || r == '\u3000' || r == '\u00A0' }

// Trim drops the white space at both ends.
func Trim(s string) string {
	if s != "" && s[0] > ' ' && s[0] < 0x80 && s[len(s)-1] > ' ' && s[len(s)-1] < 0x80 {
		return s
	}
	return strings.TrimFunc(s, IsSpace)
}

// IsDigit reports whether c is an ASCII digit.
func IsDigit(c byte) bool { return '0' <= c && c <= '9' }

// IsLetter reports whether c is an ASCII letter.
func IsLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' }

// IsNumber reports whether s is one or more ASCII digits.
func IsNumber(s string) bool {
	for i := range len(s) {
		if !IsDigit(s[i]) {
			return false
		}
	}
	return s != ""
}
