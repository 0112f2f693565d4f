package tokens

import (
	"unicode"
	"unicode/utf8"
)

// class is the kind of a character. The classes up to digit make up words.
type class uint8

const (
	lower class = iota
	upper
	caseless
	digit
	// unspaced letters are those of Chinese, Japanese and Thai, whose words are left to a segmenter.
	unspaced
	// An extender belongs to the character before it: an accent, a vowel sign, a skin tone.
	extender
	emoji
	punctuation
	// An invisible character may lie within a word, as a soft hyphen does. A space may not.
	invisible
	space
)

func (c class) isLetter() bool { return c <= caseless }
func (c class) inWord() bool   { return c <= digit }
func (c class) isBlank() bool  { return c >= invisible }

const (
	zeroWidthSpace  = 0x200B
	zeroWidthJoiner = 0x200D
	byteOrderMark   = 0xFEFF
)

// classes covers the alphabets up to Thai.
var classes = func() (table [0xE80]class) {
	for c := range table {
		table[c] = findClass(rune(c))
	}
	return table
}()

func classOf(c rune) class {
	if int(c) < len(classes) {
		return classes[c]
	}
	return findClass(c)
}

func findClass(c rune) class {
	switch {
	case 0x4E00 <= c && c <= 0x9FFF, 0x3041 <= c && c <= 0x3096, 0x30A1 <= c && c <= 0x30FA, c == 'ー', 0xE01 <= c && c <= 0xE3A:
		return unspaced
	case 0x2010 <= c && c <= 0x2027:
		return punctuation
	case 0xAC00 <= c && c <= 0xD7A3:
		return caseless
	case unicode.IsLower(c):
		return lower
	case unicode.IsUpper(c):
		return upper
	case unicode.IsPunct(c):
		return punctuation
	case unicode.IsLetter(c):
		if unicode.In(c, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Thai) {
			return unspaced
		}
		return caseless
	case unicode.IsDigit(c):
		return digit
	case unicode.IsSpace(c), unicode.IsControl(c), c == zeroWidthSpace, c == byteOrderMark:
		return space
	case unicode.IsMark(c), 0x1F3FB <= c && c <= 0x1F3FF, 0xE0020 <= c && c <= 0xE007F:
		return extender
	case unicode.Is(unicode.Cf, c):
		return invisible
	case 0x2600 <= c && c <= 0x2BFF, 0x1F000 <= c && c <= 0x1FAFF:
		return emoji
	}
	return punctuation
}

func isThai(c rune) bool { return 0xE00 < c && c < 0xE80 }

// runeAt returns the character at text[i:]. The end of the text is a space of no size.
func runeAt(text string, i int) (c rune, size int) {
	if i >= len(text) {
		return ' ', 0
	}
	if text[i] < utf8.RuneSelf {
		return rune(text[i]), 1
	}
	return utf8.DecodeRuneInString(text[i:])
}

func classAt(text string, i int) (c class, size int) {
	char, size := runeAt(text, i)
	return classOf(char), size
}

// classBefore returns the class of the character that ends at text[i], or space at the start.
func classBefore(text string, i int) (c class, size int) {
	if i == 0 {
		return space, 0
	}
	if b := text[i-1]; b < utf8.RuneSelf {
		return classes[b], 1
	}
	char, size := utf8.DecodeLastRuneInString(text[:i])
	return classOf(char), size
}

func startsWord(text string, i int) bool {
	c, _ := classAt(text, i)
	return c.inWord()
}

func isDigitAt(text string, i int) bool {
	c, _ := classAt(text, i)
	return c == digit
}

// skipBlanks returns the place of the first visible character from i on.
func skipBlanks(text string, i int) int {
	for i < len(text) {
		c, size := classAt(text, i)
		if !c.isBlank() {
			break
		}
		i += size
	}
	return i
}

func trimBlanks(text string) string {
	text = text[skipBlanks(text, 0):]
	for text != "" {
		c, size := classBefore(text, len(text))
		if !c.isBlank() {
			break
		}
		text = text[:len(text)-size]
	}
	return text
}

// reach is the most bytes that a rule reads to either side of a place, which keeps the time linear.
const reach = 40

// pieceAfter returns the letters and digits that start at i.
func pieceAfter(text string, i int) string {
	end := i
	for end-i < reach {
		c, size := classAt(text, end)
		if !c.inWord() && c != extender {
			break
		}
		end += size
	}
	return text[i:end]
}

// pieceBefore returns the letters and digits that end at i.
func pieceBefore(text string, i int) string {
	start := i
	for i-start < reach {
		c, size := classBefore(text, start)
		if !c.inWord() && c != extender {
			break
		}
		start -= size
	}
	return text[start:i]
}

// firstChars returns up to n characters from the start of s, and lastChars from its end.
func firstChars(s string, n int) string {
	for i := range s {
		if n == 0 {
			return s[:i]
		}
		n--
	}
	return s
}

func lastChars(s string, n int) string {
	start := len(s)
	for ; n > 0 && start > 0; n-- {
		_, size := utf8.DecodeLastRuneInString(s[:start])
		start -= size
	}
	return s[start:]
}

// normal returns a character in lower case, with one form for all apostrophes and one for all hyphens.
func normal(c rune) rune {
	switch {
	case 'A' <= c && c <= 'Z':
		return c + 'a' - 'A'
	case c < utf8.RuneSelf:
		return c
	case c == '’', c == '´':
		return '\''
	case c == '‐', c == '‑':
		return '-'
	case classOf(c) == upper:
		return unicode.ToLower(c)
	}
	return c
}

// fold hashes the normal form of a word, by FNV-1a. Stored weights depend on it.
func fold(word string) uint64 {
	hash := uint64(14695981039346656037)
	for _, c := range word {
		hash = (hash ^ uint64(normal(c))) * 1099511628211
	}
	return hash >> 1
}

// shape sums up a piece of text by the classes of its first and last characters. It is 0 for none.
func shape(piece string) uint64 {
	if piece == "" {
		return 0
	}
	first, _ := classAt(piece, 0)
	last, _ := classBefore(piece, len(piece))
	return 1 + uint64(first)<<4 + uint64(last)
}

// length counts characters, up to a limit beyond which length tells little.
func length(piece string) uint64 { return uint64(min(utf8.RuneCountInString(piece), 6)) }
