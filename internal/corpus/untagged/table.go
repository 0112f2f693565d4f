package untagged

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/rows"
)

var errOpenQuote = errors.New("a quote opens that is never closed (is the file cut short?)")

func (r *Reader) readCSV() error {
	for !r.done() && r.in.More() {
		if r.in.In.Line.Offset <= r.Header || len(r.Names) > 1 && r.in.AtLineStart() && !r.in.In.Partial && lines.IsBlank(r.in.Rest) {
			r.in.SkipLine()
			continue
		}
		r.beginRow()
		err := r.readCells()
		if err == nil || r.sample != nil {
			err = r.sendCells()
		}
		if err != nil {
			return fmt.Errorf("line %d: %w", r.row.Line, err)
		}
	}
	return nil
}

// readCells reads a row of CSV, and its line end. Unlike encoding/csv it keeps the CRs in a cell, and streams the text.
func (r *Reader) readCells() error {
	ends, row := string(r.Separator)+"\r\n", &r.row
	r.in.Rest = strings.TrimPrefix(r.in.Rest, "\uFEFF")
	for {
		f, from := Field{Name: rows.Column(len(row.Fields) + 1).Of(r.Names)}, r.in.Offset()
		v := r.newValue(f.Name)
		var err error
		if r.Quoted && r.in.Peek() == '"' {
			err = r.readQuoted(&v)
			rest := value{room: 20}
			r.readUntil(&rest, ends)
			if !lines.IsBlank(string(rest.kept)) {
				row.fail("%q follows the quote that closes a cell (within quotes, write a quote twice)", rest.kept)
			}
		} else {
			r.readUntil(&v, ends)
		}
		f.Value = string(v.kept)
		if len(row.Fields) <= maxColumns {
			row.Fields = append(row.Fields, f)
		}
		row.noteChunks(f, from, r.in.Offset())
		if r.in.Peek() != r.Separator {
			row.place.End = r.in.Offset()
			r.in.SkipLine()
			return err
		}
		r.in.Take(1)
	}
}

const maxColumns = 4096

func (r *Reader) readQuoted(v *value) error {
	r.in.Take(1)
	for r.readUntil(v, `"`) != 0 {
		r.in.Take(1)
		if r.in.Peek() != '"' {
			return nil
		}
		v.write(r.in.Take(1))
	}
	return errOpenQuote
}

func (r *Reader) readSheet(in *lines.Scanner) error {
	for !r.done() && in.Scan() {
		if in.Line.Offset <= r.Header || len(r.Names) > 1 && strings.Join(in.Given, "") == "" {
			continue
		}
		r.row = Row{Offset: in.Line.Offset, Line: in.Line.Number, Fields: r.row.Fields[:0]}
		for i, name := range r.Names {
			r.row.Fields = append(r.row.Fields, Field{Name: name, Value: rows.Column(i + 1).Of(in.Given)})
		}
		if err := r.sendCells(); err != nil {
			return fmt.Errorf("row %d: %w", r.row.Line, err)
		}
	}
	return nil
}

var wholeFloat = regexp.MustCompile(`^-?\d+\.0$`)

// sendCells is Send for a table, in which files that were joined repeat the header.
func (r *Reader) sendCells() error {
	row, named, inPlace := &r.row, 0, 0
	for i := range row.Fields {
		f := &row.Fields[i]
		cell := f.Value
		if f.Name == r.Text && len(row.text.held) < 64 {
			cell += string(row.text.held)
		}
		if slices.Contains(r.Names, strings.TrimSpace(cell)) {
			named++
		}
		if strings.TrimSpace(cell) == f.Name {
			inPlace++
		}
		if f.Name == r.Text {
			continue
		}
		cell = strings.Trim(cell, " ")
		f.Value = cell
		switch {
		case strings.EqualFold(cell, "true") || strings.EqualFold(cell, "false"):
			f.Value = strings.ToLower(cell)
		case len(cell) == len(time.DateTime):
			f.Value = strings.TrimSuffix(cell, " 00:00:00")
		case strings.HasSuffix(cell, ".0") && wholeFloat.MatchString(cell):
			f.Value = strings.TrimSuffix(cell, ".0")
		}
	}
	switch {
	case len(row.Fields) != len(r.Names):
		row.fail("the row has %d column(s) where the header has %d", len(row.Fields), len(r.Names))
	case inPlace == len(r.Names):
		return nil
	case named == len(r.Names) && slices.ContainsFunc(row.Fields, func(f Field) bool { return f.Value != "" }) && r.sample == nil:
		return rows.ErrOtherHeading
	}
	return r.Send(row)
}
