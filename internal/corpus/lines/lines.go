// Package lines reads text of any encoding and line-end convention as UTF-8
// lines that know their place in the file, and cuts them into fields and tokens.
package lines

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/chunkbeam/chunkbeam/internal/corpus/charset"
)

// MaxBytes bounds the length of a line.
const MaxBytes = 32 << 20

// blockBytes is how much is read, checked and made a string at once. All the
// lines of a block share that string.
const blockBytes = 256 << 10

// Line is one line, without its line end or a byte-order mark.
type Line struct {
	Text string
	// Offset is where the line starts in the bytes of the file.
	Offset int64
	// Number counts from 1 at the start of the scan.
	Number int64
	// Damaged says that the line is not valid in the encoding. Text then has
	// U+FFFD in place of the bytes at fault.
	Damaged bool
}

// Range is so many lines from the one at Offset.
type Range struct {
	Offset int64
	Lines  int
}

// Range returns the place of l, which may be several lines that a reader has joined.
func (l *Line) Range() Range { return Range{l.Offset, 1 + strings.Count(l.Text, "\n")} }

// Scanner reads lines that end in LF, CRLF, CR, or the CRCRLF of a file
// converted twice.
type Scanner struct {
	// Line is the line that Scan found. Its text stays valid.
	Line Line
	// Charset is the encoding, which may be set until the first Scan. While it
	// is zero, the first byte above 127 makes the scanner detect it.
	Charset charset.Charset
	// Resolve, if set, is asked for the encoding instead. A scanner that starts
	// within a file needs it to agree with one that reads from the start.
	Resolve func() (charset.Charset, error)

	// Observe, if set, gets each line with its bytes and its line end as the file has them.
	Observe func(l Line, raw, end string)
	// Cells are those of Line, if the scanner reads rows. Given has them with their line ends.
	Cells, Given []string
	// PartBytes, if set, lets a longer line come in parts, which have one number.
	// Partial says that Line is such a part, and not the last.
	PartBytes int
	Partial   bool

	rows   func() ([]string, error)
	r      io.Reader
	pooled *[blockBytes]byte
	buf    []byte // read, but not yet in a block
	eof    bool
	err    error
	before byte // the last byte of the previous block

	block   string // whole lines, still encoded
	offset  int64  // of block in the file
	size    int    // how much was read for it
	pos     int
	hasCR   bool
	nextLF  int              // where hasCR: the first LF at or after pos, or len(block)
	decoder *charset.Decoder // nil while the block is valid UTF-8
}

var buffers = sync.Pool{New: func() any { return new([blockBytes]byte) }}

// NewScanner reads r, whose first byte is at offset in its file. Close it.
func NewScanner(r io.Reader, offset int64) *Scanner {
	pooled := buffers.Get().(*[blockBytes]byte)
	return &Scanner{r: r, offset: offset, pooled: pooled, buf: pooled[:0]}
}

// Close gives the scanner's buffer back for reuse.
func (s *Scanner) Close() {
	buffers.Put(s.pooled)
	s.pooled, s.buf = nil, nil
}

// Err returns the error that ended the scan, if any.
func (s *Scanner) Err() error { return s.err }

// Peek returns the first n bytes, or all if there are fewer. Call it before
// Scan, which invalidates them.
func (s *Scanner) Peek(n int) ([]byte, error) {
	s.fill(n)
	return s.buf[:min(n, len(s.buf))], s.err
}

// fill reads until buf holds n bytes or the input ends.
func (s *Scanner) fill(n int) {
	if n > cap(s.buf) && !s.eof {
		s.buf = append(make([]byte, 0, n), s.buf...)
	}
	for len(s.buf) < n && !s.eof && s.err == nil {
		m, err := s.r.Read(s.buf[len(s.buf):n])
		s.buf = s.buf[:len(s.buf)+m]
		s.eof = err == io.EOF //nolint:errorlint // a wrapped EOF is a failure
		if !s.eof {
			s.err = err
		}
	}
}

// Scan moves to the next line, and reports whether there is one.
func (s *Scanner) Scan() bool {
	if s.pos == len(s.block) {
		if s.rows != nil {
			return s.scanRow()
		}
		if !s.nextBlock() {
			return false
		}
	}
	start, end := s.pos, len(s.block)
	if s.hasCR {
		end, s.pos = s.lineEnd()
	} else if i := strings.IndexByte(s.block[start:], '\n'); i >= 0 {
		end, s.pos = start+i, start+i+1
	} else {
		s.pos = end
	}
	text, valid := s.block[start:end], true
	if s.decoder != nil {
		text, valid = s.decoder.Decode(text)
	}
	for strings.HasPrefix(text, "\uFEFF") { // joined files have one on later lines
		text = text[len("\uFEFF"):]
	}
	s.Line = Line{Text: text, Offset: s.offset + int64(start), Number: s.Line.Number + 1, Damaged: !valid}
	if s.Observe != nil {
		s.Observe(s.Line, s.block[start:end], s.block[end:s.pos])
	}
	return true
}

