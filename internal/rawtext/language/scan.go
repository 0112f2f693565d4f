package language

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// script is a family of letters. Those before han have spaces between words, and may have several languages.
type script uint8

const (
	latin script = iota
	cyrillic
	arabic
	hebrew
	devanagari
	han
	kana
	hangul
	thai
	otherScript
	noScript
)

// letter is a character's script and lower-case form.
type letter struct {
	lower  rune
	script script
}

var letters = func() (table [0x500]letter) {
	for c := range table {
		table[c] = findLetter(rune(c))
	}
	return table
}()

func letterOf(c rune) letter {
	if int(c) < len(letters) {
		return letters[c]
	}
	return findLetter(c)
}

func findLetter(c rune) letter {
	switch {
	case 0x4E00 <= c && c <= 0x9FFF:
		return letter{c, han}
	case 0xAC00 <= c && c <= 0xD7A3:
		return letter{c, hangul}
	case !unicode.IsLetter(c) && !unicode.IsMark(c), 0x2B0 <= c && c < 0x300, 0xFE00 <= c && c <= 0xFFEF, 0x2000 <= c && c < 0x2C00:
		return letter{c, noScript}
	case c < 0x370, 0x1E00 <= c && c <= 0x1EFF:
		return letter{unicode.ToLower(c), latin}
	case 0x400 <= c && c < 0x530:
		return letter{unicode.ToLower(c), cyrillic}
	case 0x590 <= c && c < 0x600:
		return letter{c, hebrew}
	case 0x600 <= c && c < 0x780:
		return letter{c, arabic}
	case 0x900 <= c && c < 0x980:
		return letter{c, devanagari}
	case 0xE00 <= c && c < 0xE80:
		return letter{c, thai}
	case 0x3040 <= c && c < 0x3100:
		return letter{c, kana}
	case unicode.Is(unicode.Han, c):
		return letter{c, han}
	}
	return letter{c, otherScript}
}

// isOptional reports whether a character is a vowel sign of Hebrew or Arabic, which most text leaves out.
func isOptional(c rune) bool {
	return 0x591 <= c && c <= 0x5C7 || 0x64B <= c && c <= 0x652 || c == 0x640
}

// word is a run of letters of one script.
type word struct {
	text string
	// hash is that of the lower-case form, and length counts its letters.
	hash        uint64
	length      uint16
	script      script
	capitalised bool
}

const wordSeed, gramSeed = 14695981039346656037, 1

func extend(hash uint64, c rune) uint64 { return (hash ^ uint64(c)) * 1099511628211 }

// nextWord returns the first word of text, which is empty if there is none, and the text after it.
// It passes over the words of links, addresses, tags and code.
func nextWord(text string) (w word, rest string) {
	for start := 0; start < len(text); {
		if b := text[start]; b < utf8.RuneSelf && letters[b].script == noScript {
			start++
			continue
		}
		first, size := utf8.DecodeRuneInString(text[start:])
		if letterOf(first).script == noScript {
			start += size
			continue
		}
		w = wordAt(text[start:], first)
		end := start + len(w.text)
		if w.script != latin || !isCode(text, start, end) {
			return w, text[end:]
		}
		for start = end; start < len(text) && ' ' < text[start] && text[start] < utf8.RuneSelf; {
			start++
		}
	}
	return word{}, ""
}

func wordAt(text string, first rune) word {
	w := word{text: text, hash: wordSeed, script: letterOf(first).script, capitalised: letterOf(first).lower != first}
	for i, c := range text {
		l := letterOf(c)
		if l.script != w.script {
			w.text = text[:i]
			break
		}
		if !isOptional(c) {
			w.hash = extend(w.hash, l.lower)
			w.length++
		}
	}
	return w
}

// isCode reports whether the letters text[start:end] touch a digit, or a sign that is not found in prose.
func isCode(text string, start, end int) bool {
	if start > 0 && strings.IndexByte("@#_=/\\<&0123456789", text[start-1]) >= 0 {
		return true
	}
	if end == len(text) || text[end] == ' ' {
		return false
	}
	isInner := end+1 < len(text) && ('a' <= text[end+1] && text[end+1] <= 'z' || text[end+1] == '/')
	return strings.IndexByte("@_=\\0123456789", text[end]) >= 0 && (text[end] > '9' || start == 0 || text[start-1] < utf8.RuneSelf) ||
		isInner && (text[end] == '.' || text[end] == ':')
}

// grams appends the hash of every three letters in a row of a word, which has a space at each end.
func (w *word) grams(dst []uint64) []uint64 {
	before, last := rune(0), ' '
	for _, c := range w.text {
		if isOptional(c) {
			continue
		}
		if len(dst) == cap(dst)-1 {
			return dst
		}
		c = letterOf(c).lower
		if before != 0 {
			dst = append(dst, gramHash(before, last, c))
		}
		before, last = last, c
	}
	return append(dst, gramHash(before, last, ' '))
}

// maxGrams is the capacity that grams wants. It leaves out the rest of a longer word.
const maxGrams = 24

func gramHash(a, b, c rune) uint64 { return extend(extend(extend(gramSeed, a), b), c) }

// letterHash is the key of a single letter.
func letterHash(c rune) uint64 { return gramHash(1, 1, c) }
