package tokens

import (
	"strings"
	"unicode/utf8"
)

// Words appends the tokens of a sentence. They are pieces of it, in order, with only white space and
// invisible characters between them. A run of Chinese, Japanese or Thai letters is left as one token.
func (r *Rules) Words(dst []string, sentence string) []string {
	// Where words have syllables, the last one so far is sentence[wordStart:wordEnd].
	wordStart, wordEnd := 0, -1
	for i := 0; i < len(sentence); {
		if sentence[i] == ' ' {
			i++
			continue
		}
		end := i
		for end < len(sentence) && isASCIILetter(sentence[end]) {
			end++
		}
		if end == i {
			if c, size := classAt(sentence, i); c.isBlank() {
				i += size
				continue
			}
		}
		if r.wholeStarts[sentence[i]] {
			if own := r.userWordEnd(sentence, i); own > i {
				dst = append(dst, sentence[i:own])
				i = own
				continue
			}
		}
		switch {
		case end == len(sentence), sentence[end] == ' ', end > i && sentence[end] == ',':
		case isLoneMark(sentence, i):
			end++
		default:
			end = r.tokenEnd(sentence, i)
		}
		switch {
		case !r.syllables && r.mayHaveParts(sentence[i:end]):
			dst = r.appendParts(dst, sentence, i, end)
		case r.syllables && wordEnd >= 0 && wordEnd+1 == i && r.continuesWord(sentence, wordStart, i, end):
			dst[len(dst)-1], wordEnd = sentence[wordStart:end], end
		default:
			dst = append(dst, sentence[i:end])
			wordStart, wordEnd = i, end
		}
		i = end
	}
	return dst
}

func isASCIILetter(b byte) bool { return (b|0x20)-'a' < 26 }

// isLoneMark is a quick test for the commonest marks, where they are surely tokens.
func isLoneMark(text string, i int) bool {
	return (text[i] == ',' || text[i] == '.' || text[i] == ')') && (i+1 == len(text) || text[i+1] == ' ')
}

// userWordEnd returns the end of the longest of the user's words that starts at start, or start.
func (r *Rules) userWordEnd(text string, start int) int {
	for end := min(start+r.longestWhole, len(text)); end > start; end-- {
		if r.whole.Find(text[start:end]) >= 0 && !isWithinWord(text, end) {
			return end
		}
	}
	return start
}

func isWithinWord(text string, i int) bool {
	before, _ := classBefore(text, i)
	after, _ := classAt(text, i)
	return before.inWord() && after.inWord() || after == extender
}

// tokenEnd returns the end of the token that starts at start, with any clitics.
func (r *Rules) tokenEnd(text string, start int) int {
	char, size := runeAt(text, start)
	next := start + size
	switch c := classOf(char); {
	case c.inWord():
		return r.wordEnd(text, start)
	case c == unspaced:
		return unspacedEnd(text, next)
	case c == emoji:
		return emojiEnd(text, start)
	}
	if end := emoticonEnd(text, start); end > start {
		return end
	}
	if startsWord(text, next) && r.leadsWord(text, start, next) {
		return r.wordEnd(text, next)
	}
	return marksEnd(text, start)
}

// leadsWord reports whether the mark text[at:next] is part of the word after it, as in 's, #tag and .5.
func (r *Rules) leadsWord(text string, at, next int) bool {
	before, _ := classBefore(text, at)
	switch mark, _ := runeAt(text, at); {
	case mark == '@', mark == '#' && !isDigitAt(text, next):
		return !before.inWord()
	case mark == '.':
		return before == space && isDigitAt(text, next)
	default:
		return mayJoin(mark) && !r.cutsAtMark(cutAfterLeadingMark, text, at, next)
	}
}

// mayJoin reports whether a mark is ever part of a word.
func mayJoin(mark rune) bool {
	switch normal(mark) {
	case '-', '\'', '/', ':', '&', '_', '+', '*', '"', '%', '$', '–', '~', '·', '`', '׳', '״', '־', '²', '³', '°':
		return true
	}
	return false
}

