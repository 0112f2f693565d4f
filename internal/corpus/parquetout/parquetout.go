// Package parquetout writes the sentences table.
package parquetout

import (
	"io"
	"math"
	"slices"
	"sync"

	"github.com/chunkbeam/chunkbeam/internal/store/columnar"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Writer writes one file.
type Writer struct {
	table *columnar.Table
	*columns
}

// columns holds a row group until it is written. The next file reuses it.
type columns struct {
	source, method, document, language columnar.Text
	offsets, ids, trees, texts         columnar.Plain
	words, tags, lemmas                columnar.TextLists
	starts, ends                       places
	chunks, brackets                   spans
}

var (
	schema       = sync.OnceValues(columnar.SchemaOf[schemas.Sentence])
	spareColumns = sync.Pool{New: func() any { return new(columns) }}
)

// NewWriter starts a Parquet file.
func NewWriter(out io.Writer) (*Writer, error) {
	s, err := schema()
	if err != nil {
		return nil, err
	}
	c := spareColumns.Get().(*columns)
	return &Writer{s.NewTable(out, c), c}, nil
}

// Expect says which words come next, so that their places in the dictionary are fetched while other work is done.
func (w *Writer) Expect(words []string) { w.words.Expect(words) }

// Write adds a sentence, and keeps no reference to its slices.
func (w *Writer) Write(s *schemas.Sentence) error {
	w.source.Add(s.Source)
	w.offsets.AddNumber(uint64(s.Offset))
	w.ids.AddText(s.ID)
	w.words.AddList(s.Words)
	w.tags.AddList(s.Tags)
	w.chunks.add(s.Chunks)
	w.trees.AddText(s.Tree)
	w.method.Add(s.Method)
	w.lemmas.AddList(s.Lemmas)
	w.document.Add(s.Document)
	w.brackets.add(s.Brackets)
	w.language.Add(s.Language)
	w.texts.AddText(s.Text)
	w.starts.add(s.Starts)
	w.ends.add(s.Ends)
	return w.table.EndRow()
}

// Close writes the last row group and the footer. It does not close the io.Writer.
func (w *Writer) Close() error {
	if w.columns == nil {
		return nil
	}
	err := w.table.Close()
	spareColumns.Put(w.columns)
	w.columns = nil
	return err
}

// Size implements columnar.Columns.
func (c *columns) Size() (values, bytes int) {
	return c.words.Len(), len(c.ids) + len(c.trees) + len(c.texts) + c.document.Bytes() + c.words.Bytes() + c.tags.Bytes() + c.lemmas.Bytes()
}

// Write implements columnar.Columns.
func (c *columns) Write(w *columnar.Writer, rows int) {
	flat := columnar.Flat(rows)
	w.Text(&c.source, flat)
	w.Plain(&c.offsets, flat)
	w.Plain(&c.ids, flat)
	w.TextLists(&c.words)
	w.TextLists(&c.tags)
	c.chunks.write(w)
	w.Plain(&c.trees, flat)
	w.Text(&c.method, flat)
	w.TextLists(&c.lemmas)
	w.Text(&c.document, flat)
	c.brackets.write(w)
	w.Text(&c.language, flat)
	w.Plain(&c.texts, flat)
	c.starts.write(w)
	c.ends.write(w)
}

// places is the column of a list of offsets in each row.
type places struct {
	lengths []int32
	values  columnar.Rising
}

func (c *places) add(offsets []int) {
	c.lengths = append(c.lengths, int32(len(offsets)))
	for _, offset := range offsets {
		c.values = append(c.values, int64(offset))
	}
}

func (c *places) write(w *columnar.Writer) {
	w.Rising(&c.values, columnar.Lists(c.lengths))
	c.lengths = c.lengths[:0]
}

// spans is the columns of a list of chunks in each row.
type spans struct {
	lengths      []int32
	starts, ends columnar.Positions
	labels       columnar.Text
	confidences  columnar.Numbers
	names        []string // the labels of one list
}

// extend lengthens a list by n, and returns those places.
func extend[List ~[]T, T any](list *List, n int) List {
	*list = slices.Grow(*list, n)[:len(*list)+n]
	return (*list)[len(*list)-n:][:n]
}

func (c *spans) add(chunks []schemas.Chunk) {
	n := len(chunks)
	if c.lengths, c.names = append(c.lengths, int32(n)), c.names[:0]; n == 0 {
		return
	}
	starts, ends, names, confidences := extend(&c.starts, n), extend(&c.ends, n), extend(&c.names, n), extend(&c.confidences, n)
	for i := range chunks {
		chunk := &chunks[i]
		starts[i], ends[i], names[i], confidences[i] = int32(chunk.Start), int32(chunk.End), chunk.Label, math.Float64bits(chunk.Confidence)
	}
	c.labels.AddAll(names)
}

func (c *spans) write(w *columnar.Writer) {
	shape := columnar.Lists(c.lengths)
	w.Positions(&c.starts, shape)
	w.Positions(&c.ends, shape)
	w.Text(&c.labels, shape)
	w.Numbers(&c.confidences, shape)
	c.lengths = c.lengths[:0]
}