// lineEnd returns the end of the line at pos and the start of the next, in a
// block that has CRs or is UTF-16.
func (s *Scanner) lineEnd() (end, next int) {
	unit, low := s.Charset.Unit()
	if unit == 1 {
		if s.nextLF < s.pos {
			s.nextLF = len(s.block)
			if i := strings.IndexByte(s.block[s.pos:], '\n'); i >= 0 {
				s.nextLF = s.pos + i
			}
		}
		end = s.nextLF
		if i := strings.IndexByte(s.block[s.pos:end], '\r'); i >= 0 {
			end = s.pos + i
		}
	} else {
		for end = s.pos; end < len(s.block) && !isLineEnd(asciiAt(s.block, end, unit, low)); {
			end += unit
		}
	}
	if end >= len(s.block) {
		return len(s.block), len(s.block)
	}
	next = end + unit
	if asciiAt(s.block, end, unit, low) == '\r' {
		if c := asciiAt(s.block, next, unit, low); c == '\n' {
			next += unit
		} else if c == '\r' && asciiAt(s.block, next+unit, unit, low) == '\n' {
			next += 2 * unit
		}
	}
	return end, next
}

func isLineEnd(c byte) bool { return c == '\n' || c == '\r' }

// asciiAt returns the code unit at i if it fits in a byte, or else 0.
func asciiAt[T string | []byte](text T, i, unit, low int) byte {
	if i+unit > len(text) || unit == 2 && text[i+1-low] != 0 {
		return 0
	}
	return text[i+low]
}

// wholeLines returns how many bytes of buf are lines whose ends are certain.
func (s *Scanner) wholeLines() int {
	if s.eof {
		return len(s.buf)
	}
	unit, low := s.Charset.Unit()
	last := len(s.buf)/unit*unit - unit
	for i := last; i >= 0; i -= unit {
		// A CR is a whole line end only if no LF follows within two units.
		c := asciiAt(s.buf, i, unit, low)
		if c == '\n' || c == '\r' && i+2*unit <= last {
			return i + unit
		}
	}
	return 0
}

func (s *Scanner) nextBlock() bool {
	s.offset += int64(len(s.block))
	// The first blocks are short, for callers that want only a few lines.
	s.size = min(max(2*s.size, 2<<10), blockBytes)
	size := s.size
	s.block, s.pos = "", 0
	n, partial := 0, false
	for ; ; size *= 2 {
		s.fill(size)
		if s.err != nil {
			return false
		}
		n = s.wholeLines()
		if n > 0 || s.eof {
			break
		}
		if s.PartBytes > 0 && size >= s.PartBytes {
			n, partial = len(s.buf)-8, true // which leaves any line end whole
			break
		}
		if size >= MaxBytes {
			s.err = fmt.Errorf("the line at byte %d is longer than the limit of %d MiB (put each sentence on a line of its own)",
				s.offset, MaxBytes>>20)
			return false
		}
	}
	if n == 0 {
		return false
	}
	ascii := s.Charset.Name == "" && s.isASCIIOrDetect(n)
	if s.err != nil {
		return false
	}
	if partial {
		n = s.Charset.WholeCharacters(s.buf[:n])
	}
	if s.Partial {
		s.Line.Number--
	}
	s.Partial = partial
	s.block, s.before = string(s.buf[:n]), s.buf[n-1]
	s.buf = s.buf[:copy(s.buf, s.buf[n:])]

	unit, _ := s.Charset.Unit()
	s.hasCR, s.nextLF = unit == 2 || strings.IndexByte(s.block, '\r') >= 0, -1
	if ascii || s.Charset.Native() && utf8.ValidString(s.block) {
		s.decoder = nil
	} else if s.decoder == nil {
		s.decoder = s.Charset.NewDecoder()
	}
	return true
}

// isASCIIOrDetect reports whether the next n bytes are ASCII, and if they are not,
// decides the encoding.
func (s *Scanner) isASCIIOrDetect(n int) bool {
	i := charset.NonASCII(s.buf[:n])
	if i < 0 {
		return true
	}
	if s.Resolve != nil {
		s.Charset, s.err = s.Resolve()
		return false
	}
	s.fill(i + charset.Window)
	if s.err != nil {
		return false
	}
	before := s.before
	if i > 0 {
		before = s.buf[i-1]
	}
	s.Charset, s.err = charset.Detect(before, s.buf[i:])
	if s.err != nil {
		line := s.Line.Number + 1 + int64(max(bytes.Count(s.buf[:i], []byte("\n")), bytes.Count(s.buf[:i], []byte("\r"))))
		s.err = fmt.Errorf("line %d: %w", line, s.err)
	}
	return false
}

// FindCharset reads a file from its start up to where its encoding shows. It
// returns the zero Charset for ASCII.
func FindCharset(open func() (io.ReadCloser, error)) (charset.Charset, error) {
	r, err := open()
	if err != nil {
		return charset.Charset{}, err
	}
	defer r.Close()
	s := NewScanner(r, 0)
	defer s.Close()
	s.PartBytes = blockBytes
	for more := true; more && s.Charset.Name == ""; {
		more = s.Scan()
	}
	return s.Charset, s.err
}

// Text returns a whole file as UTF-8 with LF after each line. A byte-order
// mark overrides given, and the encoding is detected if both are missing.
func Text(data []byte, given charset.Charset) (string, error) {
	s := NewScanner(bytes.NewReader(data), 0)
	defer s.Close()
	s.Charset = cmp.Or(charset.Marked(data), given)
	var text strings.Builder
	for s.Scan() {
		if s.Line.Damaged {
			return "", fmt.Errorf("line %d: %w", s.Line.Number, Damage(s.Charset))
		}
		text.WriteString(s.Line.Text)
		text.WriteByte('\n')
	}
	return text.String(), s.err
}

// Damage returns the fault of a damaged line.
func Damage(c charset.Charset) error {
	return errors.New("the line is not valid " + c.String() + " (if the file has another encoding, name it with --encoding)")
}
