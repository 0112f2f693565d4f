package columnar

import (
	"bufio"
	"context"
	"io"

	"github.com/chunkbeam/chunkbeam/internal/store"
)

// Table is a file whose rows are gathered in some columns. It ends a row group when they are full.
type Table struct {
	w       *Writer
	columns Columns
	rows    int
}

// Columns holds the rows of one group.
type Columns interface {
	// Size returns the values in the longest column, and the bytes of text in all.
	Size() (values, bytes int)
	// Write writes the columns and empties them.
	Write(w *Writer, rows int)
}

// NewTable starts a file.
func (s *Schema) NewTable(out io.Writer, columns Columns) *Table {
	return &Table{w: s.newWriter(out), columns: columns}
}

// EndRow follows the adding of a row to the columns.
func (t *Table) EndRow() error {
	t.rows++
	if values, bytes := t.columns.Size(); t.rows >= GroupRows || values >= groupValues || bytes >= groupBytes {
		t.flush()
	}
	return t.w.err
}

func (t *Table) flush() {
	if t.rows > 0 {
		t.columns.Write(t.w, t.rows)
		t.w.endGroup(t.rows)
		t.rows = 0
	}
}

// Close writes the last row group and the footer. It does not close the io.Writer.
func (t *Table) Close() error {
	t.flush()
	return t.w.close()
}

// WriteSorted commits a file of sorted rows, which fill adds to the columns, calling endRow after each.
func WriteSorted[Row any](ctx context.Context, path string, columns Columns, fill func(endRow func() error) error) error {
	schema, err := SchemaOf[Row]()
	if err != nil {
		return err
	}
	return store.Write(ctx, path, func(file io.Writer) error {
		buffered := bufio.NewWriterSize(file, 256<<10)
		t := schema.NewTable(buffered, columns)
		t.w.sorted = true
		if err := fill(t.EndRow); err != nil {
			return err
		}
		if err := t.Close(); err != nil {
			return err
		}
		return buffered.Flush()
	})
}
