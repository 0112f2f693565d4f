// Package escape spells any word, tag or label as one token of a text format.
// A character that would break the format becomes its code point, as in \u{28},
// and the empty string becomes \u{}. The treebanks' own spellings, such as -LRB-
// and 1\/2, are ordinary text: they are neither made nor undone.
package escape

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Open starts an escape. It holds no round bracket or space, so other programs
// read an escaped tree with the right shape.
const Open = `\u{`

// Set is the characters to escape in one place of a format. It marks the bytes
// at which Append must take a closer look.
type Set [256]bool

// NewSet returns the set of white space, control characters, the byte-order
// mark and some more ASCII characters.
func NewSet(more string) *Set {
	var set Set
	for c := range ' ' + 1 {
		set[c] = true
	}
	// The lead bytes are those of the wide spaces and the byte-order mark.
	for _, c := range []byte(more + "\\\xC2\xE1\xE2\xE3\xEF") {
		set[c] = true
	}
	return &set
}

// The sets that several formats share.
var (
	InCell = NewSet("")
	InTree = NewSet("()")
)

// Append appends s with the characters of the set escaped.
func (set *Set) Append(dst []byte, s string) []byte {
	if s == "" {
		return append(dst, Open+"}"...)
	}
	done := 0
	for i := range len(s) {
		if !set[s[i]] {
			continue
		}
		r, size := utf8.DecodeRuneInString(s[i:])
		if r == '\\' && !strings.HasPrefix(s[i:], Open) || r >= utf8.RuneSelf && !unicode.IsSpace(r) && r != '\uFEFF' {
			continue
		}
		dst, done = AppendRune(append(dst, s[done:i]...), r), i+size
	}
	return append(dst, s[done:]...)
}

// AppendRune appends the escape of r.
func AppendRune(dst []byte, r rune) []byte {
	return append(strconv.AppendInt(append(dst, Open...), int64(r), 16), '}')
}

// ByteAt replaces the ASCII byte dst[i] by its escape.
func ByteAt(dst []byte, i int) []byte {
	rest := string(dst[i+1:])
	return append(AppendRune(dst[:i], rune(dst[i])), rest...)
}

// Undo is the inverse of Append. Text that is no escape stays as it is.
func Undo(s string) string {
	if strings.IndexByte(s, '\\') < 0 {
		return s
	}
	var out strings.Builder
	for {
		before, after, found := strings.Cut(s, Open)
		out.WriteString(before)
		if !found {
			return out.String()
		}
		digits, _, closed := strings.Cut(after[:min(len(after), len("10ffff}"))], "}")
		code, err := strconv.ParseUint(digits, 16, 21)
		switch {
		case closed && digits == "":
			s = after[1:]
		case closed && err == nil && utf8.ValidRune(rune(code)):
			out.WriteRune(rune(code))
			s = after[len(digits)+1:]
		default:
			out.WriteString(Open)
			s = after
		}
	}
}
