package corpus

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/notation"
	"github.com/chunkbeam/chunkbeam/internal/corpus/parquetout"
	"github.com/chunkbeam/chunkbeam/internal/corpus/records"
	"github.com/chunkbeam/chunkbeam/internal/corpus/textout"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Outputs lists the formats that NewWriter writes, the default first.
var Outputs = []string{parquetFormat, notation.CoNLL, notation.Brackets, notation.JSONLines, notation.Tagged, notation.Penn}

// Schemes lists the chunk tags that CoNLL output can have, the default first.
var Schemes = notation.Schemes

// Writer writes sentences in one format. Text formats have no header, so
// their files may be joined.
type Writer interface {
	// Write adds a sentence, and keeps no reference to it.
	Write(*schemas.Sentence) error
	// Close completes the file. It does not close the io.Writer.
	Close() error
}

// NewWriter starts a file in one of Outputs. scheme is one of Schemes, and
// matters only for CoNLL. Either may be empty for the default.
func NewWriter(w io.Writer, as, scheme string) (Writer, error) {
	if scheme = strings.ToLower(scheme); scheme != "" && !slices.Contains(Schemes, scheme) {
		return nil, fmt.Errorf("unknown scheme %q (want one of %s)", scheme, strings.Join(Schemes, ", "))
	}
	text := &textWriter{out: w, as: as}
	switch as {
	case "", parquetFormat:
		return parquetout.NewWriter(w)
	case notation.JSONLines:
		return records.NewJSONWriter(w), nil
	case notation.CoNLL:
		text.append = func(dst []byte, s *schemas.Sentence) []byte { return textout.AppendCoNLL(dst, s, scheme) }
	case notation.Brackets:
		text.append = func(dst []byte, s *schemas.Sentence) []byte { return textout.AppendBrackets(dst, s, s.Chunks) }
	case notation.Tagged:
		text.append = func(dst []byte, s *schemas.Sentence) []byte { return textout.AppendBrackets(dst, s, nil) }
	case notation.Penn:
		text.append = textout.AppendPenn
	default:
		return nil, fmt.Errorf("unknown output format %q (want one of %s)", as, strings.Join(Outputs, ", "))
	}
	return text, nil
}

// Extension returns the file extension of an output format, without the dot.
func Extension(as string) string {
	switch as {
	case "":
		return parquetFormat
	case notation.Brackets, notation.Tagged:
		return "txt"
	case notation.Penn:
		return "mrg"
	}
	return as
}

// Brackets returns a sentence as "[NP the/DT dog/NN ] barks/VBZ".
func Brackets(s *schemas.Sentence) string { return string(textout.AppendBrackets(nil, s, s.Chunks)) }

const textBufferBytes = 64 << 10

type textWriter struct {
	out    io.Writer
	as     string
	append func([]byte, *schemas.Sentence) []byte // all but the last line end
	buf    []byte
}

func (w *textWriter) Write(s *schemas.Sentence) error {
	if len(s.Tags) != len(s.Words) || len(s.Words) == 0 {
		return fmt.Errorf("%s: the sentence at byte %d has no tags, which %s output needs "+
			"(use --as jsonl or parquet, or bracket it with a model trained with --raw-text)",
			s.Source, s.Offset, w.as)
	}
	if w.buf = append(w.append(w.buf, s), '\n'); len(w.buf) >= textBufferBytes {
		return w.Close()
	}
	return nil
}

func (w *textWriter) Close() error {
	if len(w.buf) == 0 {
		return nil
	}
	_, err := w.out.Write(w.buf)
	w.buf = w.buf[:0]
	return err
}