// wordEnd returns the end of the word, number or link that starts at start.
func (r *Rules) wordEnd(text string, start int) int {
	for i := start; ; {
		at := r.lettersEnd(text, i)
		mark, size := runeAt(text, at)
		if classOf(mark) > punctuation {
			return at
		}
		next := at + size
		inner := startsWord(text, next)
		if i == start && (inner || mark == ':' || classOf(mark).inWord()) {
			if end := linkEnd(text, start); end > at {
				return end
			}
		}
		switch {
		case inner && isNumberMark(text, at, next):
		case mark == '.' && !inner:
			if r.keepsStop(text, at) {
				return next
			}
			return at
		case mark == '.':
			if r.abbreviationRunsOn(text, at) {
				return next
			}
			if r.sentenceRunsOn(text, at) {
				return at
			}
		case !inner && (mark == '+' || mark == '#'):
			return languageNameEnd(text, start, at)
		case !mayJoin(mark), !inner && strings.HasPrefix(text[next:], text[at:next]), r.cutsAtMark(cutBeforeMark, text, at, next):
			return at
		case !inner, r.cutsAtMark(cutAfterMark, text, at, next):
			return next
		}
		i = next
	}
}

// languageNameEnd takes the signs of C++ and C# into the letter before them.
func languageNameEnd(text string, start, end int) int {
	switch {
	case end-start > 1 || !isASCIILetter(text[start]):
		return end
	case strings.HasPrefix(text[end:], "++"):
		return end + 2
	}
	return end + 1
}

// lettersEnd passes letters and digits, as far as a place where the two are to be parted (10|km).
func (r *Rules) lettersEnd(text string, i int) int {
	start := i
	last, _ := classAt(text, i)
	for {
		for last != digit && i < len(text) && isASCIILetter(text[i]) {
			i++
		}
		c, size := classAt(text, i)
		switch {
		case c.inWord():
			if (c == digit) != (last == digit) && r.cutsAtDigit(text, start, i) {
				return i
			}
			last = c
		case c == extender, c == invisible && startsWord(text, i+size):
		default:
			return i
		}
		i += size
	}
}

// cutsAtDigit decides between a digit and a letter. A word that mixes them further, such as a code, stays whole.
func (r *Rules) cutsAtDigit(text string, start, i int) bool {
	if i-start > reach {
		return false
	}
	left, right := text[start:i], pieceAfter(text, i)
	if isMixed(left) || isMixed(right) {
		return false
	}
	letters := left
	if isDigitAt(left, 0) {
		letters = right
	}
	form := mix(shape(left), shape(right))
	return r.cuts(cutAtDigit, i, unlikely, form, mix(form, length(letters)), mix(shape(left), fold(letters)))
}

func isMixed(piece string) bool {
	digits := isDigitAt(piece, 0)
	return strings.ContainsFunc(piece, func(c rune) bool { return (classOf(c) == digit) != digits })
}

// isNumberMark reports whether text[at:next] is the mark within 3.5, 1,000 or 12:30.
func isNumberMark(text string, at, next int) bool {
	before, _ := classBefore(text, at)
	return before == digit && isDigitAt(text, next) && strings.Contains(".,:٫٬", text[at:next])
}

// cutsAtMark decides on one side of the mark text[at:next], which touches a word.
func (r *Rules) cutsAtMark(side question, text string, at, next int) bool {
	char, _ := runeAt(text, at)
	char = normal(char)
	left, right := pieceBefore(text, at), pieceAfter(text, next)
	joins := side != cutAfterLeadingMark && left != "" && right != "" && strings.ContainsRune("-'&_·׳״", char)
	place := at
	if side != cutBeforeMark {
		place = next
	}
	// Each clue is tied to the mark, and to the sides on which it has a word.
	mark := mix(uint64(char), min(length(left), 1)<<1|min(length(right), 1))
	outerLeft, _ := utf8.DecodeLastRuneInString(text[:at-len(left)])
	outerRight, _ := runeAt(text, next+len(right))
	chain := mix(mark, mix(sameMark(outerLeft, char), sameMark(outerRight, char)))
	form := mix(shape(left), shape(right))
	before, after := foldNumber(left), foldNumber(right)
	return r.cuts(side, place, guess(!joins), mark, mix(mark, form), mix(chain, form), mix(mark, before), mix(mark, after),
		mix(mix(chain, before), after), mix(mix(mark, length(left)), form), mix(mix(mark, length(right)), form),
		mix(mix(mark, foldNumber(lastChars(left, 2))), length(right)), mix(mix(mark, before), shape(right)),
		mix(chain, before), mix(chain, after), mix(mix(mark, after), shape(right)))
}

func sameMark(a, b rune) uint64 {
	if normal(a) == b {
		return 1
	}
	return 0
}

