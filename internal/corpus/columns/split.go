package columns

import (
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/notation"
)

// maxColumns bounds the cells of a row.
const maxColumns = 4096

// splitter cuts lines into cells, which its next call reuses.
type splitter struct {
	*Layout
	fields notation.Splitter
	cells  []string
}

func (l *Layout) fits(cells []string) bool {
	return len(cells) == l.Count || l.Ragged && len(cells) > l.Count
}

// plainRow returns the cells of a line, and whether it is a whole row and can be nothing else.
func (s *splitter) plainRow(line string) ([]string, bool) {
	text := notation.Trim(line)
	if text == "" || s.Quoted && !s.Careless && strings.Count(text, `"`)%2 == 1 {
		return nil, false
	}
	cells, closed := s.split(line)
	other := text[0] == '#' || text[0] == '<' || notation.IsDocStart(text) || notation.IsBlank(strings.Join(cells, ""))
	if !closed || !s.fits(cells) || other || s.isHeading(cells) {
		return nil, false
	}
	if s.Last {
		cells = append(cells[:s.Count-1], cells[len(cells)-1])
	}
	return cells, true
}

// split cuts a line in the file's way or, if that gives the wrong number of
// cells, in one that an editor may have left. closed is false within a quote.
func (s *splitter) split(line string) (cells []string, closed bool) {
	if s.Separator != ' ' && s.Separator != '\t' || s.Heading != nil {
		line = strings.TrimLeft(line, " ")
	}
	if s.Separator != '\t' {
		line = strings.TrimRight(line, "\t")
	}
	switch {
	case s.Quoted:
		if closed = s.quoted(line); !closed || !s.fits(s.cells) {
			if closed = s.quoted(notation.Trim(line)); !closed || !s.fits(s.cells) {
				return s.unquoted(line)
			}
		}
		return s.cells, true
	case s.Separator == ' ':
		s.spaced(line)
	default:
		s.plain(line, s.Separator)
	}
	if s.fits(s.cells) {
		return s.cells, true
	}
	text := notation.Trim(line)
	if strings.IndexByte(text, '\t') < 0 {
		s.spaced(strings.ReplaceAll(text, notation.NoBreakSpace, " "))
		return s.cells, true
	}
	for _, text := range []string{line, strings.TrimRightFunc(line, notation.IsSpace), text} {
		if s.plain(text, '\t'); s.fits(s.cells) {
			return s.cells, true
		}
	}
	if s.Separator == '\t' && strings.Contains(text, "\t\t") { // tabs that only line the columns up
		if s.spaced(text); !s.fits(s.cells) {
			s.plain(text, '\t')
		}
	}
	return s.cells, true
}

// unquoted tries a line as a program that knows no quoting would have written it.
func (s *splitter) unquoted(line string) (cells []string, closed bool) {
	if s.Careless && !strings.Contains(line, "\n") {
		if s.plain(line, s.Separator); s.fits(s.cells) {
			return s.cells, true
		}
	}
	closed = s.quoted(line)
	return s.cells, closed
}

func (s *splitter) spaced(line string) {
	s.fields.Split(line)
	s.cells = s.cells[:0]
	for i := range min(s.fields.Len(), maxColumns) {
		s.cells = append(s.cells, s.fields.At(i))
	}
}

// plain cuts at each separator. A table's odd cell in quotes is still unquoted.
func (s *splitter) plain(line string, separator byte) {
	s.cells = s.cells[:0]
	start := 0
	for i := 0; i < len(line) && len(s.cells) < maxColumns; i++ {
		if line[i] == separator {
			s.cells, start = append(s.cells, trimCell(line[start:i])), i+1
		}
	}
	s.cells = append(s.cells, trimCell(line[start:]))
	if s.Heading != nil && strings.Contains(line, `""`) {
		for i, cell := range s.cells {
			if len(cell) > 3 && cell[0] == '"' && cell[len(cell)-1] == '"' {
				s.cells[i] = strings.ReplaceAll(cell[1:len(cell)-1], `""`, `"`)
			}
		}
	}
}

// trimCell drops the spaces around a cell, unless they are all of it.
func trimCell(cell string) string {
	if cell != "" && (cell[0] == ' ' || cell[len(cell)-1] == ' ') {
		if trimmed := strings.Trim(cell, " "); trimmed != "" {
			return trimmed
		}
	}
	return cell
}

// quoted cuts a row of CSV, and reports whether its last quote is closed. It
// differs from encoding/csv in that it takes one line, so that a stray quote
// costs one sentence and a file can be cut anywhere.
func (s *splitter) quoted(line string) bool {
	s.cells = s.cells[:0]
	for len(s.cells) < maxColumns {
		cell, rest := "", strings.TrimLeft(line, " ")
		if strings.HasPrefix(rest, `"`) {
			end := s.closingQuote(rest)
			if end < 0 {
				return false
			}
			cell, line = strings.ReplaceAll(rest[1:end], `""`, `"`), rest[end+1:]
			if end == 3 && cell == `\"` { // as R's write.table spells a quote
				cell = `"`
			}
		} else if s.Separator == ' ' {
			line = rest
		}
		end := strings.IndexByte(line, s.Separator)
		if end < 0 {
			end = len(line)
		}
		if cell == "" {
			cell = line[:end]
		}
		if s.cells = append(s.cells, trimCell(cell)); end == len(line) {
			break
		}
		line = line[end+1:]
	}
	return true
}

// closingQuote returns the index of the quote that ends the cell which text starts with, or -1.
func (s *splitter) closingQuote(text string) int {
	ends := func(i int) bool {
		rest := strings.TrimLeft(text[i+1:], " ")
		return rest == "" || rest[0] == s.Separator || s.Separator == ' ' && text[i+1] == ' '
	}
	if strings.HasPrefix(text, `"\""`) && ends(3) {
		return 3
	}
	for i := 1; i < len(text); i++ {
		switch {
		case text[i] != '"':
		case i+1 < len(text) && text[i+1] == '"':
			i++
		case ends(i):
			return i
		}
	}
	return -1
}
