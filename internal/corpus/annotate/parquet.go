package annotate

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/parquet-go/parquet-go"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
)

// fields is a group whose fields keep their order.
type fields struct {
	parquet.Group
	list []parquet.Field
}

func (g fields) Fields() []parquet.Field { return g.list }

type spanRow struct {
	Chunks []span `parquet:"chunks,list"`
}

// copyParquet writes a file of documents again, with a last column of chunks. That replaces any from an earlier copy.
func (c *Copier) copyParquet(o *corpus.Origin, out io.Writer) (err error) {
	defer func() {
		if panicked := recover(); panicked != nil {
			err = fmt.Errorf("the Parquet file cannot be copied: %v (choose another --as)", panicked)
		}
	}()
	file, spans := o.Table.File(), parquet.SchemaOf(spanRow{})
	name := "chunks"
	if _, isOurs := file.Schema().Lookup(name, "list", "element", "confidence"); !isOurs && file.Root().Column(name) != nil {
		name = fieldPrefix + name
	}
	kept := slices.DeleteFunc(slices.Clone(file.Schema().Fields()), func(f parquet.Field) bool { return f.Name() == name })
	for i, f := range kept {
		if isNull(f) { // the library cannot write this type
			kept[i] = parquet.Group{f.Name(): parquet.Optional(parquet.String())}.Fields()[0]
		} else if holdsNull(f) {
			return fmt.Errorf("the column %s holds only nulls, of no type, and cannot be copied (drop it, or choose another --as)", f.Name())
		}
	}
	added := parquet.Group{name: spans.Fields()[0]}
	schema := parquet.NewSchema("schema", fields{added, append(kept, added.Fields()...)})
	options := []parquet.WriterOption{schema, parquet.Compression(&parquet.Zstd)}
	if pandas, ok := file.Lookup("pandas"); ok {
		options = append(options, parquet.KeyValueMetadata("pandas", pandas))
	}
	var columnOf []int // in the copy, or -1
	columns := 0
	for _, path := range file.Schema().Columns() {
		if path[0] == name {
			columnOf = append(columnOf, -1)
		} else {
			columnOf, columns = append(columnOf, columns), columns+1
		}
	}
	w, offset := parquet.NewWriter(out, options...), int64(0)
	copyRow := func(read parquet.Row) error {
		found, err := c.spansOf(o.Source, offset)
		if err != nil {
			return err
		}
		offset++
		var row parquet.Row
		for _, v := range read {
			if column := columnOf[v.Column()]; column >= 0 {
				row = append(row, v.Level(v.RepetitionLevel(), v.DefinitionLevel(), column))
			}
		}
		for _, v := range spans.Deconstruct(nil, spanRow{found}) {
			row = append(row, v.Level(v.RepetitionLevel(), v.DefinitionLevel(), columns+v.Column()))
		}
		_, err = w.WriteRows([]parquet.Row{row})
		if err == nil && offset%groupRows == 0 {
			err = w.Flush()
		}
		return err
	}
	for _, group := range file.RowGroups() {
		if err := eachRow(group, copyRow); err != nil {
			return err
		}
	}
	return w.Close()
}

func isNull(n parquet.Node) bool { return n.Leaf() && n.Type().Kind() < 0 }

func holdsNull(f parquet.Field) bool { return isNull(f) || slices.ContainsFunc(f.Fields(), holdsNull) }

// groupRows bounds the documents that are held before they are written.
const groupRows = 4096

func eachRow(group parquet.RowGroup, visit func(parquet.Row) error) error {
	rows, read := group.Rows(), make([]parquet.Row, 1)
	defer rows.Close()
	for range group.NumRows() {
		if n, err := rows.ReadRows(read); n == 0 {
			return errors.Join(errors.New("the Parquet file is cut short or damaged"), err)
		}
		if err := visit(read[0]); err != nil {
			return err
		}
	}
	return nil
}
