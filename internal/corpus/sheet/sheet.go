// Package sheet gives tables that are not text, such as the sheets of an XLSX
// workbook, as CSV with a line for each row. The reader of tables takes them from there.
package sheet

import (
	"io"
	"strings"
)

// CSV returns the rows that next gives until it fails, with io.EOF at their end.
func CSV(next func() ([]string, error)) io.Reader { return &csvReader{next: next} }

type csvReader struct {
	next func() ([]string, error)
	line []byte
	done int
}

// inCell keeps a cell on its line.
var inCell = strings.NewReplacer(`"`, `""`, "\n", " ", "\r", " ")

func (r *csvReader) Read(p []byte) (int, error) {
	if r.done == len(r.line) {
		cells, err := r.next()
		if err != nil {
			return 0, err
		}
		r.line, r.done = r.line[:0], 0
		for i, cell := range cells {
			if i > 0 {
				r.line = append(r.line, ',')
			}
			if strings.ContainsAny(cell, "\",;\n\r\t") || i == 0 && strings.ContainsAny(cell, "#<") {
				cell = `"` + inCell.Replace(cell) + `"`
			}
			r.line = append(r.line, cell...)
		}
		r.line = append(r.line, '\n')
	}
	n := copy(p, r.line[r.done:])
	r.done += n
	return n, nil
}
