package untagged

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"

	"github.com/chunkbeam/chunkbeam/internal/corpus/format"
	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/sentence"
)

// encoding/json holds each string whole, so the rows of JSON are parsed here.

var errCut = errors.New("the text ends within a list or object (is it cut short?)")

// skipSpace returns the next byte that is no space. In a row of JSON Lines it stops at a line end.
func (r *Reader) skipSpace(overLines bool) byte {
	spaces := " \t\uFEFF"
	if overLines || r.Format != format.JSONLines {
		spaces = " \t\r\n\uFEFF\x1A"
	}
	for r.in.More() {
		if c := r.in.Rest[0]; c > ' ' && c < 0x80 {
			return c
		}
		r.in.Rest = strings.TrimLeft(r.in.Rest, spaces)
		if r.in.Rest != "" {
			break
		}
	}
	return r.in.Peek()
}

func (r *Reader) want(what string) error {
	if c := r.in.Peek(); r.in.Rest == "" || c == '\n' || c == '\r' {
		return errCut
	}
	return fmt.Errorf("want %s before %.20q", what, strings.TrimRight(r.in.Rest, "\r\n"))
}

func (r *Reader) readJSON() error {
	if r.Columns {
		return r.readColumns()
	}
	for c := r.skipSpace(true); r.in.More() && !r.done(); c = r.skipSpace(true) {
		var err error
		switch {
		case r.Format == format.JSONLines:
			err = r.readRow()
		case c == ',':
			r.in.Take(1)
		case c == '[':
			r.in.Take(1)
			r.Depth++
		case c == ']' && r.Depth > 0:
			r.in.Take(1)
			r.Depth--
			if r.Depth == 0 && r.Under != "" {
				err = r.findList()
			}
		case c == '{' && r.Depth == 0 && r.Under != "":
			r.in.Take(1)
			err = r.findList()
		default:
			err = r.readRow()
		}
		if err != nil {
			return err
		}
	}
	if r.Depth > 0 && !r.Piece {
		return errCut
	}
	return nil
}

var errFound = errors.New("the list of documents starts here")

// findList passes over the fields of the outer object, up to its list of documents or its end.
func (r *Reader) findList() error {
	err := r.readFields(func(key string) error {
		if key == r.Under && r.skipSpace(false) == '[' {
			return errFound
		}
		return r.readValue(&value{})
	})
	if errors.Is(err, errFound) {
		return nil
	}
	return err
}

// readFields calls each for the value of every key, up to the end of an object.
func (r *Reader) readFields(each func(key string) error) error {
	for {
		switch r.skipSpace(false) {
		case '}':
			r.row.place.End = r.in.Offset()
			r.in.Take(1)
			return nil
		case ',':
			r.in.Take(1)
			continue
		case '"':
		default:
			return r.want("a key in double quotes")
		}
		key := value{room: 1 << 10}
		if err := r.readString(&key); err != nil {
			return err
		}
		if r.skipSpace(false) != ':' {
			return r.want("a colon")
		}
		r.in.Take(1)
		if err := each(string(key.kept)); err != nil {
			return err
		}
		if c := r.skipSpace(false); c != ',' && c != '}' {
			return r.want("a comma or }")
		}
	}
}

func (r *Reader) readRow() error {
	r.beginRow()
	err := r.want("an object")
	if r.in.Peek() == '{' {
		r.in.Take(1)
		r.row.place.Empty = r.skipSpace(false) == '}'
		err = r.readFields(r.readField)
	}
	if err != nil && (r.Format == format.JSONLines || r.sample != nil) {
		r.row.fail("the line is no JSON object: %w", err)
		r.row.Fields = append(r.row.Fields, Field{Value: strings.TrimRight(r.in.Rest[:min(len(r.in.Rest), 200)], "\r\n")})
		r.in.SkipLine()
	} else if err != nil {
		return err
	}
	return r.Send(&r.row)
}

func (r *Reader) readField(name string) error {
	c := r.skipSpace(false)
	f, from := Field{Name: name, Nested: c == '[' || c == '{'}, r.in.Offset()
	v := value{room: sampleValueBytes}
	if !f.Nested {
		v = r.newValue(name)
	}
	err := r.readValue(&v)
	if v.text == nil {
		f.Value = string(v.kept)
		r.row.Fields = append(r.row.Fields, f)
	}
	r.row.noteChunks(f, from, r.in.Offset())
	return err
}

// readValue writes a string without its escapes, a number in its shortest form, and a list or object as it stands.
func (r *Reader) readValue(v *value) error {
	switch r.skipSpace(false) {
	case '"':
		return r.readString(v)
	case '[', '{':
		return r.readNested(v)
	}
	word := value{room: 1 << 10}
	r.readUntil(&word, ",}] \t\r\n")
	switch text := string(word.kept); {
	case text == "null" || text == "NaN":
		v.write("")
	case text == "true" || text == "false" || jsonNumber.MatchString(text):
		v.write(sentence.Number(text))
	default:
		return fmt.Errorf("want a value at %.20q", text)
	}
	return nil
}

var jsonNumber = regexp.MustCompile(`^-?(?:\d+(?:\.\d+)?(?:[eE][-+]?\d+)?|Infinity)$`)