// foldNumber is fold, except that numbers of one length are alike.
func foldNumber(piece string) uint64 {
	if isDigitAt(piece, 0) && !isMixed(piece) {
		return length(piece)
	}
	return fold(piece)
}

// mayHaveParts is a quick test that most words without a clitic fail.
func (r *Rules) mayHaveParts(word string) bool {
	return len(word) > 1 && (r.outlines.has(outline(word)) || r.mayHaveClitic(word))
}

func (r *Rules) mayHaveClitic(word string) bool {
	return r.prefixes.has(word[0], word[1]) || r.suffixes.has(word[len(word)-2], word[len(word)-1])
}

// appendParts appends the word text[start:end], cut into its clitics if it has any.
func (r *Rules) appendParts(dst []string, text string, start, end int) []string {
	word := text[start:end]
	if id := r.contractions.Find(word); id >= 0 {
		for _, size := range r.parts[id] {
			dst, word = append(dst, word[:size]), word[size:]
		}
		return dst
	}
	if !r.mayHaveClitic(word) || len(word) > reach || strings.ContainsAny(word, "./@#") {
		return append(dst, word)
	}
	from := start
	for offset, char := range word {
		if i := start + offset; offset > 0 && classOf(char).isLetter() && r.cutsAtClitic(text, start, from, i, end) {
			dst = append(dst, text[from:i])
			from = i
		}
	}
	return append(dst, text[from:end])
}

// maxClitic is the most bytes of a prefix, or of all the suffixes of a word.
const maxClitic = 8

// cutsAtClitic decides at i in the word text[start:end], whose last cut was at from.
func (r *Rules) cutsAtClitic(text string, start, from, i, end int) bool {
	left, right := text[from:i], text[i:end]
	var clitic, host, edge string
	var side property
	switch {
	case len(left) <= maxClitic && r.prefixes.has(text[from], text[from+1]) && r.lookUp(left)&prefix != 0:
		clitic, host, side, edge = left, right, prefix, firstChars(right, 3)
	case len(right) <= maxClitic && r.lookUp(right)&suffix != 0:
		clitic, host, side, edge = right, left, suffix, lastChars(left, 3)
	default:
		return false
	}
	near, nearer, far := firstChars(edge, 2), firstChars(edge, 1), lastChars(host, 2)
	if side == suffix {
		near, nearer, far = lastChars(edge, 2), lastChars(edge, 1), firstChars(host, 2)
	}
	const known = common | stem
	kind := mix(fold(clitic), uint64(side))
	knowledge := mix(uint64(r.lookUp(host)&known), uint64(r.lookUp(text[from:end])&known))
	return r.cuts(cutAtClitic, i, unlikely, kind, mix(uint64(side), knowledge), mix(kind, knowledge), mix(knowledge, length(host)),
		mix(kind, fold(host)), mix(kind, fold(edge)), mix(kind, fold(near)), mix(kind, fold(nearer)), mix(kind, fold(far)),
		mix(kind, length(host)), mix(kind, fold(text[start:from])), mix(kind, shape(text[start:end])),
		mix(mix(kind, length(host)), fold(nearer)), mix(uint64(side), fold(host)))
}

// continuesWord decides whether the syllable text[i:end] belongs to the word that starts at start and ends just before it.
func (r *Rules) continuesWord(text string, start, i, end int) bool {
	left, right := pieceBefore(text, i-1), text[i:end]
	if text[i-1] != ' ' || left == "" || !startsWord(right, 0) || end-start > reach {
		return false
	}
	const known = stem | collocation
	pairStart := i - 1 - len(left)
	var ahead property
	if strings.HasPrefix(text[end:], " ") {
		ahead = r.lookUp(text[i:end+1+len(pieceAfter(text, end+1))]) & known
	}
	pair, grown := r.lookUp(text[pairStart:end])&known, r.lookUp(text[start:end])&stem
	syllables := uint64(strings.Count(text[start:i], " "))
	knowledge := mix(mix(uint64(pair), uint64(grown)), syllables)
	form := mix(mix(shape(left), shape(right)), uint64(min(start, 1)))
	return !r.cuts(cutAtSpace, i, likely, knowledge, mix(knowledge, uint64(ahead)), mix(form, syllables), mix(form, knowledge),
		fold(left), fold(right), fold(text[pairStart:end]), mix(fold(left), shape(right)), mix(fold(left), uint64(pair)),
		mix(fold(right), uint64(pair)), mix(form, mix(uint64(r.lookUp(left)&common), uint64(r.lookUp(right)&common))))
}
