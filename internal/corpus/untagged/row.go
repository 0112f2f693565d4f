package untagged

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/chunkbeam/chunkbeam/internal/corpus/format"
	"github.com/chunkbeam/chunkbeam/internal/corpus/sentence"
)

// Field is a value of a row. A null is empty.
type Field struct {
	Name, Value string
	// Nested says that the value is a list or an object, of which Value has at most the start.
	Nested bool
}

// Row is a document as its file gives it.
type Row struct {
	Offset, Line int64
	Fields       []Field

	text  spool // the value of the text field, if it is not among Fields
	fault error
	place sentence.RowPlace
}

// maxValueBytes bounds a field that is not the text. A longer one is left out.
const maxValueBytes = 1 << 20

// beginRow starts the row that the stream has come to.
func (r *Reader) beginRow() {
	row := &r.row
	row.text.close()
	*row = Row{Offset: r.in.Offset(), Line: r.in.In.Line.Number, Fields: row.Fields[:0], text: row.text}
	if r.atCut != nil && r.Row > 0 {
		r.atCut(row.Offset)
	}
}

// value gathers a field from its parts.
type value struct {
	text *spool // if the field is the text
	kept []byte
	room int
}

func (r *Reader) newValue(name string) value {
	switch {
	case r.atCut != nil && r.Format != format.CSV:
		return value{}
	case name == r.Text && r.sample == nil && r.atCut == nil:
		r.row.text.close() // of two fields of one name, the last counts
		return value{text: &r.row.text}
	}
	return value{room: maxValueBytes + 1}
}

func (v *value) write(part string) {
	if v.text != nil {
		v.text.write(part)
	} else {
		v.kept = append(v.kept, part[:min(len(part), v.room-len(v.kept))]...)
	}
}

// Send passes a row on as a document, or as a reject if it has a fault.
func (r *Reader) Send(row *Row) error {
	number := r.Row
	r.Row++
	if r.sample != nil {
		r.stopped = r.sample.Add(row)
		return nil
	} else if r.atCut != nil {
		return nil
	}
	p := &r.passages
	*p = passages{out: r.out, line: row.Line, held: p.held}
	p.Passage = sentence.Passage{Source: r.out.Source, Offset: row.Offset, Place: row.place}
	text := r.describe(row, &p.Passage)
	if row.fault != nil {
		r.out.Refuse(row.Line, row.fault.Error(), row.String())
		return nil
	}
	if p.Document == "" {
		p.Document, p.Unnamed = strconv.FormatInt(number, 10), true
	}
	p.write(text)
	if err := row.text.copyTo(p); err != nil {
		return fmt.Errorf("a long document cannot be held in a temporary file: %w", err)
	}
	p.close()
	return nil
}

// describe gives a passage the name and metadata of a row, and returns any text among its fields.
func (r *Reader) describe(row *Row, p *sentence.Passage) (text string) {
	id, hasText := r.ID, row.text.used
	if id == "" && r.Names == nil {
		id = idField(row.Fields, r.Text)
	}
	for _, f := range row.Fields {
		switch {
		case f.Name == r.Text && f.Nested:
			row.fail("the field %q holds a list or an object, not text", f.Name)
		case f.Name == r.Text:
			text, hasText = f.Value, true
		case f.Nested || f.Value == "" || len(f.Value) > maxValueBytes || f.Name != id && isIndex(f.Name):
		case !utf8.ValidString(f.Name) || !utf8.ValidString(f.Value):
			row.fail("%w", errDamaged)
		case f.Name == id:
			p.Document = strings.Clone(f.Value)
		case !slices.Contains(chunkFields, f.Name) || f.Value[0] != '[':
			if p.Meta == nil {
				p.Meta = make(map[string]string, len(row.Fields))
			}
			p.Meta[f.Name] = strings.Clone(f.Value)
		}
	}
	if !hasText {
		if i := slices.IndexFunc(row.Fields, func(f Field) bool { return textNames.Has(f.Name) && isRunningText(f.Value) }); i >= 0 {
			row.fail("the row has no field %q, but has %q", r.Text, row.Fields[i].Name)
		}
	}
	return text
}

// isIndex reports the names under which pandas and R save their row numbers.
func isIndex(name string) bool { return name == "" || strings.HasPrefix(name, "__index_level_") }

func (row *Row) fail(format string, args ...any) {
	if row.fault == nil {
		row.fault = fmt.Errorf(format, args...)
	}
}

// String shows what has been read of a row.
func (row *Row) String() string {
	var values []string
	for _, f := range row.Fields {
		values = append(values, f.Value)
	}
	return strings.TrimSpace(strings.Join(append(values, string(row.text.held)), " "))
}

// spool holds a text until the rest of its row is known: in memory, or in a temporary file if it is long.
type spool struct {
	held []byte
	file *os.File // has what came before held
	used bool
	err  error
}

const spoolBytes = 4 << 20

func (s *spool) write(part string) {
	s.held, s.used = append(s.held, part...), true
	if len(s.held) < spoolBytes {
		return
	}
	if s.file == nil && s.err == nil {
		s.file, s.err = os.CreateTemp("", "chunkbeam-text-")
		if s.err == nil {
			_ = os.Remove(s.file.Name()) // where that works on an open file, a kill leaves nothing
		}
	}
	if s.err == nil {
		_, s.err = s.file.Write(s.held)
	}
	s.held = s.held[:0]
}

func (s *spool) copyTo(p *passages) error {
	if s.file != nil {
		block := make([]byte, maxPassage)
		for offset := int64(0); s.err == nil && p.out.Err() == nil; offset += maxPassage {
			n, err := s.file.ReadAt(block, offset)
			p.write(string(block[:n]))
			if err == io.EOF { //nolint:errorlint // ReadAt's own
				break
			}
			s.err = cmp.Or(s.err, err)
		}
	}
	p.write(string(s.held))
	return s.err
}

// close empties the spool.
func (s *spool) close() {
	if s.file != nil {
		_ = s.file.Close() // it was only scratch
		_ = os.Remove(s.file.Name())
	}
	*s = spool{held: s.held[:0]}
}

var errDamaged = errors.New("a field is not valid text (if the file has another encoding, name it with --encoding)")
