package tokens

import (
	"math/bits"
	"strings"
	"unicode/utf8"
)

// maxSentence is the most bytes of a sentence, and so the most tokens. It is far below corpus.MaxTokens.
const maxSentence = 8 << 10

const (
	// Spaced stops need a space after them to end a sentence. Firm ones do not.
	spacedStops = ".!?…"
	firmStops   = "。！？｡।॥؟۔"
	closers     = ")]}»”’›」』）》〉】〕］｝"
)

// notable marks the first bytes of the characters that may end a sentence, and of the straight quotation mark.
var notable, notableWithSpace = firstBytes(notableChars), firstBytes(notableChars + " ")

const notableChars = spacedStops + firmStops + "\n\r\f\u2029\":;😀"

func firstBytes(chars string) (table [256]bool) {
	for i := range chars {
		table[chars[i]] = true
	}
	return table
}

// Sentences appends the sentences of text. They are pieces of it, in order, with only white space and invisible
// characters between them. An empty line always ends one, and any line end does if linesEnd is set.
func (r *Rules) Sentences(dst []string, text string, linesEnd bool) []string {
	s := splitter{Rules: r, text: text, linesEnd: linesEnd}
	for s.start = skipBlanks(text, 0); s.start < len(text); {
		end := s.sentenceEnd()
		dst = append(dst, trimBlanks(text[s.start:end]))
		s.start = skipBlanks(text, end)
		if strings.Contains(text[end:s.start], "\n") {
			s.quoted = false
		}
	}
	return dst
}

// splitter is the state of one call of Sentences.
type splitter struct {
	*Rules
	text     string
	linesEnd bool
	// start is that of the current sentence.
	start int
	// quoted says that a straight quotation mark is open.
	quoted bool
}

func (s *splitter) sentenceEnd() int {
	window := s.text[:min(s.start+maxSentence, len(s.text))]
	for i := s.nextNotable(window, s.start); i < len(window); i = s.nextNotable(window, i) {
		next, ends := s.step(i)
		if ends && next <= len(window) {
			return next
		}
		i = next
	}
	if len(window) == len(s.text) {
		return len(window)
	}
	return s.forcedEnd(len(window))
}

// nextNotable passes the bytes that cannot end a sentence.
func (s *splitter) nextNotable(text string, i int) int {
	table := &notable
	if s.spacesEnd {
		table = &notableWithSpace
	}
	for i < len(text) && !table[text[i]] {
		i++
	}
	return i
}

// forcedEnd cuts a sentence that is too long at a comma or space in its second half, or else between two characters.
func (s *splitter) forcedEnd(limit int) int {
	half := limit - maxSentence/2
	for _, pause := range []string{"\n", "; ", ", ", "，", " "} {
		if i := strings.LastIndex(s.text[half:limit], pause); i >= 0 {
			return half + i + len(pause)
		}
	}
	for end := limit; end > limit-utf8.UTFMax; end-- {
		if utf8.RuneStart(s.text[end]) {
			return end
		}
	}
	return limit
}

// step passes what starts at i, and reports whether the sentence ends with it.
func (s *splitter) step(i int) (next int, ends bool) {
	char, size := runeAt(s.text, i)
	switch char {
	case '\f', '\u2029':
		return i + size, true
	case '\n', '\r', '\u2028':
		return s.lineEnd(i)
	case '"':
		s.quoted = !s.quoted
	case ' ':
		return i + 1, s.endsAtSpace(i)
	case '.', '!', '?', '…', '。', '！', '？', '｡', '।', '॥', '؟', '۔':
		return s.stop(i)
	default:
		if end := faceEnd(s.text, i); end > i {
			word := pieceAfter(s.text, s.nextStart(end))
			return end, i > s.start && isCapitalised(word) && s.lookUp(word)&frequentOpener != 0
		}
	}
	return i + size, false
}

// faceEnd returns the end of the emoji or emoticon at i, or i.
func faceEnd(text string, i int) int {
	switch c, _ := classAt(text, i); c {
	case emoji:
		return emojiEnd(text[:min(i+2*reach, len(text))], i)
	case punctuation:
		return emoticonEnd(text, i)
	}
	return i
}

