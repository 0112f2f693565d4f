package annotate

import (
	"fmt"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"

	"github.com/chunkbeam/chunkbeam/internal/corpus/charset"
)

// line is a line of a file, with what has been done to it.
type line struct {
	offset int64
	// raw and end are in the file's encoding, and text is raw in UTF-8.
	raw, end, text string
	// before and after are lines to add, in UTF-8.
	before, after []string
	// claimed says that the line is part of a sentence, and filled that it needs no further cell.
	dropped, claimed, filled bool
}

// splitter takes the bytes of a file, and cuts them into lines where the reader does.
type splitter struct {
	held   []byte
	offset int64 // of held
}

func (s *splitter) Write(p []byte) (int, error) {
	s.held = append(s.held, p...)
	return len(p), nil
}

// split appends the lines that end by the offset limit, at which one must start.
func (s *splitter) split(lines []line, limit int64, c *codec) []line {
	block := string(s.held[:limit-s.offset])
	for at := 0; at < len(block); {
		end, next := c.lineEnd(block, at)
		l := line{offset: s.offset + int64(at), raw: block[at:end], end: block[end:next]}
		l.text = c.decode(l.raw)
		lines, at = append(lines, l), next
	}
	s.held, s.offset = s.held[:copy(s.held, s.held[len(block):])], limit
	return lines
}

// codec edits lines in their own encoding, and never re-encodes what they had.
type codec struct {
	charset.Charset
	lines    *charset.Decoder
	encoding encoding.Encoding // nil for UTF-8
	ends     []string          // the longest first
	err      error
}

func newCodec(set charset.Charset) *codec {
	c := &codec{Charset: set, lines: set.NewDecoder()}
	if !set.Native() {
		c.encoding, c.err = htmlindex.Get(set.Name)
	}
	for _, end := range []string{"\n", "\r\r\n", "\r\n", "\r"} {
		c.ends = append(c.ends, c.encode(end))
	}
	return c
}

// lineEnd returns where the line that starts at an index ends, and where the next one starts.
func (c *codec) lineEnd(block string, at int) (end, next int) {
	unit, low := c.Unit()
	for end = at; end+unit <= len(block); end += unit {
		if block[end+low] > '\r' {
			continue
		}
		for _, lineEnd := range c.ends {
			if strings.HasPrefix(block[end:], lineEnd) {
				return end, end + len(lineEnd)
			}
		}
	}
	return len(block), len(block)
}

func (c *codec) decode(raw string) string {
	if c.encoding == nil {
		return raw
	}
	text, _ := c.lines.Decode(raw) // a damaged line was rejected, so it is only copied
	return text
}

func (c *codec) encode(text string) string {
	if unit, _ := c.Unit(); c.encoding == nil || unit == 1 && charset.NonASCII(text) < 0 {
		return text
	}
	raw, err := c.encoding.NewEncoder().String(text)
	if err != nil && c.err == nil {
		c.err = fmt.Errorf("%q cannot be written in %s (save the file as UTF-8, or choose another --as)", text, c.Name)
	}
	return raw
}

// splice replaces text[from:to] of a line.
func (c *codec) splice(l *line, from, to int, text string) {
	plain := l.raw == l.text
	raw := l.raw[:c.rawIndex(l, from)] + c.encode(text) + l.raw[c.rawIndex(l, to):]
	if plain && c.encoding == nil {
		l.raw, l.text = raw, raw
	} else {
		l.raw, l.text = raw, l.text[:from]+text+l.text[to:]
	}
}

// rawIndex returns the place in l.raw of a place in l.text.
func (c *codec) rawIndex(l *line, i int) int {
	switch {
	case i == len(l.text):
		return len(l.raw)
	case l.raw == l.text:
		return i
	}
	_, read, _ := c.encoding.NewDecoder().Transform(make([]byte, i), []byte(l.raw), true) // it stops when the i bytes are full
	return read
}
