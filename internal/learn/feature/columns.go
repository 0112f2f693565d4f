package feature

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/chunkbeam/chunkbeam/internal/corpus/tagset"
)

// The first two columns of every Set.
const (
	// Word is the column of the word as it is written.
	Word = 0
	// Tag is the column of the tag, cut to the layer that the user asked for.
	Tag = 1
)

// A spelling makes a column from the text of a word or of a tag. Models store
// the names of their columns, so a name keeps its meaning for good.
type spelling struct {
	from int // Word or Tag
	// fold says that the word is given in its normal form.
	fold bool
	// text returns the value, and may build it in buffer.
	text func(s string, buffer *[]byte) string
}

func cut(from int, fold bool, part func(s string, n int) string, n int) spelling {
	return spelling{from, fold, func(s string, _ *[]byte) string { return part(s, n) }}
}

var spellings = map[string]spelling{
	"norm":      {Word, true, func(s string, _ *[]byte) string { return s }},
	"prefix1":   cut(Word, true, prefix, 1),
	"prefix2":   cut(Word, true, prefix, 2),
	"prefix3":   cut(Word, true, prefix, 3),
	"suffix1":   cut(Word, true, suffix, 1),
	"suffix2":   cut(Word, true, suffix, 2),
	"suffix3":   cut(Word, true, suffix, 3),
	"suffix4":   cut(Word, true, suffix, 4),
	"length":    cut(Word, false, length, 6),
	"shape":     {Word, false, shape},
	usualColumn: {Word, false, func(string, *[]byte) string { return "(rare)" }}, // a known word's is learned
	"layer2":    cut(Tag, false, tagset.Layer, 2),
	"stem":      {Tag, false, func(s string, _ *[]byte) string { return stem(s) }},
	"simple":    {Tag, false, func(s string, _ *[]byte) string { return simplified(s) }},
}

func prefix(s string, n int) string {
	for i := range s {
		if n == 0 {
			return s[:i]
		}
		n--
	}
	return s
}

func suffix(s string, n int) string {
	i := len(s)
	for ; n > 0 && i > 0; n-- {
		for i--; i > 0 && !utf8.RuneStart(s[i]); {
			i--
		}
	}
	return s[i:]
}

// stem returns a tag without what follows a colon, as in ADJ:after.
func stem(tag string) string {
	if i := strings.IndexByte(tag, ':'); i > 0 {
		return tag[:i]
	}
	return tag
}

func length(s string, limit int) string {
	return strconv.Itoa(min(utf8.RuneCountInString(s), limit))
}

// narrow maps the full-width forms of ASCII to ASCII.
func narrow(r rune) rune {
	if '！' <= r && r <= '～' {
		return r - '！' + '!'
	}
	return r
}

// normal returns a word in lower case and half width, with 0 for every digit.
func normal(word string, buffer *[]byte) string {
	b := (*buffer)[:0]
	for _, r := range word {
		switch r = narrow(r); {
		case '0' <= r && r <= '9':
			r = '0'
		case 'A' <= r && r <= 'Z':
			r += 'a' - 'A'
		case r >= utf8.RuneSelf && !isHan(r):
			r = unicode.ToLower(r)
		}
		b = utf8.AppendRune(b, r)
	}
	return borrow(buffer, b)
}

func isHan(r rune) bool { return 0x3400 <= r && r <= 0x9FFF }

// shape writes each run of capitals as A, of small letters as a, of digits as
// 0 and of letters without case as x, and stops at five: "Mid-1990s" is Aa-0a.
func shape(word string, buffer *[]byte) string {
	b, last, runs := (*buffer)[:0], rune(-1), 0
	for _, r := range word {
		switch r = narrow(r); {
		case isHan(r):
			r = 'x'
		case unicode.IsLower(r):
			r = 'a'
		case unicode.IsUpper(r):
			r = 'A'
		case unicode.IsDigit(r):
			r = '0'
		case unicode.IsLetter(r):
			r = 'x'
		}
		if r != last {
			if runs++; runs > 5 {
				break
			}
			b, last = utf8.AppendRune(b, r), r
		}
	}
	return borrow(buffer, b)
}

// simplified is Wang and Liao's simplified POS of a CKIP tag. Other tags give
// their first letter.
func simplified(tag string) string {
	switch {
	case tagset.IsMark(tag):
		return "PM"
	case tag == "SHI", strings.HasPrefix(tag, "V_1"):
		return "SHI"
	case tag == "DE", tag == "FW":
		return tag
	case tag == "DM":
		return "N"
	}
	return prefix(tag, 1)
}
