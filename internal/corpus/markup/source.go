package markup

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"regexp"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/marks"
)

// maxTextBytes bounds the text that is kept of one token.
const maxTextBytes = 64 << 10

// source gives the decoder the lines of a file byte by byte, and so knows where each tag starts.
type source struct {
	in      *lines.Scanner
	started bool
	next    int   // in the line, whose length stands for its end
	before  int64 // the bytes that were given of earlier lines
	marked  int64 // the bytes that had been given at the last mark
	damaged lines.Line

	measured     place // the last place whose offset is known
	measuredLine int64 // where its line, or its part of one, starts
}

// place is a byte of a line.
type place struct {
	lines.Line
	index int
}

func (s *source) ReadByte() (byte, error) {
	if !s.started || s.next > len(s.in.Line.Text) || s.next == len(s.in.Line.Text) && s.in.Partial {
		s.before += int64(s.next)
		if s.before-s.marked > lines.MaxBytes {
			return 0, fmt.Errorf("line %d: a tag or text is longer than the limit of %d MiB", s.in.Line.Number, lines.MaxBytes>>20)
		}
		s.started, s.next = s.in.Scan(), 0
		if !s.started {
			return 0, io.EOF
		}
		if s.in.Line.Damaged {
			s.damaged = s.in.Line
		}
	}
	s.next++
	if s.next > len(s.in.Line.Text) {
		return '\n', nil
	}
	if c := s.in.Line.Text[s.next-1]; c >= ' ' || c == '\t' {
		return c, nil
	}
	return ' ', nil // XML forbids the other control characters, and old corpora have them
}

// Read is never called, since the decoder prefers ReadByte.
func (s *source) Read([]byte) (int, error) { return 0, errors.ErrUnsupported }

// mark returns the place of the byte that the decoder reads next.
func (s *source) mark(given int64) place {
	s.marked = given
	return place{s.in.Line, int(min(max(given-s.before, 0), int64(len(s.in.Line.Text))))}
}

// line returns the line of a place, with the offset of the place itself. Places must be asked for in order.
func (s *source) line(p place) lines.Line {
	if p.Number == 0 {
		return s.in.Line
	}
	if p.Offset != s.measuredLine || s.measured.Number == 0 {
		s.measured, s.measuredLine = place{p.Line, 0}, p.Offset
	}
	s.measured.Offset += int64(s.in.Charset.Width(p.Text[s.measured.index:p.index]))
	s.measured.index = p.index
	return s.measured.Line
}

// unresolved stands for an entity that is not resolved. It is a character for private use.
const unresolved = "\U0010FFFD"

var declaration = regexp.MustCompile(`<!ENTITY\s+(\w[\w.-]*)\s+(?:"([^"]*)"|'([^']*)'|\w)`)

// declare adds the entities of a DOCTYPE. Only short text that holds no other entity is resolved, so that none can swell.
func declare(known map[string]string, doctype string) map[string]string {
	declared := declaration.FindAllStringSubmatch(doctype, 4096)
	if len(declared) == 0 || len(known) > 1<<16 {
		return known
	}
	known = maps.Clone(known)
	for _, m := range declared {
		text := marks.DecodeEntities(m[2] + m[3])
		known[m[1]] = text
		if text == "" || len(text) > 64 || len(text) > 1 && strings.Contains(text, "&") {
			known[m[1]] = unresolved
		}
	}
	return known
}