// closersEnd passes closing brackets and quotation marks. A straight double one closes only if quoted is set.
func closersEnd(text string, i int, quoted bool) int {
	for limit := i + reach; i < limit; {
		char, size := runeAt(text, i)
		after, _ := classAt(text, i+size)
		switch {
		case char == '"' && quoted:
			quoted = false
		case strings.ContainsRune(closers, char):
		case strings.HasPrefix(text[i:], "''") && !startsWord(text, i+2):
			size = 2
		case strings.ContainsRune(`"'“‘«`, char) && after == space:
		default:
			return i
		}
		i += size
	}
	return i
}

// stopsEnd passes a run of stops with the marks that close it, and reports whether one of them is firm.
func (s *splitter) stopsEnd(at int) (end int, firm bool) {
	for end = at; end-at < maxSentence; {
		char, size := runeAt(s.text, end)
		isFirm := size > 1 && strings.ContainsRune(firmStops, char)
		switch {
		case isFirm, strings.ContainsRune(spacedStops, char):
			end, firm = closersEnd(s.text, end+size, s.quoted), firm || isFirm
		case strings.HasPrefix(s.text[end:], " . "):
			end += 2
		case classOf(char) == space && s.closesAfterSpace(end+size):
			end += size + len("»")
		default:
			return end, firm
		}
	}
	return end, firm
}

// closesAfterSpace reports whether text[i:] is a closing guillemet, which French sets apart.
func (s *splitter) closesAfterSpace(i int) bool {
	return strings.HasPrefix(s.text[i:], "»") && !startsWord(s.text, i+len("»"))
}

// nextStart returns where the next word starts, after any spaces and opening marks.
func (s *splitter) nextStart(i int) int {
	for limit := i + reach; i < min(limit, len(s.text)); {
		char, size := runeAt(s.text, i)
		switch c := classOf(char); {
		case c.isBlank(), c == punctuation && strings.ContainsRune("\"'`“‘„«»([¿¡-–—*", char):
			i += size
		case strings.HasPrefix(s.text[i:], ",,"):
			i += 2
		default:
			return i
		}
	}
	return i
}

// stop passes the run of stops at at, and reports whether it ends the sentence.
func (s *splitter) stop(at int) (end int, ends bool) {
	text := s.text
	if s.isPlainEnd(at) {
		return at + 1, true
	}
	end, firm := s.stopsEnd(at)
	if strings.Count(text[at:end], `"`)%2 == 1 {
		s.quoted = !s.quoted
	}
	before, _ := classBefore(text, at)
	after, size := classAt(text, end)
	switch {
	case at == s.start && !firm:
		return end, false
	case firm, text[at] != '.' && text[at] < utf8.RuneSelf && (before == unspaced || after == unspaced):
		return end, !continuesQuotation(text, end)
	case after == emoji:
	case !after.isBlank():
		return end, s.endsWithoutSpace(at, end)
	}
	if face := end + size; after == emoji || text[end:face] == " " && face < len(text) && faceEnd(text, face) > face {
		return s.facesEnd(end), text[at] != '.' || s.kindOfStop(text, at) == afterWord
	}
	return end, s.endsBeforeSpace(at, end)
}

// isPlainEnd is a quick test for the commonest end: a full stop after an ordinary word, before a capital or nothing.
func (s *splitter) isPlainEnd(at int) bool {
	rest := s.text[at:]
	beforeCapital := len(rest) > 2 && rest[:2] == ". " && 'A' <= rest[2] && rest[2] <= 'Z'
	return rest == "." || beforeCapital && at > s.start && isASCIILetter(s.text[at-1]) && s.kindOfStop(s.text, at) == afterWord
}

// facesEnd passes the emoji and emoticons after a stop, which belong to the sentence before them.
func (s *splitter) facesEnd(end int) int {
	for limit := end + maxSentence/2; end < limit; {
		i := end
		if strings.HasPrefix(s.text[i:], " ") {
			i++
		}
		if i == len(s.text) || faceEnd(s.text, i) == i {
			break
		}
		end = faceEnd(s.text, i)
	}
	return end
}

// continuesQuotation reports whether a sentence goes on after a stop that ends at end, as it does in 「はい。」と言った.
func continuesQuotation(text string, end int) bool {
	last, _ := utf8.DecodeLastRuneInString(text[:end])
	next, _ := runeAt(text, end)
	isClosed := strings.ContainsRune(closers, last)
	return strings.ContainsRune("，、,；", next) || isClosed && strings.ContainsRune("とっのをがはにで的", next)
}

