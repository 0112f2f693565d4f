package tokens

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// stopKind says what a full stop stands after.
type stopKind uint64

const (
	afterWord stopKind = iota
	afterTitle
	afterAbbreviation
	afterInitial
	afterOrdinal
)

// dottedBefore returns the word that ends at i, with the stops within it: U.S of U.S.
func dottedBefore(text string, i int) string {
	start := i - len(pieceBefore(text, i))
	for start < i && start > 1 && i-start < reach && text[start-1] == '.' {
		piece := pieceBefore(text, start-1)
		if piece == "" {
			break
		}
		start -= 1 + len(piece)
	}
	return text[start:i]
}

// kindOfStop judges the stop at text[at].
func (r *Rules) kindOfStop(text string, at int) stopKind {
	word := dottedBefore(text, at)
	known := r.lookUp(word)
	first, size := runeAt(word, 0)
	outer, _ := utf8.DecodeLastRuneInString(text[:at-len(word)])
	switch c := classOf(first); {
	case word == "", normal(outer) == '\'' && size == len(word):
		return afterWord
	case known&title != 0:
		return afterTitle
	case known&numbering != 0 && isDigitAt(text, skipBlanks(text[:min(at+reach, len(text))], at+1)):
		return afterTitle
	case size == len(word) && (c == upper || unicode.In(first, unicode.Arabic, unicode.Hebrew) && c == caseless):
		return afterInitial
	case known&abbreviation != 0, isDotted(word):
		return afterAbbreviation
	case r.ordinals && c == digit && isDigitAt(word, len(word)-1) && len(pieceBefore(text, at)) <= 2:
		return afterOrdinal
	}
	return afterWord
}

// isDotted reports whether a word is letters with stops between them, one or two at a time, as in U.S and Ph.D.
func isDotted(word string) bool {
	for piece := range strings.SplitSeq(word, ".") {
		last, _ := classBefore(piece, len(piece))
		if len(piece) == len(word) || last == digit || length(strings.TrimLeft(piece, "0123456789")) > 2 {
			return false
		}
	}
	return true
}

// keepsStop reports whether the stop at sentence[at], which no letter follows, belongs to the word before it.
func (r *Rules) keepsStop(sentence string, at int) bool {
	if r.splitsStops || strings.HasPrefix(sentence[at:], "...") {
		return false
	}
	isLast := closersEnd(sentence, at+1, true) == len(sentence)
	switch r.kindOfStop(sentence, at) {
	case afterWord:
		return !isLast && (isItemNumber(sentence[:at]) || r.seemsShortened(sentence, at))
	case afterInitial, afterOrdinal:
		return !isLast
	}
	return true
}

// seemsShortened reports whether the stop at sentence[at] follows a short, unknown word, and precedes no capital.
func (r *Rules) seemsShortened(sentence string, at int) bool {
	word := pieceBefore(sentence, at)
	first, _ := classAt(word, 0)
	next, _ := runeAt(sentence, skipBlanks(sentence, at+1))
	goesOn := next == ',' || classOf(next) == lower || classOf(next) == digit
	return goesOn && first <= upper && length(word) <= 4 && r.lookUp(word)&common == 0
}

// isItemNumber reports whether text is the number of a list's item or of a section, as 2 or 3.1 is.
func isItemNumber(text string) bool {
	return len(text) <= 8 && isDigitAt(text, 0) && strings.Trim(text, "0123456789.") == "" && len(pieceAfter(text, 0)) <= 2
}

// abbreviationRunsOn reports whether the stop at text[at] ends an abbreviation that lacks its space, as in Dr.Lane and No.5.
func (r *Rules) abbreviationRunsOn(text string, at int) bool {
	right := pieceAfter(text, at+1)
	switch kind := r.kindOfStop(text, at); kind {
	case afterWord, afterOrdinal:
		return false
	default:
		return isCapitalised(right) && length(right) > 2 || kind == afterTitle && isDigitAt(right, 0)
	}
}

// isCapitalised reports whether a word starts with a capital and goes on without one.
func isCapitalised(word string) bool {
	first, size := classAt(word, 0)
	second, _ := classAt(word, size)
	return first == upper && second != upper && second != digit
}

// sentenceRunsOn reports whether the stop at text[at] ends a sentence that lacks its space, as in "it was late.we left".
// The two words must stand alone, which those of a link or of a program's code seldom do.
func (r *Rules) sentenceRunsOn(text string, at int) bool {
	left, right := pieceBefore(text, at), pieceAfter(text, at+1)
	before, _ := classBefore(text, at-len(left))
	after, _ := runeAt(text, at+1+len(right))
	standAlone := before == space && (classOf(after) == space || after == ',' || normal(after) == '\'')
	if !standAlone || length(left) < 2 || r.kindOfStop(text, at) != afterWord || linkEnd(text, at-len(left)) > at {
		return false
	}
	if last, _ := utf8.DecodeLastRuneInString(left); last == '다' || last == '요' { // the endings of Korean verbs
		return true
	}
	if isCapitalised(right) {
		return r.lookUp(right)&(opener|frequentOpener) != 0
	}
	return r.lookUp(left)&common != 0 && r.lookUp(right)&frequentOpener != 0
}
