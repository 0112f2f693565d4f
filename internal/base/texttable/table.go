// Package texttable holds tables meant for people, and lays them out as aligned
// text or Markdown.
package texttable

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// Table is a titled grid of formatted cells. Any part may be empty.
type Table struct {
	Title   string     `json:"title"`
	Note    string     `json:"note,omitempty"`
	Columns []string   `json:"columns,omitempty"`
	Rows    [][]string `json:"rows,omitempty"`
}

// Add appends a row. Whole numbers get thousands separators and fractional
// ones two decimals.
func (t *Table) Add(cells ...any) {
	row := make([]string, len(cells))
	for i, cell := range cells {
		switch v := cell.(type) {
		case int:
			row[i] = Count(int64(v))
		case int64:
			row[i] = Count(v)
		case float64:
			row[i] = strconv.FormatFloat(v, 'f', 2, 64)
		default:
			row[i] = fmt.Sprint(v)
		}
	}
	t.Rows = append(t.Rows, row)
}

// Count formats 1161192 as 1,161,192.
func Count(n int64) string {
	s := strconv.FormatInt(n, 10)
	for i := len(s) - 3; i > 0 && s[i-1] != '-'; i -= 3 {
		s = s[:i] + "," + s[i:]
	}
	return s
}

// Width returns how many terminal cells s takes.
func Width(s string) int {
	n := 0
	for _, r := range s {
		switch kind := width.LookupRune(r).Kind(); {
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			n += 2
		case !unicode.Is(unicode.Mn, r):
			n++
		}
	}
	return n
}

var number = regexp.MustCompile(`^([-+−]?[0-9][0-9.,e+/-]*%?|-|)$`)

// Numeric reports whether a column holds numbers, which align to the right.
func (t Table) Numeric(column int) bool {
	for _, row := range t.Rows {
		if column < len(row) && !number.MatchString(row[column]) {
			return false
		}
	}
	return len(t.Rows) > 0
}

// String lays the table out for a terminal, with control characters escaped.
func (t Table) String() string {
	rows := t.Rows
	if len(t.Columns) > 0 {
		rows = append([][]string{t.Columns}, rows...)
	}
	var widths []int
	var right []bool
	for _, row := range rows {
		for i, cell := range row {
			if i == len(widths) {
				widths, right = append(widths, 0), append(right, t.Numeric(i))
			}
			widths[i] = max(widths[i], Width(Escape(cell)))
		}
	}
	var out strings.Builder
	if t.Title != "" {
		out.WriteString(t.Title + "\n")
	}
	for _, row := range rows {
		line := ""
		for i, cell := range row {
			cell = Escape(cell)
			pad := strings.Repeat(" ", widths[i]-Width(cell))
			if right[i] {
				line += "  " + pad + cell
			} else {
				line += "  " + cell + pad
			}
		}
		out.WriteString(strings.TrimRight(line, " ") + "\n")
	}
	if t.Note != "" {
		out.WriteString("  " + t.Note + "\n")
	}
	return EscapeLines(out.String())
}

// Text lays tables out for a terminal, with a blank line between them.
func Text(tables []Table) string {
	parts := make([]string, len(tables))
	for i, t := range tables {
		parts[i] = t.String()
	}
	return strings.Join(parts, "\n")
}

var markdownEscaper = strings.NewReplacer(`\`, `\\`, "|", `\|`, "<", `\<`, "*", `\*`, "_", `\_`, "`", "\\`", "[", `\[`, "\n", " ")

// Markdown renders the table under a second-level heading.
func (t Table) Markdown() string {
	var out strings.Builder
	line := func(cells []string) {
		for _, cell := range cells {
			out.WriteString("| " + markdownEscaper.Replace(cell) + " ")
		}
		out.WriteString("|\n")
	}
	out.WriteString("## " + t.Title + "\n\n")
	if len(t.Columns) > 0 {
		rule := make([]string, len(t.Columns))
		for i := range rule {
			rule[i] = "---"
			if t.Numeric(i) {
				rule[i] = "--:"
			}
		}
		line(t.Columns)
		line(rule)
		for _, row := range t.Rows {
			line(row)
		}
		out.WriteString("\n")
	}
	if t.Note != "" {
		out.WriteString(t.Note + "\n\n")
	}
	return EscapeLines(out.String())
}

// Drop takes a column out.
func (t *Table) Drop(column int) {
	t.Columns = slices.Delete(t.Columns, column, column+1)
	for i, row := range t.Rows {
		t.Rows[i] = slices.Delete(row, column, column+1)
	}
}
