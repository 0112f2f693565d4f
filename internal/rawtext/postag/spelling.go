package postag

import (
	"unicode"
	"unicode/utf8"
	"unsafe"
)

// speller works out the columns of single words, in buffers of its own.
type speller struct {
	*lexicon
	normalForm, shapeForm []byte
}

// pennMarks holds the marks that the Penn Treebank spells in its own way.
var pennMarks = map[string]string{
	"-LRB-": "(", "-RRB-": ")", "-LSB-": "[", "-RSB-": "]", "-LCB-": "{", "-RCB-": "}", "``": "“", "''": "”",
}

// typed returns a word as people type it.
func typed(word string) string {
	if len(word) > 1 && (word[0] == '-' || word[0] == word[1] && word[0] < 'a') && pennMarks[word] != "" {
		return pennMarks[word]
	}
	return word
}

// plain maps the characters that differ only in looks to one of them, and every digit to 0.
func plain(r rune) rune {
	switch {
	case '0' <= r && r <= '9':
		return '0'
	case r < utf8.RuneSelf:
		return r
	case r == '’' || r == 'ʼ' || r == '´':
		return '\''
	case r == '‐' || r == '‑':
		return '-'
	case '！' <= r && r <= '～':
		return plain(r - '！' + '!')
	case unicode.IsDigit(r):
		return '0'
	}
	return r
}

// normal returns a word in plain lower case, without soft hyphens and marks of direction.
// The next call overwrites it.
func (s *speller) normal(word string) string {
	b := s.normalForm[:0]
	for _, r := range typed(word) {
		if r != '\u00ad' && r != '\u200e' && r != '\u200f' {
			b = utf8.AppendRune(b, unicode.ToLower(plain(r)))
		}
	}
	s.normalForm = b
	return unsafe.String(unsafe.SliceData(b), len(b))
}

// shape writes each run of capitals as A, or AA if it is longer, of small letters as a, of letters
// without case as x and of emoji as ☺, and stops at five: "Mid-1990s" is Aa-0a. Other marks
// are written as the ASCII of their kind. The next call overwrites it.
func (s *speller) shape(word string) string {
	const maxRuns = 5
	b, last, runs := s.shapeForm[:0], rune(-1), 0
	for _, r := range typed(word) {
		r = shapeOf(plain(r))
		if r == last && (r != 'A' || len(b) > 1) {
			continue
		}
		runs++
		if runs > maxRuns {
			break
		}
		b, last = utf8.AppendRune(b, r), r
	}
	s.shapeForm = b
	return unsafe.String(unsafe.SliceData(b), len(b))
}

func shapeOf(r rune) rune {
	switch {
	case unicode.IsLower(r):
		return 'a'
	case unicode.IsUpper(r):
		return 'A'
	case r < utf8.RuneSelf:
		return r
	case isEmoji(r):
		return '☺'
	case unicode.IsLetter(r), unicode.IsMark(r):
		return 'x'
	case unicode.In(r, unicode.Pi, unicode.Pf), r == '„':
		return '"'
	case unicode.Is(unicode.Pd, r):
		return '-'
	case unicode.IsPunct(r):
		return ','
	case unicode.Is(unicode.Sc, r):
		return '$'
	}
	return r
}

func isEmoji(r rune) bool {
	return r >= 0x2600 && r < 0x2800 || r >= 0x1F000 && r < 0x1FB00 || r == 0xFE0F
}

// The cases of a word, by its first character.
const (
	small = iota
	capital
	caseless
	cases
)

func caseOf(word string) int32 {
	switch first, _ := utf8.DecodeRuneInString(word); {
	case unicode.IsLower(first):
		return small
	case unicode.IsUpper(first):
		return capital
	}
	return caseless
}

// affix returns a word's first n characters, or its last -n. It is empty if the word has fewer.
func affix(word string, n int) string {
	rest := word
	for range max(n, -n) {
		var size int
		switch {
		case rest == "":
			return ""
		case n > 0:
			_, size = utf8.DecodeRuneInString(rest)
			rest = rest[size:]
		default:
			_, size = utf8.DecodeLastRuneInString(rest)
			rest = rest[:len(rest)-size]
		}
	}
	if n > 0 {
		return word[:len(word)-len(rest)]
	}
	return word[len(rest):]
}
