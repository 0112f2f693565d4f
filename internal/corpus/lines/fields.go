package lines

import (
	"math/bits"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/simd"
)

// The spaces beyond ASCII that part fields.
const (
	IdeographicSpace = "\u3000"
	NoBreakSpace     = "\u00A0"

	// Space is \s for regular expressions, with the two above.
	Space = `[\s\x{3000}\x{A0}]`
)

// MaxFields bounds the fields of a line: a token and two brackets for each
// word of the longest sentence, with some to spare.
const MaxFields = 3*100_000 + 8

// Splitter finds the fields of a line without allocating. It marks the spaces
// in a bitmap, 32 bytes at a time, and reads the fields' edges off that.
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
	words := len(text)/64 + 1
	f.Text, f.bitmap = text, slices.Grow(f.bitmap[:0], words)[:words]
	f.Wide, f.Backslash = simd.MarkSpaces(f.bitmap, text, last)
	if f.Wide && last == ' ' {
		f.markIdeographicSpaces()
	}
	room := 64 * words
	if room > 2*MaxFields {
		words, room = f.wordsToRead()
	}
	f.Edges = slices.Grow(f.Edges[:0], room)
	f.Edges = f.Edges[:simd.Changes(f.Edges, f.bitmap[:words])]
}

// wordsToRead returns how many words of the bitmap hold more than MaxFields, or else
// all of them, and the room that their edges need.
func (f *Splitter) wordsToRead() (words, room int) {
	edges, carry := 0, uint64(1)
	for ; words < len(f.bitmap) && edges <= 2*MaxFields+1; words++ {
		spaces := f.bitmap[words]
		edges, carry = edges+bits.OnesCount64(spaces^(spaces<<1|carry)), spaces>>63
	}
	return words, edges + 64
}

func (f *Splitter) markIdeographicSpaces() {
	text := f.Text
	for i := 0; i < len(text); i += 8 {
		var x uint64
		if i+8 <= len(text) {
			x = simd.Load(text[i:])
		} else {
			x = simd.LoadTail(text, i)
		}
		for m := simd.EqualBytes(x, IdeographicSpace[0]); m != 0; m &= m - 1 {
			if j := i + bits.TrailingZeros64(m)>>3; strings.HasPrefix(text[j:], IdeographicSpace) {
				f.bitmap[j>>6] |= 7 << (j & 63)
				f.bitmap[(j+2)>>6] |= 7 >> (64 - j&63)
			}
		}
	}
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

// IsBlank reports whether a line holds only white space.
func IsBlank(line string) bool { return Trim(line) == "" }

// OneSpace trims text, and turns each run of white space in it into a space.
func OneSpace(text string) string { return strings.Join(Fields(text), " ") }

// Fields cuts text at white space.
func Fields(text string) []string { return strings.FieldsFunc(text, IsSpace) }
