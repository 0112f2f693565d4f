package tokens

import (
	"slices"
	"strings"
	"unicode/utf8"
)

// headSize is how many bytes LinesEnd reads.
const headSize = 4 << 10

// LinesEnd tells from the start of a document whether a single line end ends a sentence.
// It does not in hard-wrapped text, where most lines are full and break off within a sentence.
func LinesEnd(head string) bool {
	head = head[:min(len(head), headSize)]
	if !strings.Contains(strings.TrimSpace(head), "\n") {
		return true
	}
	var room [128]int
	widths := room[:0]
	for line := range strings.Lines(head) {
		if line = trimBlanks(line); line != "" && len(widths) < len(room) {
			widths = append(widths, width(line))
		}
	}
	if len(widths) == 0 {
		return true
	}
	slices.Sort(widths)
	margin := widths[len(widths)*4/5]
	const narrowest, widest = 16, 160
	if margin < narrowest || margin > widest {
		return true
	}
	wrapped, ended, last := 0, 0, ""
	for line := range strings.Lines(head) {
		line = trimBlanks(line)
		first, _ := classAt(line, 0)
		switch {
		case last == "" || line == "":
		case endsInStop(last), startsItem(line), 5*(width(last)+1+width(pieceAfter(line, 0))) < 4*margin:
			ended++
		case first == lower, first != upper && margin >= 2*narrowest:
			wrapped++
		}
		last = line
	}
	return wrapped == 0 || wrapped < ended
}

// width counts a line's columns.
func width(line string) (columns int) {
	for _, c := range line {
		columns++
		if c >= 0x3000 {
			columns++
		}
	}
	return columns
}

func endsInStop(line string) bool {
	last, _ := utf8.DecodeLastRuneInString(strings.TrimRight(line, closers+`"'“`))
	return strings.ContainsRune(spacedStops+firmStops+":", last)
}

// startsItem reports whether a line starts with a bullet or an item's number.
func startsItem(line string) bool {
	label, _, found := strings.Cut(line[:min(len(line), reach)], " ")
	if !found || label == "" {
		return false
	}
	number := strings.TrimRight(label, ".)")
	return number != label && isItemNumber(number) || length(label) == 1 && strings.Contains("-*•◦▪‣·#", label)
}

// lineEnd passes the white space at a line's end, and reports whether the sentence ends there.
func (s *splitter) lineEnd(at int) (next int, ends bool) {
	if s.linesEnd {
		return at, true
	}
	next = skipBlanks(s.text, at)
	gap := s.text[at:next]
	if max(strings.Count(gap, "\n"), strings.Count(gap, "\r")) > 1 || strings.ContainsAny(gap, "\f\u2029") {
		return at, true
	}
	sofar := trimBlanks(s.text[s.start:at])
	following, _, _ := strings.Cut(s.text[next:min(next+4*reach, len(s.text))], "\n")
	if startsItem(following) && (startsItem(sofar) || strings.HasSuffix(sofar, ":")) || s.isHeading(sofar, following) {
		return at, true
	}
	return next, s.spacesEnd && s.endsAtSpace(next-1) && next-s.start < maxSentence
}

// isHeading reports whether the sentence so far is a line of its own, and too short to have been wrapped.
func (s *splitter) isHeading(sofar, following string) bool {
	if first, _ := classAt(following, 0); first != upper || len(sofar) > len(following) {
		return false
	}
	firstWord, _, _ := strings.Cut(following, " ")
	startsLine := s.start == 0 || s.text[s.start-1] == '\n'
	return startsLine && !strings.HasSuffix(sofar, ",") && 3*(width(sofar)+width(firstWord)) < 2*width(following)
}
