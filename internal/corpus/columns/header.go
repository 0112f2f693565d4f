package columns

import (
	"regexp"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/format"
	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/marks"
	"github.com/chunkbeam/chunkbeam/internal/corpus/rows"
)

// maxTitleLines bounds what may stand above a header.
const maxTitleLines = 12

// findHeader looks for a row of names above rows of its length. named asks that words and tags be among them.
func (d *detector) findHeader(named bool) bool {
	candidates, separators := maxTitleLines, "\t,;| "
	if !named {
		candidates, separators = 2, "\t,;"
	}
	if d.Given {
		separators = ","
	}
	for i, l := range d.lines[:min(len(d.lines)-1, candidates)] {
		for _, separator := range []byte(separators) {
			if strings.IndexByte(l.Trimmed, separator) < 0 && (separator != ' ' || len(l.Fields) < 2) || len(l.Trimmed) > 2000 {
				continue
			}
			layout := Layout{Format: format.CoNLL, Separator: separator, Given: d.Given, Quoted: !d.Given, Header: l.Offset}
			s := splitter{Layout: &layout}
			if d.Given {
				s.split(l.Text, l.Cells)
			} else if separator == ' ' && l.Trimmed[0] != '"' {
				layout.Quoted, s.cells = false, l.Fields
			} else if text := strings.TrimRightFunc(l.Text, lines.IsSpace); !s.quoted(text) {
				continue
			}
			likely := named && d.isHeader(s.cells) || !named && isNames(s.cells) && !strings.Contains(l.Trimmed, ", ")
			if likely && d.takeHeader(layout, s.cells, i, named) {
				return true
			}
		}
	}
	return false
}

func (d *detector) isHeader(cells []string) bool {
	if len(cells) < 2 || hasChunkTag(cells) || lines.IsNumber(cells[0]) || slices.Contains(cells, "_") {
		return false
	}
	if len(d.Columns) > 0 && !lines.IsNumber(d.Columns[0]) && rows.Named(cells, d.Columns[0]) != 0 {
		return true
	}
	return rows.WordNames.In(cells) != 0 && rows.TagNames.In(cells) != 0
}

var columnName = regexp.MustCompile(`^[\pL_][\pL\d_ .#:-]{0,30}$|^$`)

// isNames reports whether cells could be the header of a table of whole sentences.
func isNames(cells []string) bool {
	return len(cells) > 1 && !slices.ContainsFunc(cells, func(cell string) bool { return !columnName.MatchString(cell) })
}

// takeHeader reports whether the lines below line i go with a header. One that
// does not name words and tags counts only above rows of whole sentences.
func (d *detector) takeHeader(layout Layout, header []string, i int, named bool) bool {
	below := d.lines[i+1:]
	layout.Heading = slices.Clone(header)
	if layout.Separator == '\t' {
		layout.Quoted = hasQuotedCells(d.lines[i:], len(header))
	}
	s := splitter{Layout: &layout}
	var table rows.Table
	var fitting float64
	// R leaves the column of row names out of the header, and an editor may have trimmed a first name that is empty.
	for _, count := range []int{len(header), len(header) + 1} {
		layout.Count, table.Rows = count, nil
		isRow := func(l format.SampleLine) bool {
			cells, closed := s.split(l.Text, l.Cells)
			if closed && len(cells) == count {
				table.Add(cells)
			}
			return closed && len(cells) == count
		}
		fitting = rows.Share(below, isRow)
		if fitting < 0.5 && layout.Quoted && named {
			fitting = rows.Share(joinQuoted(below), isRow)
		}
		table.Names = append(make([]string, count-len(header)), layout.Heading...)
		if fitting >= 0.5 {
			break
		}
	}
	multiline := layout.Quoted && named && layout.Separator != ' ' && strings.Count(below[0].Text, `"`)%2 == 1
	if multiline && fitting < 0.5 {
		layout.Count, table.Names = len(header), layout.Heading
	}
	if fitting < 0.5 && !multiline || !named && findLists(&table) == nil {
		return false
	}
	for _, title := range d.lines[:i] {
		cells, _ := s.split(title.Text, title.Cells)
		prose := i == 1 && (layout.Separator == ' ' || strings.Contains(strings.Join(cells, ""), " "))
		if len(cells) == layout.Count && !slices.Contains(cells, "") && !prose {
			return false // that is a row, so this is one too
		}
	}
	for _, title := range d.lines[:i] {
		if !strings.HasPrefix(title.Trimmed, "sep=") {
			d.Skip(title)
		}
	}
	if layout.Separator != '\t' && layout.Separator != ' ' {
		layout.Format = format.CSV
	}
	d.Layout, d.names, d.Body, d.lines = layout, table.Names, d.lines[i].Offset+1, below
	return true
}