// readUntil writes the text before the next of some bytes, and returns that byte, or 0 at the end.
func (r *Reader) readUntil(v *value, ends string) byte {
	for r.in.More() {
		if i := strings.IndexAny(r.in.Rest, ends); i >= 0 {
			v.write(r.in.Take(i))
			return r.in.Rest[0]
		}
		v.write(r.in.Take(len(r.in.Rest)))
	}
	return 0
}

func (r *Reader) readString(v *value) error {
	r.in.Take(1)
	var high rune // the first of a pair of surrogates
	for {
		if high != 0 && r.in.Peek() != '\\' {
			v.write("\uFFFD")
			high = 0
		}
		switch r.readUntil(v, "\"\\\r\n") {
		case '"':
			r.in.Take(1)
			return nil
		case '\\':
			r.in.Take(1)
		default:
			return errCut
		}
		c, err := r.readEscape()
		if err != nil {
			return err
		}
		if high != 0 {
			pair := utf16.DecodeRune(high, c)
			v.write(string(pair))
			high = 0
			if pair != '\uFFFD' {
				continue
			}
		}
		if 0xD800 <= c && c < 0xDC00 {
			high = c
		} else {
			v.write(string(c))
		}
	}
}

func (r *Reader) readEscape() (rune, error) {
	if i := strings.IndexByte(`"\/bfnrt`, r.in.Peek()); i >= 0 {
		r.in.Take(1)
		return rune("\"\\/\b\f\n\r\t"[i]), nil
	} else if r.in.Peek() != 'u' {
		return 0, r.want(`an escape such as \n`)
	}
	r.in.Take(1)
	var c rune
	for range 4 {
		digit := strings.IndexByte("0123456789abcdef", r.in.Peek()|0x20)
		if digit < 0 || r.in.Peek() < '0' {
			return 0, r.want(`four digits after \u`)
		}
		r.in.Take(1)
		c = c<<4 | rune(digit)
	}
	return c, nil
}

func (r *Reader) readNested(v *value) error {
	ends := `"[]{}`
	if r.Format == format.JSONLines {
		ends += "\r\n"
	}
	for depth := 0; ; {
		switch r.readUntil(v, ends) {
		case '"':
			v.write(`"`)
			if err := r.readString(v); err != nil {
				return err
			}
			v.write(`"`)
			continue
		case '[', '{':
			depth++
		case ']', '}':
			depth--
		default:
			return errCut
		}
		v.write(r.in.Take(1))
		if depth == 0 {
			return nil
		}
	}
}

// maxColumnsBytes bounds JSON that has a column after another, since it is held whole.
const maxColumnsBytes = 256 << 20

// readColumns reads what pandas saves by default, {"text": {"0": "…"}}, and {"text": ["…"]}.
func (r *Reader) readColumns() error {
	var table [][]Field
	rowOf := map[string]int{}
	readCell := func(name, key string) error {
		if r.in.Offset() > maxColumnsBytes {
			return fmt.Errorf("JSON in columns may have at most %d MiB (save it as JSON Lines)", maxColumnsBytes>>20)
		}
		if _, seen := rowOf[key]; !seen {
			rowOf[key], table = len(table), append(table, nil)
		}
		c, v := r.skipSpace(false), value{room: maxColumnsBytes}
		err := r.readValue(&v)
		table[rowOf[key]] = append(table[rowOf[key]], Field{name, string(v.kept), c == '[' || c == '{'})
		return err
	}
	r.skipSpace(true)
	r.in.Take(1)
	err := r.readFields(func(name string) error {
		switch r.skipSpace(false) {
		case '{':
			r.in.Take(1)
			return r.readFields(func(key string) error { return readCell(name, key) })
		case '[':
			r.in.Take(1)
			return r.readItems(func(i int) error { return readCell(name, strconv.Itoa(i)) })
		}
		return r.readValue(&value{})
	})
	r.skipSpace(true)
	if err == nil && r.in.More() {
		err = r.want("the end of the file")
	}
	for i := 0; i < len(table) && !r.done() && (err == nil || r.sample != nil); i++ {
		_ = r.Send(&Row{Offset: int64(i), Line: 1, Fields: table[i]}) // only a spool can fail
	}
	return err
}

func (r *Reader) readItems(each func(i int) error) error {
	for i := 0; r.skipSpace(false) != ']'; i++ {
		if err := each(i); err != nil {
			return err
		}
		if r.skipSpace(false) == ',' {
			r.in.Take(1)
		}
	}
	r.in.Take(1)
	return nil
}

// chunkFields are the names under which --as input gives a document its chunks. The second is for rows that have the first.
var chunkFields = []string{"chunks", "chunkbeam_chunks"}

var ourChunks = regexp.MustCompile(`^\[(?:\]|\{\s*"label"\s*:\s*"[^"]*",\s*"start"\s*:\s*\d+,\s*"end"\s*:\s*\d+,\s*"text")`)

// noteChunks notes where a field lies that a copy's chunks must replace, or whose name they must avoid.
func (row *Row) noteChunks(f Field, from, to int64) {
	if !slices.Contains(chunkFields, f.Name) {
		return
	}
	if f.Name == chunkFields[1] || row.place.To == 0 && ourChunks.MatchString(lines.Trim(f.Value)) {
		row.place.From, row.place.To = from, to
	} else {
		row.place.Taken = true
	}
}
