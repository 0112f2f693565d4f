package columns

import (
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/format"
	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/marks"
)

// maxColumns bounds the cells of a row.
const maxColumns = 4096

// splitter cuts lines into cells, which its next call reuses.
type splitter struct {
	*Layout
	fields lines.Splitter
	cells  []string

	// If locates is set, places has where each cell lies in text, the part of the line that was cut.
	locates bool
	text    string
	places  []format.Cell
}

func (s *splitter) start(text string) {
	s.cells = s.cells[:0]
	if s.locates {
		s.text, s.places = text, s.places[:0]
	}
}

func (s *splitter) add(cell string, from, to int) {
	s.cells = append(s.cells, cell)
	if s.locates {
		s.places = append(s.places, format.Cell{From: from, To: to})
	}
}

// locate returns where the cells that split finds lie in a line.
func (s *splitter) locate(line string) []format.Cell {
	s.split(line, nil)
	indent := strings.Index(line, s.text)
	for i := range s.places {
		s.places[i].From += indent
		s.places[i].To += indent
	}
	return s.places
}

func (l *Layout) fits(cells []string) bool {
	return len(cells) == l.Count || l.Ragged && len(cells) > l.Count
}

// plainRow returns the cells of a line, and whether it is a whole row and can be nothing else.
func (s *splitter) plainRow(line string) ([]string, bool) {
	text := lines.Trim(line)
	if text == "" || s.Quoted && !s.Careless && strings.Count(text, `"`)%2 == 1 {
		return nil, false
	}
	cells, closed := s.split(line, nil)
	other := text[0] == '#' || text[0] == '<' || marks.IsDocStart(text) || lines.IsBlank(strings.Join(cells, ""))
	unlike := s.Numbered && closed && cells[0] != "" && !lines.IsDigit(cells[0][0]) || s.Tight && isSpacedOut(text, s.Separator)
	if !closed || !s.fits(cells) || other || unlike || s.isHeading(cells) {
		return nil, false
	}
	if s.Last {
		cells = append(cells[:s.Count-1], cells[len(cells)-1])
	}
	return cells, true
}

// isSpacedOut reports a line in which a space follows each separator, as it does in running text.
func isSpacedOut(line string, separator byte) bool {
	return separator > ' ' && strings.Count(line, string(separator)) == strings.Count(line, string(separator)+" ")
}

// split cuts a line in the file's way or, if that gives the wrong number of
// cells, in one that an editor may have left. closed is false within a quote.
// given are the cells that the line came with, if any.
func (s *splitter) split(line string, given []string) (cells []string, closed bool) {
	if s.Given {
		s.cells = s.cells[:0]
		for _, cell := range given {
			s.cells = append(s.cells, trimCell(cell))
		}
		return s.cells, true
	}
	if s.Separator != ' ' && s.Separator != '\t' || s.Heading != nil {
		line = strings.TrimLeft(line, " ")
	}
	if s.Separator != '\t' {
		line = strings.TrimRight(line, "\t")
	}
	switch {
	case s.Quoted:
		if s.quoted(line) && s.fits(s.cells) || s.quoted(lines.Trim(line)) && s.fits(s.cells) {
			return s.cells, true
		}
		return s.unquoted(line)
	case s.Separator == ' ':
		s.spaced(line)
	default:
		s.plain(line, s.Separator)
	}
	if s.fits(s.cells) {
		return s.cells, true
	}
	text := lines.Trim(line)
	if strings.IndexByte(text, '\t') < 0 {
		s.spaced(strings.ReplaceAll(text, lines.NoBreakSpace, "  ")) // two spaces take as many bytes
		s.text = text
		return s.cells, true
	}
	for _, text := range []string{line, strings.TrimRightFunc(line, lines.IsSpace), text} {
		s.plain(text, '\t')
		if s.fits(s.cells) {
			return s.cells, true
		}
	}
	if s.Separator == '\t' && strings.Contains(text, "\t\t") { // tabs that only line the columns up
		s.spaced(text)
		if !s.fits(s.cells) {
			s.plain(text, '\t')
		}
	}
	return s.cells, true
}

// unquoted tries a line as a program that knows no quoting would have written it.
func (s *splitter) unquoted(line string) (cells []string, closed bool) {
	if s.Careless && !strings.Contains(line, "\n") {
		s.plain(line, s.Separator)
		if s.fits(s.cells) {
			return s.cells, true
		}
	}
	closed = s.quoted(line)
	return s.cells, closed
}

func (s *splitter) spaced(line string) {
	s.fields.Split(line)
	s.start(line)
	for i := range min(s.fields.Len(), maxColumns) {
		s.cells = append(s.cells, s.fields.At(i))
	}
	for i := 0; s.locates && i < len(s.cells); i++ {
		s.places = append(s.places, format.Cell{From: int(s.fields.Edges[2*i]), To: int(s.fields.Edges[2*i+1])})
	}
}

// plain cuts at each separator. A table's odd cell in quotes is still unquoted.
func (s *splitter) plain(line string, separator byte) {
	s.start(line)
	start := 0
	for i := 0; i < len(line) && len(s.cells) < maxColumns; i++ {
		if line[i] == separator {
			s.add(trimCell(line[start:i]), start, i)
			start = i + 1
		}
	}
	s.add(trimCell(line[start:]), start, len(line))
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
	s.start(line)
	for len(s.cells) < maxColumns {
		from := len(s.text) - len(line)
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
		s.add(trimCell(cell), from, len(s.text)-len(line)+end)
		if end == len(line) {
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
