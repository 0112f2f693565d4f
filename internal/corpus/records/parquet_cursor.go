package records

import (
	"errors"
	"io"
	"slices"
	"unicode/utf8"

	"github.com/parquet-go/parquet-go"

	"github.com/chunkbeam/chunkbeam/internal/corpus/sentence"
)

// cell is one value of a column.
type cell struct {
	text    string
	number  int64
	real    float64
	invalid bool // whether text is not UTF-8
}

// cursor walks through a column, a page at a time.
type cursor struct {
	column *parquet.Column
	store  func(i int, v *cell)
	// present and null are the definition levels of a value and of a null element.
	present, null int
	optional      bool // whether null elements are allowed

	pages      parquet.Pages
	dictionary []cell
	// The page: a level of each kind per entry, where the column has them, and
	// for each value that is present an index into dictionary, or a cell.
	repetition, definition []byte
	indexes                []int32
	cells                  []cell
	indexed                bool
	entry, entries, value  int
}

// readRow stores the values of the next row.
func (c *cursor) readRow(r *row) error {
	for i := 0; ; i++ {
		for c.entry == c.entries {
			if i > 0 && len(c.repetition) == 0 {
				return nil
			}
			if err := c.nextPage(); errors.Is(err, io.EOF) && i > 0 {
				return nil
			} else if err != nil {
				return err
			}
		}
		if i > 0 && (len(c.repetition) == 0 || c.repetition[c.entry] == 0) {
			return nil
		}
		level := c.present
		if len(c.definition) > 0 {
			level = int(c.definition[c.entry])
		}
		c.entry++
		if level != c.present {
			if level == c.null && !c.optional {
				r.fail("the column %s holds a null", c.column.Path()[0])
			}
			continue
		}
		var v *cell
		if c.indexed {
			v = &c.dictionary[c.indexes[c.value]]
		} else {
			v = &c.cells[c.value]
		}
		c.value++
		if v.invalid {
			r.fail("the column %s holds text that is not UTF-8", c.column.Path()[0])
		}
		if i <= sentence.MaxTokens {
			c.store(i, v)
		} else {
			r.fail("%w", sentence.ErrTooLong)
		}
	}
}

func (c *cursor) nextPage() error {
	page, err := c.pages.ReadPage()
	if err != nil {
		return err
	}
	defer parquet.Release(page)
	c.repetition = append(c.repetition[:0], page.RepetitionLevels()...)
	c.definition = append(c.definition[:0], page.DefinitionLevels()...)
	c.entry, c.entries, c.value = 0, int(page.NumValues()), 0
	dictionary := page.Dictionary()
	c.indexed = dictionary != nil
	if !c.indexed {
		c.cells = appendCells(c.cells[:0], page, c.column.Type().Kind())
		return nil
	}
	if c.dictionary == nil {
		c.dictionary = appendCells(nil, dictionary.Page(), c.column.Type().Kind())
	}
	data := page.Data()
	c.indexes = append(c.indexes[:0], data.Int32()...)
	return nil
}

// appendCells copies the values of a page. Its strings share one allocation.
func appendCells(cells []cell, page parquet.Page, kind parquet.Kind) []cell {
	data := page.Data()
	switch kind {
	case parquet.ByteArray:
		bytes, offsets := data.ByteArray()
		all := string(bytes)
		cells = slices.Grow(cells, len(offsets))
		for i := 1; i < len(offsets); i++ {
			text := all[offsets[i-1]:offsets[i]]
			cells = append(cells, cell{text: text, invalid: !utf8.ValidString(text)})
		}
	case parquet.FixedLenByteArray:
		bytes, size := data.FixedLenByteArray()
		for value := range slices.Chunk(bytes, size) {
			cells = append(cells, cell{text: string(value)})
		}
	case parquet.Boolean:
		values := make([]parquet.Value, page.NumValues())
		n, _ := page.Values().ReadValues(values) // its error is the end of the page
		for _, v := range values[:n] {
			if !v.IsNull() {
				cells = append(cells, cell{number: int64(v.Byte())})
			}
		}
	case parquet.Int96: // the nanoseconds of a Julian day
		const day, unixDay = 24 * 60 * 60 * 1e9, 2440588
		for _, t := range data.Int96() {
			cells = append(cells, cell{number: (int64(t[2])-unixDay)*day + int64(t[1])<<32 + int64(t[0])})
		}
	case parquet.Int32:
		for _, n := range data.Int32() {
			cells = append(cells, cell{number: int64(n)})
		}
	case parquet.Int64:
		for _, n := range data.Int64() {
			cells = append(cells, cell{number: n})
		}
	case parquet.Float:
		for _, x := range data.Float() {
			cells = append(cells, cell{real: float64(x)})
		}
	default:
		for _, x := range data.Double() {
			cells = append(cells, cell{real: x})
		}
	}
	return cells
}
