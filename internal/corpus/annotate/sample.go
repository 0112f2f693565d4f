package annotate

import (
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/marks"
)

// A sample keeps a file's head, the markup between sentences, and each drawn
// sentence with the comments above it and the blank line below.

func isSentenceTag(l *line) bool {
	text := lines.Trim(l.text)
	return marks.SentenceTag.MatchString(text) || marks.IsSentenceEnd(text)
}

func (f *file) isBelowHeader(l *line) bool { return f.Cells == nil || l.offset > f.Header }

func isBlank(l *line) bool { return strings.Trim(l.text, " \t,;") == "" }

// leaveOut drops a sentence that was not drawn, and what stands between it and the one before.
func (f *file) leaveOut(s *sentence) {
	from, to := f.extent(s)
	f.leaveOutBetween(s.lines[:from])
	for i := from; i < to; i++ {
		l := &s.lines[i]
		l.dropped, l.claimed = l.dropped || !s.kept, true
	}
}

func (f *file) leaveOutBetween(lines []line) {
	for i := range lines {
		l := &lines[i]
		isMarkup := f.isVertical() && strings.HasPrefix(strings.TrimSpace(l.text), "<")
		l.dropped = l.dropped || !l.claimed && !isMarkup && f.isBelowHeader(l)
	}
}

// extent returns the range of a sentence's lines that belong to it alone.
func (f *file) extent(s *sentence) (from, to int) {
	from, to = s.rows[0], s.rows[len(s.rows)-1]+1
	if f.isVertical() {
		open, end := from-1, to
		for open >= 0 && !isSentenceTag(&s.lines[open]) {
			open--
		}
		for end < len(s.lines) && !isSentenceTag(&s.lines[end]) {
			end++
		}
		if open >= 0 && !strings.Contains(s.lines[open].text, "</") {
			from = open
		}
		if end < len(s.lines) && strings.Contains(s.lines[end].text, "</") {
			to = end + 1
		}
		return from, to
	}
	for from > 0 && f.isBelowHeader(&s.lines[from-1]) && isAttached(s.lines[from-1].text) {
		from--
	}
	for to < len(s.lines) && (s.lines[to].dropped || isNonWordRow(s.lines[to].text)) {
		to++
	}
	if to < len(s.lines) && isBlank(&s.lines[to]) {
		to++
	}
	return from, to
}

// isAttached reports whether a line belongs to the sentence below it.
func isAttached(text string) bool {
	return strings.HasPrefix(text, "#") || isNonWordRow(text)
}
