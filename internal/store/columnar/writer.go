// Package columnar writes the large Parquet tables.
//
// It fills the pages itself, by columns, with the library's metadata. The
// library's own writer keeps levels and bounds for every value, which makes it
// several times slower. Each column of a row group is one version 1 data page,
// after its dictionary.
package columnar

import (
	"bufio"
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"sync"

	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/parquetfile"
)

// A row group ends at whichever comes first: so many rows, values in one column,
// or bytes of text. These bound a writer's memory.
const (
	GroupRows   = 1 << 16
	groupValues = 1 << 19
	groupBytes  = 16 << 20
)

const magic = "PAR1"

// Schema is the columns of a table.
type Schema struct {
	footer  *format.FileMetaData
	columns []format.ColumnMetaData
}

// SchemaOf takes the footer that the library gives a table without rows. That
// makes Row the one place that declares the columns.
func SchemaOf[Row any]() (*Schema, error) {
	data, err := parquetfile.Marshal[Row](nil)
	if err != nil {
		return nil, err
	}
	file, err := parquet.OpenFile(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, err
	}
	s := &Schema{footer: file.Metadata()}
	for _, path := range file.Schema().Columns() {
		leaf, _ := file.Schema().Lookup(path...)
		s.columns = append(s.columns, format.ColumnMetaData{Type: *leaf.Node.Type().PhysicalType(), PathInSchema: path, Codec: format.Zstd})
	}
	return s, nil
}

// Writer writes the columns of a row group, which come in the order of the schema.
type Writer struct {
	// sorted says that rows repeat parts of those before, so that a search for matches pays.
	sorted bool

	out     io.Writer
	at      int64 // bytes written
	err     error
	columns []format.ColumnMetaData
	footer  format.FileMetaData
	group   format.RowGroup
	*buffers
}

// buffers is reused by the next file.
type buffers struct {
	dictionary, page, packed []byte
	indexes                  []int32
	zstd                     *zstd.Encoder
	compressor
}

var spareBuffers = sync.Pool{New: func() any {
	encoder, _ := zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithEncoderConcurrency(1), // the options are valid
		zstd.WithWindowSize(1<<18), zstd.WithLowerEncoderMem(true), zstd.WithZeroFrames(true), zstd.WithEncoderCRC(false))
	return &buffers{zstd: encoder}
}}

func (s *Schema) newWriter(out io.Writer) *Writer {
	w := &Writer{out: out, columns: s.columns, footer: *s.footer, buffers: spareBuffers.Get().(*buffers)}
	w.footer.RowGroups, w.group.FileOffset = nil, int64(len(magic))
	w.write([]byte(magic))
	return w
}

// Flat returns the shape of a column with one value in each row.
func Flat(rows int) Shape { return Shape{entries: rows} }

func (w *Writer) endGroup(rows int) {
	if len(w.group.Columns) != len(w.columns) && w.err == nil {
		w.err = errors.New("a row group lacks some of its table's columns")
	}
	w.group.NumRows, w.group.Ordinal = int64(rows), int16(len(w.footer.RowGroups))
	w.footer.NumRows += int64(rows)
	w.footer.RowGroups, w.group = append(w.footer.RowGroups, w.group), format.RowGroup{FileOffset: w.at}
}

// close writes the footer.
func (w *Writer) close() error {
	spareBuffers.Put(w.buffers)
	w.buffers = nil
	footer := w.marshal(&w.footer)
	w.write(append(binary.LittleEndian.AppendUint32(footer, uint32(len(footer))), magic...))
	return w.err
}

func (w *Writer) write(data []byte) {
	if w.err == nil {
		_, w.err = w.out.Write(data)
		w.at += int64(len(data))
	}
}

func (w *Writer) marshal(v any) []byte {
	data, err := thrift.Marshal(new(thrift.CompactProtocol), v)
	if w.err == nil {
		w.err = err
	}
	return data
}

// writeIndexed writes a column chunk of indexes into w.dictionary, which has size values.
func (w *Writer) writeIndexed(s Shape, size int, indexes []int32) {
	if size == 0 {
		w.Plain(new(Plain), s)
		return
	}
	meta := w.nextColumn(s)
	meta.DictionaryPageOffset, meta.Encoding = w.at, append(meta.Encoding, format.RLEDictionary)
	w.packed = w.zstd.EncodeAll(w.dictionary, w.packed[:0])
	w.writePage(meta, len(w.dictionary), format.PageHeader{
		Type:                 format.DictionaryPage,
		DictionaryPageHeader: thrift.New(format.DictionaryPageHeader{NumValues: int32(size), Encoding: format.Plain}),
	})
	if w.page = appendIndexes(append(w.page[:0], s.levels...), indexes, size); w.sorted {
		w.packed = w.zstd.EncodeAll(w.page, w.packed[:0])
	} else {
		w.packed = w.appendFrame(w.packed[:0], w.page, len(s.levels))
	}
	w.writeData(meta, format.RLEDictionary)
}

func (w *Writer) nextColumn(s Shape) *format.ColumnMetaData {
	meta := w.columns[len(w.group.Columns)]
	meta.NumValues, meta.Encoding = int64(s.entries), []format.Encoding{format.Plain, format.RLE}
	meta.Statistics = format.Statistics{NullCount: int64(s.empty)}
	return &meta
}

// writeData ends a column chunk with w.page, which w.packed holds compressed.
func (w *Writer) writeData(meta *format.ColumnMetaData, encoding format.Encoding) {
	meta.DataPageOffset = w.at
	w.writePage(meta, len(w.page), format.PageHeader{
		Type: format.DataPage,
		DataPageHeader: thrift.New(format.DataPageHeader{
			NumValues: int32(meta.NumValues), Encoding: encoding, Statistics: meta.Statistics,
			DefinitionLevelEncoding: format.RLE, RepetitionLevelEncoding: format.RLE,
		}),
	})
	w.group.Columns = append(w.group.Columns, format.ColumnChunk{MetaData: *meta})
	w.group.TotalByteSize += meta.TotalUncompressedSize
	w.group.TotalCompressedSize += meta.TotalCompressedSize
}

// writePage writes w.packed, which unpacks to size bytes.
func (w *Writer) writePage(meta *format.ColumnMetaData, size int, header format.PageHeader) {
	header.UncompressedPageSize, header.CompressedPageSize = int32(size), int32(len(w.packed))
	header.CRC = int32(crc32.ChecksumIEEE(w.packed))
	encoded := w.marshal(&header)
	w.write(encoded)
	w.write(w.packed)
	meta.TotalUncompressedSize += int64(len(encoded) + size)
	meta.TotalCompressedSize += int64(len(encoded) + len(w.packed))
}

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