// endsWithoutSpace decides on the stops text[at:end], which something follows at once.
func (s *splitter) endsWithoutSpace(at, end int) bool {
	text := s.text
	before, _ := classBefore(text, at)
	after, _ := classAt(text, end)
	switch {
	case text[at:end] == "." && before == unspaced:
		next, _ := runeAt(text, end)
		return after == unspaced && !isThai(next)
	case !after.isLetter():
		return false
	case text[at:end] == ".":
		return s.sentenceRunsOn(text, at)
	case text[at] == '.':
		return false
	}
	// A question mark before a word is common in a link.
	left, right := pieceBefore(text, at), pieceAfter(text, end)
	outer, _ := classBefore(text, at-len(left))
	return outer == space && text[at] < utf8.RuneSelf && s.lookUp(right)&(opener|frequentOpener) != 0
}

// endsBeforeSpace decides on the stops text[at:end], which a space follows.
func (s *splitter) endsBeforeSpace(at, end int) bool {
	text := s.text
	start := s.nextStart(end)
	first, _ := runeAt(text, start)
	next := classOf(first)
	stops := text[at:end]
	isFullStop := stops[0] == '.' && !strings.HasPrefix(stops, "..")
	kind := afterWord
	if isFullStop && !strings.ContainsAny(stops[1:], "!?.") {
		kind = s.kindOfStop(text, at)
	}
	right := pieceAfter(text, start)
	opens := next == upper && s.lookUp(right)&opener != 0 && !strings.HasPrefix(text[start+len(right):], ".")
	switch {
	case kind == afterTitle, first == ',', first == ';', isFullStop && isItemNumber(text[s.start:at]):
		return false
	case next == lower && !strings.ContainsAny(lastChars(stops, 1), spacedStops): // "Is it far?" she asked
		return false
	case kind == afterOrdinal, kind == afterInitial:
		return opens
	case kind == afterAbbreviation && (opens || next != upper):
		return opens
	case kind == afterWord && next == upper && stops == "." && text[at-1] != ' ':
		return true
	case s.userWordEnd(text, at-len(dottedBefore(text, at))) > at:
		return opens
	}
	left := dottedBefore(text, at)
	q, isEnd := endAtStop, next != lower && !strings.HasPrefix(stops, "..") && !strings.HasPrefix(stops, "…")
	if kind == afterAbbreviation {
		q, isEnd = endAtAbbreviation, false
	}
	own, _ := classAt(text, s.start)
	form := mix(fold(firstChars(stops, 3)), uint64(next))
	gap := fold(trimBlanks(text[end:start]))
	rough := mix(mix(fold(firstChars(stops, 1)), min(length(stops), 2)), uint64(next))
	return s.cuts(q, end, guess(isEnd), form, rough, mix(rough, gap), mix(rough, foldNumber(left)), mix(rough, foldNumber(right)),
		mix(rough, fold(lastChars(stops, 1))), mix(rough, uint64(own)), mix(rough, uint64(s.lookUp(right)&(opener|frequentOpener))),
		mix(mix(rough, uint64(s.lookUp(left)&common)), mix(shape(left), length(left))), mix(rough, uint64(bits.Len(uint(at-s.start)))),
		mix(rough, isBracketed(text[max(s.start, end-4*reach):end])))
}

// isBracketed is 1 if text leaves a round bracket open.
func isBracketed(text string) uint64 {
	if strings.LastIndexByte(text, '(') > strings.LastIndexByte(text, ')') {
		return 1
	}
	return 0
}

// endsAtSpace decides on a space before a letter of Thai.
func (s *splitter) endsAtSpace(at int) bool {
	left, right := s.text[s.start:at], s.text[at+1:]
	if next, _ := classAt(right, 0); next != unspaced {
		return false
	}
	last, _ := classBefore(left, len(left))
	near := left[max(0, len(left)-4*reach):]
	phrase := uint64(bits.Len(uint(len(near) - strings.LastIndexByte(near, ' '))))
	ahead := uint64(bits.Len(uint(1 + strings.IndexByte(right[:min(len(right), 4*reach)], ' '))))
	return s.cuts(endAtSpace, at, unlikely, uint64(last), uint64(bits.Len(uint(len(left)))), phrase, ahead,
		fold(lastChars(left, 1)), fold(lastChars(left, 2)), fold(lastChars(left, 3)), fold(lastChars(left, 4)), fold(lastChars(left, 6)),
		fold(firstChars(right, 2)), fold(firstChars(right, 3)), fold(firstChars(right, 4)), fold(firstChars(right, 6)))
}
