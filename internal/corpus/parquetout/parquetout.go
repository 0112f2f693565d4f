// Package parquetout writes the sentences table.
//
// It fills the pages itself, by columns, with the library's metadata. The
// library's own writer keeps levels and bounds for every value, which makes it
// several times slower. Each column of a row group is one version 1 data page,
// after its dictionary.
package parquetout

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"io"
	"sync"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/chunkbeam/chunkbeam/internal/store/parquetfile"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// A row group ends at whichever comes first. These bound the writer's memory.
const (
	groupRows   = 1 << 16
	groupTokens = 1 << 19
	groupBytes  = 16 << 20
)

const magic = "PAR1"

// Writer writes one file.
type Writer struct {
	out    io.Writer
	at     int64 // bytes written
	err    error
	footer format.FileMetaData
	group  format.RowGroup
	*buffers
}

// buffers holds a row group until it is written. The next file reuses it.
type buffers struct {
	rows, bytes              int
	source, method, document textColumn
	offsets, ids, trees      []byte // in the PLAIN encoding
	words, tags, lemmas      listColumn
	chunks, brackets         spanColumn

	dictionary, page, packed []byte
	indexes                  []int32
	compressor
}

var spareBuffers = sync.Pool{New: func() any { return new(buffers) }}

// emptyFooter is the footer that the library gives a table without rows. It
// makes schemas.Sentence the one place that declares the columns.
var emptyFooter = sync.OnceValues(func() (*format.FileMetaData, error) {
	data, err := parquetfile.Marshal[schemas.Sentence](nil)
	if err != nil {
		return nil, err
	}
	file, err := parquet.OpenFile(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, err
	}
	return file.Metadata(), nil
})

// NewWriter starts a Parquet file.
func NewWriter(out io.Writer) (*Writer, error) {
	footer, err := emptyFooter()
	if err != nil {
		return nil, err
	}
	w := &Writer{out: out, footer: *footer, buffers: spareBuffers.Get().(*buffers)}
	w.footer.RowGroups = nil
	w.write([]byte(magic))
	return w, w.err
}

// Write adds a sentence, and keeps no reference to its slices.
func (w *Writer) Write(s *schemas.Sentence) error {
	w.source.add(s.Source)
	w.method.add(s.Method)
	w.document.add(s.Document)
	w.offsets = binary.LittleEndian.AppendUint64(w.offsets, uint64(s.Offset))
	w.ids, w.trees = appendPlain(w.ids, s.ID), appendPlain(w.trees, s.Tree)
	w.bytes += len(s.ID) + len(s.Tree) + len(s.Document) + w.words.add(s.Words) + w.tags.add(s.Tags) + w.lemmas.add(s.Lemmas)
	w.chunks.add(s.Chunks)
	w.brackets.add(s.Brackets)
	if w.rows++; w.bytes >= groupBytes || w.rows >= groupRows || len(w.words.indexes) >= groupTokens {
		w.flush()
	}
	return w.err
}

// Close writes the last row group and the footer. It does not close the io.Writer.
func (w *Writer) Close() error {
	if w.buffers == nil {
		return w.err
	}
	w.flush()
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

// keep records the first error, and returns data.
func (w *Writer) keep(data []byte, err error) []byte {
	if w.err == nil {
		w.err = err
	}
	return data
}

func (w *Writer) marshal(v any) []byte {
	return w.keep(thrift.Marshal(new(thrift.CompactProtocol), v))
}

// flush writes a row group and empties the buffers. The columns are in the order of schemas.Sentence.
func (w *Writer) flush() {
	if w.rows == 0 {
		return
	}
	w.group = format.RowGroup{NumRows: int64(w.rows), FileOffset: w.at, Ordinal: int16(len(w.footer.RowGroups))}
	flat := shape{entries: w.rows}
	w.writeText(&w.source, flat, "source")
	w.writePlain(format.Int64, flat, w.offsets, "offset")
	w.writePlain(format.ByteArray, flat, w.ids, "id")
	w.writeList(&w.words, "words")
	w.writeList(&w.tags, "tags")
	w.writeSpans(&w.chunks, "chunks")
	w.writePlain(format.ByteArray, flat, w.trees, "tree")
	w.writeText(&w.method, flat, "method")
	w.writeList(&w.lemmas, "lemmas")
	w.writeText(&w.document, flat, "document")
	w.writeSpans(&w.brackets, "brackets")
	w.footer.NumRows += int64(w.rows)
	w.footer.RowGroups = append(w.footer.RowGroups, w.group)
	w.offsets, w.ids, w.trees, w.rows, w.bytes = w.offsets[:0], w.ids[:0], w.trees[:0], 0, 0
}

// writePlain writes a column chunk of values in the PLAIN encoding.
func (w *Writer) writePlain(kind format.Type, s shape, values []byte, path ...string) {
	w.page = append(append(w.page[:0], s.levels...), values...)
	w.packed = w.keep(codec.Encode(w.packed[:0], w.page))
	w.writeData(newColumn(kind, s, path), format.Plain)
}

// writeIndexed writes a column chunk of indexes into w.dictionary, which has size values.
func (w *Writer) writeIndexed(kind format.Type, s shape, size int, indexes []int32, path ...string) {
	if size == 0 {
		w.writePlain(kind, s, nil, path...)
		return
	}
	meta := newColumn(kind, s, path)
	meta.DictionaryPageOffset, meta.Encoding = w.at, append(meta.Encoding, format.RLEDictionary)
	w.packed = w.keep(codec.Encode(w.packed[:0], w.dictionary))
	w.writePage(meta, len(w.dictionary), format.PageHeader{
		Type:                 format.DictionaryPage,
		DictionaryPageHeader: thrift.New(format.DictionaryPageHeader{NumValues: int32(size), Encoding: format.Plain}),
	})
	w.page = appendIndexes(append(w.page[:0], s.levels...), indexes, size)
	w.packed = w.appendFrame(w.packed[:0], w.page, len(s.levels))
	w.writeData(meta, format.RLEDictionary)
}

func newColumn(kind format.Type, s shape, path []string) *format.ColumnMetaData {
	return &format.ColumnMetaData{
		Type: kind, PathInSchema: path, Codec: format.Zstd, NumValues: int64(s.entries),
		Encoding: []format.Encoding{format.Plain, format.RLE}, Statistics: format.Statistics{NullCount: int64(s.empty)},
	}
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
