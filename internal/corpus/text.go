package corpus

import (
	"bytes"
	"cmp"
	"errors"
	"regexp"
	"slices"
	"unicode/utf8"

	"github.com/chunkbeam/chunkbeam/internal/corpus/charset"
	"github.com/chunkbeam/chunkbeam/internal/corpus/format"
	"github.com/chunkbeam/chunkbeam/internal/corpus/formats"
	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
)

// headBytes is how much of a file decides its format.
const headBytes = 192 << 10

// textLayout is what the head of a text file shows.
type textLayout struct {
	Reading formats.Reading `json:"reading"`
	Charset charset.Charset `json:"charset,omitzero"`
}

var errBinary = &format.NotCorpusError{What: "a binary file, not text", Remedy: "export the corpus as plain text, JSON Lines or Parquet"}

// detectText looks at the head of a file, and leaves in at its start. The
// Charset is zero unless a mark or the user has named it.
func detectText(in *lines.Scanner, o Options, f file) (textLayout, error) {
	t, err := detectIn(in, headBytes, o, f)
	if head, _ := in.Peek(headBytes); err == nil || len(head) < headBytes || head[0] != '{' || bytes.Contains(head, []byte("\n{")) {
		return t, err
	}
	t, err = detectIn(in, objectBytes, o, f)
	if head, _ := in.Peek(objectBytes); err != nil && in.Err() == nil && len(head) == objectBytes {
		err = errLongObject
	}
	return t, err
}

// objectBytes is the head of a file that is one object of JSON, which may have all its words before its first tag.
const objectBytes = 4 << 20

var errLongObject = &format.NotCorpusError{
	What: "JSON whose first 4 MiB show no words with tags, and no documents", Doubtful: true,
	Remedy: "if it has one column after another, save it as JSON Lines",
}

func detectIn(in *lines.Scanner, size int, o Options, f file) (t textLayout, err error) {
	head, err := in.Peek(size)
	if err != nil {
		return t, err
	}
	if bytes.HasPrefix(head, []byte("\xFF\xFE\x00\x00")) || bytes.HasPrefix(head, []byte("\x00\x00\xFE\xFF")) {
		return t, errors.New("the file is UTF-32, which is not supported (save it as UTF-8)")
	}
	named, _ := charset.Lookup(o.Encoding) // the options have been validated
	t.Charset = cmp.Or(charset.Marked(head), named)
	unit, _ := t.Charset.Unit()
	if unit == 1 && isBinary(head) {
		return t, errBinary
	}
	if len(head) == size {
		head = withoutPartialEnd(head, t.Charset)
	}
	if t.Charset.Name == "" {
		t.Charset = declaredCharset(head)
	}
	sampled := t.Charset
	if i := charset.NonASCII(head); i >= 0 && sampled.Name == "" {
		// A file of unclear encoding may still be known as no corpus at all.
		sampled, err = charset.Detect(head[max(i-1, 0)]&0x7F, head[i:])
		if err != nil {
			sampled, _ = charset.Lookup("latin-1")
		}
	}
	scan := func(visit func(*lines.Scanner)) {
		s := lines.NewScanner(bytes.NewReader(head), 0)
		defer s.Close()
		s.Charset = sampled
		visit(s)
	}
	hints := o.hints()
	hints.Structured = f.isStructuredByName()
	t.Reading, err = formats.Detect(scan, hints, o.usual)
	if unit == 1 && !t.Charset.Native() && charset.NonASCII(head) >= 0 && utf8.Valid(head) {
		t.Reading.Notes = slices.Insert(t.Reading.Notes, 0, "read as "+t.Charset.Name+" as asked, though it looks like UTF-8")
	}
	inHeader := errors.Is(err, formats.ErrMarkup) && bytes.Count(head, []byte("teiHeader")) == 1
	if (errors.Is(err, formats.ErrEmpty) || inHeader) && len(head) > headBytes/2 {
		err = errors.New("no sentence starts in the first 192 KiB, so the format is unknown (remove what stands before the corpus)")
	}
	return t, err
}

var declaration = regexp.MustCompile(`^<\?xml[^>]*encoding=["']([\w-]+)`)

// declaredCharset returns the encoding that an XML file names, unless it has since been saved as UTF-8.
func declaredCharset(head []byte) (declared charset.Charset) {
	if m := declaration.FindSubmatch(head[:min(len(head), 128)]); m != nil && !utf8.Valid(head) {
		declared, _ = charset.Lookup(string(m[1]))
	}
	if unit, _ := declared.Unit(); declared.Native() || unit != 1 {
		return charset.Charset{}
	}
	return declared
}

// withoutPartialEnd cuts head after its last line end or, if its lines are
// very long, its last space.
func withoutPartialEnd(head []byte, c charset.Charset) []byte {
	unit, low := c.Unit()
	for _, ends := range []string{"\r\n", " \t"} {
		for i := len(head) - unit; i > len(head)/2; i -= unit {
			if bytes.IndexByte([]byte(ends), head[i+low]) >= 0 && (unit == 1 || head[i+1-low] == 0) {
				return head[:i+unit]
			}
		}
	}
	return head
}

// isBinary reports whether the start of a file has more control characters
// than stray ones in text would explain.
func isBinary(head []byte) bool {
	head = head[:min(len(head), 2048)]
	controls := 0
	for _, c := range head {
		if c < ' ' && (c < '\t' || c > '\r') && c != 0x1A && c != 0x1B {
			controls++
		}
	}
	return controls > 2+len(head)/50
}
