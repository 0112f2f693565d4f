package texttable

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Escape spells out what a terminal would obey instead of showing: control
// characters, overrides of the writing direction, and bytes that are not
// UTF-8. "a\x1b[2J" becomes `a\x1b[2J`. Escaping twice changes nothing more.
func Escape(s string) string { return escape(s, "") }

// EscapeLines is Escape for a whole message, which keeps its line ends and tabs.
func EscapeLines(s string) string { return escape(s, "\n\t") }

func escape(s, kept string) string {
	var out strings.Builder
	done := 0
	for i, r := range s {
		size := utf8.RuneLen(r)
		if r == utf8.RuneError && !strings.HasPrefix(s[i:], string(utf8.RuneError)) {
			size = 1
		} else if !isControl(r) || strings.ContainsRune(kept, r) {
			continue
		}
		quoted := strconv.QuoteToASCII(s[i : i+size])
		out.WriteString(s[done:i] + quoted[1:len(quoted)-1])
		done = i + size
	}
	if done == 0 {
		return s
	}
	return out.String() + s[done:]
}

func isControl(r rune) bool {
	return unicode.IsControl(r) || '\u202A' <= r && r <= '\u202E' || '\u2066' <= r && r <= '\u2069'
}
