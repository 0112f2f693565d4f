package lines

import (
	"strings"
	"unicode/utf8"
)

// Stream gives the text of a file a line or less at a time, with its own line ends, so that no line is too long.
// A character that is not valid in the encoding is a byte that is not valid in UTF-8.
type Stream struct {
	In *Scanner
	// Rest is what has not been taken of the line, or the part of a line, in hand.
	Rest string

	text  string // all of that part
	end   int64  // where it ends in the file
	ended bool
}

// NewStream reads in, which then counts only the lines that have an end.
func NewStream(in *Scanner) *Stream {
	in.PartBytes = blockBytes
	return &Stream{In: in, end: in.offset}
}

// More fills Rest if it is empty, and reports whether any text is left.
func (s *Stream) More() bool {
	for s.Rest == "" && !s.ended {
		s.next()
	}
	return s.Rest != ""
}

func (s *Stream) next() {
	in := s.In
	if !in.Scan() {
		s.ended = true
		if s.text != "" && !isLineEnd(s.text[len(s.text)-1]) {
			in.Line.Number--
		}
		return
	}
	s.text, s.end = in.block[in.Line.Offset-in.offset:in.pos], in.offset+int64(in.pos)
	if !in.Charset.Native() {
		s.text, _ = in.decoder.Decode(s.text)
		if in.Line.Damaged {
			s.text = invalid(s.text)
		}
	}
	s.Rest = s.text
	if in.Line.Offset == 0 {
		s.Rest = strings.TrimPrefix(s.Rest, "\uFEFF")
	}
}

// invalid makes the damage in a decoded line show.
func invalid(text string) string {
	if strings.Contains(text, "\uFFFD") {
		return strings.ReplaceAll(text, "\uFFFD", "\xFF")
	}
	line := strings.TrimRight(text, "\r\n")
	return strings.Repeat("\xFF", utf8.RuneCountInString(line)) + text[len(line):]
}

// Peek returns the next byte, or 0 at the end.
func (s *Stream) Peek() byte {
	if s.More() {
		return s.Rest[0]
	}
	return 0
}

// Take returns the next n bytes of Rest.
func (s *Stream) Take(n int) string {
	taken := s.Rest[:n]
	s.Rest = s.Rest[n:]
	return taken
}

// SkipLine passes over what is left of a line, and its end.
func (s *Stream) SkipLine() {
	for s.More() {
		s.Rest = ""
		if !s.In.Partial {
			return
		}
	}
}

// AtLineStart reports whether none of a part has been taken.
func (s *Stream) AtLineStart() bool { return len(s.Rest) == len(s.text) }

// Offset returns where Rest starts in the file. It measures from the nearer end of the line.
func (s *Stream) Offset() int64 {
	if taken := s.text[:len(s.text)-len(s.Rest)]; len(taken) < len(s.Rest) {
		return s.In.Line.Offset + int64(s.In.Charset.Width(taken))
	}
	return s.end - int64(s.In.Charset.Width(s.Rest))
}
