package tree

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// escapeOpen starts an escape. It holds no round bracket or space, so other
// programs read an escaped tree with the right shape.
const escapeOpen = `\u{`

// Escape spells a word or label so that it is one token of Penn notation.
// Round brackets and white space become their code points, as in \u{28}, and
// the empty string becomes \u{}. The treebanks' own spellings, such as -LRB-
// and 1\/2, are ordinary text: they are neither made nor undone.
func Escape(s string) string {
	if isPlain(s) {
		return s
	}
	return string(appendEscaped(nil, s, false))
}

func isPlain(s string) bool {
	for _, r := range s {
		if r == '\\' || isDelimiter(r) {
			return false
		}
	}
	return s != ""
}

func isDelimiter(r rune) bool {
	return r == '(' || r == ')' || (r <= ' ' || r >= utf8.RuneSelf) && unicode.IsSpace(r)
}

// appendEscaped appends Escape(s), with colons escaped too if asked.
func appendEscaped(dst []byte, s string, colons bool) []byte {
	if s == "" {
		return append(dst, escapeOpen+"}"...)
	}
	done := 0
	for i, r := range s {
		if isDelimiter(r) || r == ':' && colons || r == '\\' && strings.HasPrefix(s[i:], escapeOpen) {
			dst = append(append(dst, s[done:i]...), escapeOpen...)
			dst = append(strconv.AppendInt(dst, int64(r), 16), '}')
			done = i + utf8.RuneLen(r)
		}
	}
	return append(dst, s[done:]...)
}

// Unescape is the inverse of Escape. Text that is no escape stays as it is.
func Unescape(s string) string {
	if strings.IndexByte(s, '\\') < 0 {
		return s
	}
	var out strings.Builder
	for {
		before, after, found := strings.Cut(s, escapeOpen)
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
			out.WriteString(escapeOpen)
			s = after
		}
	}
}
