package escape

import (
	"bufio"
	"fmt"
	"io"
	"strconv"
)

// CSV writes a table for a spreadsheet: with a byte-order mark, a line to a row, and text that stays text.
type CSV struct {
	*bufio.Writer
	line []byte
}

// NewCSV starts a table. It is complete after Flush.
func NewCSV(w io.Writer, header ...any) *CSV {
	c := &CSV{Writer: bufio.NewWriter(w)}
	_, _ = c.WriteString("\ufeff") // a failure shows in Flush
	_ = c.Row(header...)
	return c
}

// Row writes a row, as AppendRow spells it.
func (c *CSV) Row(cells ...any) error {
	c.line = AppendRow(c.line[:0], cells...)
	_, err := c.Write(c.line)
	return err
}

// AppendRow appends a line of strings, numbers and booleans. A nil *int64 is an empty cell.
func AppendRow(dst []byte, cells ...any) []byte {
	for _, cell := range cells {
		switch v := cell.(type) {
		case string:
			if v != "" {
				dst = AppendCSV(dst, v)
			}
		case float64:
			dst = strconv.AppendFloat(dst, v, 'g', 6, 64)
		case *int64:
			if v != nil {
				dst = strconv.AppendInt(dst, *v, 10)
			}
		default:
			dst = fmt.Append(dst, v)
		}
		dst = append(dst, ',')
	}
	return append(dst[:len(dst)-1], '\n')
}