// joinQuoted makes one line of those that a quoted cell runs over.
func joinQuoted(sample []format.SampleLine) (joined []format.SampleLine) {
	open := false
	for _, l := range sample {
		if open {
			joined[len(joined)-1].Text += "\n" + l.Text
		} else {
			joined = append(joined, l)
		}
		open = open != (strings.Count(l.Text, `"`)%2 == 1)
	}
	return joined
}

// findTitle passes over the first line if it is unlike the rows below it. If it has their columns, it names them.
func (d *detector) findTitle() {
	if len(d.lines) < 2 || !d.Given && marks.IsMarkup(d.All[0].Trimmed) {
		return
	}
	s := splitter{Layout: &d.Layout}
	first, parted := d.lines[0], d.lines[1].Gap
	cells, _ := s.split(first.Text, first.Cells)
	cells = slices.Clone(cells)
	var below rows.Table
	for _, l := range d.lines[1:] {
		if row, _ := s.split(l.Text, l.Cells); d.fits(row) {
			below.Add(row)
		}
	}
	if len(cells) == 0 || len(below.Rows) == 0 || hasChunkTag(first.Fields[1:]) || hasChunkTag(cells[1:]) {
		return
	}
	if d.fits(cells) && (d.Separator != '\t' || strings.Contains(first.Trimmed, "\t")) {
		if isUnlike(cells, &below, parted) {
			d.Skip(first)
			if !parted && !d.Ragged {
				d.names, d.Heading, d.Header = cells, cells, first.Offset
			}
		}
		return
	}
	seen := slices.ContainsFunc(below.Rows, func(row rows.Row) bool { return slices.Contains(first.Fields[1:], row.Cells[1]) })
	// A lone word directly above the rows has more likely lost its tag, and a word with a tag its other columns.
	damaged := len(first.Fields) == 1 || len(first.Fields) == 2 && isUpper(first.Fields[1])
	if !seen && (parted || !damaged) {
		d.Skip(first)
	}
}

func isUpper(s string) bool { return s == strings.ToUpper(s) }

// isUnlike reports whether some cell of a first row is of another kind than those below it, and none is the same.
func isUnlike(cells []string, below *rows.Table, parted bool) bool {
	unlike := false
	for i, cell := range cells {
		column := below.Column(rows.Column(i + 1))
		lettered := !isUpper(cell)
		switch {
		case slices.Contains(column, cell) && i > 0 && cell != "":
			return false
		case rows.Share(column, rows.IsNumeric) >= 0.9:
			unlike = unlike || cell == "" || !lines.IsDigit(cell[0])
		case rows.TagNames.Has(cell) && (i > 0 || len(cell) > 4), rows.WordNames.Has(cell) && cell == strings.ToLower(cell) && len(cells) > 2:
			unlike = unlike || len(column) > 1
		case i == 0 || rows.KnownPart(cells[i:i+1]) == 1:
		case len(cells) == 2 && (lines.IsNumber(cell) || lettered && parted && len(cell) > 4):
			unlike = true
		case lettered && rows.Share(column, isUpper) >= 0.9 && len(column) > 1 && rows.KnownPart(column) > 0.5:
			unlike = true
		}
	}
	return unlike
}
