package lines

import (
	"io"
	"strings"
	"unicode/utf8"
)

// NewRowScanner reads a table that is not text, such as a sheet, from next until that gives io.EOF.
// Each row is a line whose offset is its number, and whose text shows the cells with commas between them.
// Line ends within a cell become spaces. The scanner needs no Close.
func NewRowScanner(next func() ([]string, error)) *Scanner { return &Scanner{rows: next} }

var lineEnds = strings.NewReplacer("\n", " ", "\r", " ")

func (s *Scanner) scanRow() bool {
	cells, err := s.rows()
	if err != nil {
		if err != io.EOF { //nolint:errorlint // a wrapped EOF is a failure
			s.err = err
		}
		return false
	}
	number, text := s.Line.Number+1, strings.Join(cells, ",")
	s.Line, s.Cells = Line{Text: text, Offset: number, Number: number, Damaged: !utf8.ValidString(text)}, cells
	s.Given = cells
	if s.Line.Damaged || strings.ContainsAny(text, "\n\r") {
		s.Cells = make([]string, len(cells))
		for i, cell := range cells {
			s.Cells[i] = strings.ToValidUTF8(lineEnds.Replace(cell), "\uFFFD")
		}
		s.Line.Text = strings.Join(s.Cells, ",")
	}
	return true
}
