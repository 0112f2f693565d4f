package annotate

import (
	"fmt"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"

	"github.com/chunkbeam/chunkbeam/internal/corpus/charset"
	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
)

// line is a line of a file, with what has been done to it.
type line struct {
	offset int64
	// mark, raw and end are in the file's encoding: any byte-order mark, the text and the line end.
	mark, raw, end string
	// text is raw in UTF-8.
	text string
	// before and after are lines to add, in UTF-8.
	before, after []string
	// claimed says that the line is part of a sentence, and filled that it needs no further cell.
	dropped, claimed, filled bool
}

// addLine takes a line from the reader.
func (f *file) addLine(read lines.Line, raw, end string) {
	if set := f.origin.Text.Charset; f.codec == nil || f.Charset != set { // ASCII may turn out to be anything
		f.codec = newCodec(set)
	}
	l := line{offset: read.Offset, raw: raw, end: end, text: read.Text}
	for f.byteOrderMark != "" && strings.HasPrefix(l.raw, f.byteOrderMark) {
		l.mark, l.raw = l.mark+f.byteOrderMark, l.raw[len(f.byteOrderMark):]
	}
	if f.encoding == nil {
		l.text = l.raw // with any bytes that are not UTF-8
	}
	f.lines = append(f.lines, l)
}

// join makes one line of a row that has line ends within quotes.
func join(row []line) {
	first := &row[0]
	for i := 1; i < len(row); i++ {
		more := &row[i]
		first.text += strings.ReplaceAll(first.end, "\x00", "") + more.text // in UTF-16 a line end has zero bytes
		first.raw, first.end, more.dropped = first.raw+first.end+more.raw, more.end, true
	}
}

// codec edits lines in their own encoding, and never re-encodes what they had.
type codec struct {
	charset.Charset
	encoding encoding.Encoding // nil for UTF-8
	// byteOrderMark is empty if the encoding has none.
	newline, byteOrderMark string
	err                    error
}

func newCodec(set charset.Charset) *codec {
	c := &codec{Charset: set, byteOrderMark: "\uFEFF"}
	if !set.Native() {
		c.encoding, c.err = htmlindex.Get(set.Name)
	}
	if c.encoding != nil {
		c.byteOrderMark, _ = c.encoding.NewEncoder().String(c.byteOrderMark)
	}
	c.newline = c.encode("\n")
	return c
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
	l.raw = l.raw[:c.rawIndex(l, from)] + c.encode(text) + l.raw[c.rawIndex(l, to):]
	if c.encoding == nil {
		l.text = l.raw
	} else {
		l.text = l.text[:from] + text + l.text[to:]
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
