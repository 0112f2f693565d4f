package glyph

import (
	"strings"
	"unicode/utf8"
)

// Unit is a piece of text that no word boundary may enter: a character with its
// combining marks, an emoji sequence, a number, a word in letters or a link.
type Unit struct {
	// Start and End are byte offsets.
	Start, End int
	// Code is the normal form of a single character. For a longer number, word
	// or link it is a hash of the normal form, above every character.
	Code rune
	// General is Code, except that numbers of one form share a value: 1988 is like 2024.
	General rune
	Class   Class
}

// Long reports whether the unit is a number, word or link of several characters.
func (u *Unit) Long() bool { return u.Code >= firstHash }

const (
	// firstNumber plus the count of digits is the General of a number, and
	// firstNumber itself that of one with separators or more than maxDigits.
	firstNumber = utf8.MaxRune + 1
	maxDigits   = 4
	// firstCluster is the lowest Code of a Thai letter with vowel or tone marks.
	firstCluster = 1 << 28
	firstHash    = 1 << 29

	zeroWidthJoiner = 0x200D
)

// Units appends the units of text, which cover all of it but white space.
func (z *Normaliser) Units(dst []Unit, text string) []Unit {
	for i := 0; i < len(text); {
		c, size := z.at(text, i)
		u := Unit{Start: i, End: i + size, Code: c.code(), General: c.code(), Class: c.class()}
		switch u.Class {
		case space:
			i += size
			continue
		case extender:
			if n := len(dst) - 1; i > 0 && n >= 0 && dst[n].End == i {
				i = z.extend(text, i, dst[n].Class)
				dst[n].End = i
				dst[n].addThaiMark(u.Code)
				continue
			}
			u.Class = Symbol
		case Digits, Letters:
			z.alphanumeric(&u, text)
		case Mark:
			u.End = z.repeats(text, u.End, u.Code)
		case Symbol:
			if next, size := z.at(text, u.End); isFlagHalf(u.Code) && isFlagHalf(next.code()) {
				u.End += size
			}
		}
		dst = append(dst, u)
		i = u.End
	}
	return dst
}

// addThaiMark gives a Thai letter another code for each mark, since those spell its vowel and tone.
func (u *Unit) addThaiMark(mark rune) {
	if u.Class == Han && ScriptOf(u.Code) == Thai && ScriptOf(mark) == Thai {
		u.Code = firstCluster | (u.Code<<7|mark&0x7F)&(firstCluster-1)
		u.General = u.Code
	}
}

func isFlagHalf(r rune) bool { return 0x1F1E6 <= r && r <= 0x1F1FF }

// extend passes the extender at text[i:], and the emoji that it may join on.
func (z *Normaliser) extend(text string, i int, base Class) int {
	c, size := z.at(text, i)
	i += size
	if next, size := z.at(text, i); c.code() == zeroWidthJoiner && base == Symbol && next.class() == Symbol {
		i += size
	}
	return i
}

// repeats passes the rest of a mark that is written twice or more, as …… is.
func (z *Normaliser) repeats(text string, i int, mark rune) int {
	if !strings.ContainsRune("…⋯—―─-.`'", mark) {
		return i
	}
	for c, size := z.at(text, i); c.code() == mark; c, size = z.at(text, i) {
		i += size
	}
	return i
}

// alphanumeric extends a unit over a number, a word in letters or a link.
func (z *Normaliser) alphanumeric(u *Unit, text string) {
	var last info
	var dotted bool
	i, length, digits := u.Start, 0, 0
	hash := uint32(2166136261) // FNV-1a
	for {
		c, size := z.at(text, i)
		switch class := c.class(); {
		case class == Digits:
			digits++
		case class == Letters:
			if u.Class == Digits {
				u.Class = Letters
			}
		case class == extender:
			i += size
			continue
		case u.Class != Digits && z.startsPath(text, i, dotted):
			u.Class, u.End = Link, z.linkEnd(text, i)
			u.Code, u.General = firstHash, firstHash
			return
		case !z.joins(last, text, i):
			u.End = i
			if length > 1 {
				u.Code = firstHash | rune(hash>>3)
			}
			if u.General = u.Code; u.Class == Digits {
				if u.General = firstNumber; digits == length && digits <= maxDigits {
					u.General += rune(digits)
				}
			}
			return
		case c.code() == '@':
			u.Class = Link
		case c.code() == '.':
			dotted = true
		}
		hash = (hash ^ uint32(c.code())) * 16777619
		i, length, last = i+size, length+1, c
	}
}

// joins reports whether the sign at text[i:] continues a word or number whose
// last character is given, as in 3.5, 1,000, 12:30, 50%, e-mail, AT&T and C++.
func (z *Normaliser) joins(last info, text string, i int) bool {
	c, size := z.at(text, i)
	next, _ := z.at(text, i+size)
	figures := last.class() == Digits && next.class() == Digits
	inner := next.class() == Digits || next.class() == Letters
	switch c.code() {
	case '.', '-', '\'', '’', '&', '@':
		return inner
	case '_':
		return true
	case '+':
		return last.class() != Digits || strings.IndexByte(text[i:min(i+maxLocalPart, len(text))], '@') > 0
	case '#':
		return last.class() == Letters && !inner
	case ':', '/', '‧', '·':
		return figures
	case ',':
		return figures && size == 1 && z.countDigits(text, i+size) == 3
	case '%', '‰':
		return last.class() == Digits
	}
	return false
}

// maxLocalPart is the most bytes that stand before the @ of an address.
const maxLocalPart = 64

func (z *Normaliser) countDigits(text string, i int) (n int) {
	for c, size := z.at(text, i); c.class() == Digits; c, size = z.at(text, i) {
		i, n = i+size, n+1
	}
	return n
}

// startsPath reports whether text[i:] is the :// after a scheme, or the path,
// port or query after a host name.
func (z *Normaliser) startsPath(text string, i int, dotted bool) bool {
	first, size := z.at(text, i)
	if code := first.code(); code != ':' && code != '/' && code != '?' {
		return false
	}
	second, more := z.at(text, i+size)
	switch first.code() {
	case '/':
		return dotted
	case '?':
		return dotted && size == 1 && more == 1 && second.class() == Letters
	}
	third, _ := z.at(text, i+size+more)
	return second.code() == '/' && third.code() == '/' || dotted && size == 1 && second.class() == Digits
}

// linkEnd returns the end of the URL whose path starts at text[i:]. Punctuation
// after the URL is left out, and so is a bracket that it did not open.
func (z *Normaliser) linkEnd(text string, i int) int {
	_, width := z.at(text, i) // more than 1 in a URL that is written in full width
	end, depth := i, 0
	for {
		c, size := z.at(text, i)
		r := c.code()
		if r <= ' ' || r > '~' || strings.ContainsRune("\"<>`", r) || size > width || size > 1 && strings.ContainsRune(",;!(", r) {
			return end
		}
		switch r {
		case '(', '[':
			depth++
		case ')', ']':
			if depth--; depth < 0 {
				return end
			}
		}
		if i += size; !strings.ContainsRune(".,;:!?'([", r) {
			end = i
		}
	}
}
