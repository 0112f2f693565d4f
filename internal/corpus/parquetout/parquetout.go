// Package parquetout writes the sentences table.
package parquetout

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"io"
	"math"
	"math/bits"
	"slices"
	"sync"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/compress/zstd"
	"github.com/parquet-go/parquet-go/encoding/rle"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/chunkbeam/chunkbeam/internal/base/intern"
	"github.com/chunkbeam/chunkbeam/internal/store/parquetfile"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// A row group ends at whichever comes first. These bound the writer's memory.
const (
	groupRows   = 1 << 16
	groupTokens = 1 << 19
	groupBytes  = 16 << 20
)

const parquetMagic = "PAR1"

// Writer writes the sentences table.
//
// It fills the pages itself, with the library's encodings, compression and
// metadata. The library's own writer keeps levels and bounds for every value,
// which makes it several times slower.
// Each column of a row group is one version 1 data page, after its dictionary.
type Writer struct {
	out    io.Writer
	at     int64 // bytes written
	err    error
	footer format.FileMetaData
	group  format.RowGroup

	source, words, tags, labels, method textColumn
	offsets, ids, trees                 []byte // in the PLAIN encoding
	starts, ends                        []int32
	confidences                         []float64
	wordCounts, tagCounts, chunkCounts  []int32
	bytes                               int // of text in the row group

	page, packed, levels, dictionary []byte
	indexes                          []int32
}

// textColumn is a column of strings in the dictionary encoding.
type textColumn struct {
	table   intern.Table
	indexes []int32
}

func (c *textColumn) add(text string) { c.indexes = append(c.indexes, c.table.ID(text)) }

var codec = &zstd.Codec{Level: zstd.SpeedFastest}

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
	w := &Writer{out: out, footer: *footer}
	w.footer.RowGroups = nil
	w.write([]byte(parquetMagic))
	return w, w.err
}

// Write adds a sentence, and keeps no reference to it.
func (w *Writer) Write(s *schemas.Sentence) error {
	w.source.add(s.Source)
	w.method.add(s.Method)
	w.offsets = binary.LittleEndian.AppendUint64(w.offsets, uint64(s.Offset))
	w.ids, w.trees = appendPlain(w.ids, s.ID), appendPlain(w.trees, s.Tree)
	size := len(s.ID) + len(s.Tree)
	for _, word := range s.Words {
		w.words.add(word)
		size += len(word)
	}
	for _, tag := range s.Tags {
		w.tags.add(tag)
	}
	for i := range s.Chunks {
		c := &s.Chunks[i]
		w.starts, w.ends = append(w.starts, int32(c.Start)), append(w.ends, int32(c.End))
		w.labels.add(c.Label)
		w.confidences = append(w.confidences, c.Confidence)
	}
	w.wordCounts, w.tagCounts = append(w.wordCounts, int32(len(s.Words))), append(w.tagCounts, int32(len(s.Tags)))
	w.chunkCounts = append(w.chunkCounts, int32(len(s.Chunks)))
	if w.bytes += size; w.bytes >= groupBytes || len(w.wordCounts) >= groupRows || len(w.words.indexes) >= groupTokens {
		w.flush()
	}
	return w.err
}

// Close writes the last row group and the footer. It does not close the io.Writer.
func (w *Writer) Close() error {
	w.flush()
	footer := w.marshal(&w.footer)
	w.write(append(binary.LittleEndian.AppendUint32(footer, uint32(len(footer))), parquetMagic...))
	return w.err
}

func appendPlain(dst []byte, text string) []byte {
	return append(binary.LittleEndian.AppendUint32(dst, uint32(len(text))), text...)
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

// shape is how many entries a column has, how many of them stand for empty
// lists, and their encoded levels.
type shape struct {
	entries, empty int
	levels         []byte
}

// flush writes a row group. The columns are in the order of schemas.Sentence.
func (w *Writer) flush() {
	rows := len(w.wordCounts)
	if rows == 0 {
		return
	}
	w.group = format.RowGroup{NumRows: int64(rows), FileOffset: w.at, Ordinal: int16(len(w.footer.RowGroups))}
	flat := shape{entries: rows}
	words, chunks := w.listShape(w.wordCounts), w.listShape(w.chunkCounts)
	tags := words
	if !slices.Equal(w.tagCounts, w.wordCounts) {
		tags = w.listShape(w.tagCounts)
	}
	w.writeText(&w.source, flat, "source")
	w.writeColumn(format.Int64, flat, 0, w.offsets, "offset")
	w.writeColumn(format.ByteArray, flat, 0, w.ids, "id")
	w.writeText(&w.words, words, "words", "list", "element")
	w.writeText(&w.tags, tags, "tags", "list", "element")
	w.writePositions(w.starts, chunks, "chunks", "list", "element", "start")
	w.writePositions(w.ends, chunks, "chunks", "list", "element", "end")
	w.writeText(&w.labels, chunks, "chunks", "list", "element", "label")
	w.writeReals(w.confidences, chunks, "chunks", "list", "element", "confidence")
	w.writeColumn(format.ByteArray, flat, 0, w.trees, "tree")
	w.writeText(&w.method, flat, "method")
	w.footer.NumRows += int64(rows)
	w.footer.RowGroups = append(w.footer.RowGroups, w.group)

	w.offsets, w.ids, w.trees, w.bytes = w.offsets[:0], w.ids[:0], w.trees[:0], 0
	w.starts, w.ends, w.confidences = w.starts[:0], w.ends[:0], w.confidences[:0]
	w.wordCounts, w.tagCounts, w.chunkCounts = w.wordCounts[:0], w.tagCounts[:0], w.chunkCounts[:0]
}

// listShape encodes the levels of lists with the given lengths. A list's first
// entry has repetition level 0, and an empty list is one entry with
// definition level 0. All other levels are 1.
func (w *Writer) listShape(counts []int32) (s shape) {
	for _, n := range counts {
		if s.entries += int(n); n == 0 {
			s.entries, s.empty = s.entries+1, s.empty+1
		}
	}
	w.levels = slices.Grow(w.levels[:0], s.entries)[:s.entries]
	for _, repetition := range []bool{true, false} {
		w.levels[0] = 1
		for n := 1; n < s.entries; n *= 2 {
			copy(w.levels[n:], w.levels[:n])
		}
		at := 0
		for _, n := range counts {
			if repetition || n == 0 {
				w.levels[at] = 0
			}
			at += max(int(n), 1)
		}
		w.packed = w.keep((&rle.Encoding{BitWidth: 1}).EncodeLevels(w.packed[:0], w.levels))
		s.levels = append(binary.LittleEndian.AppendUint32(s.levels, uint32(len(w.packed))), w.packed...)
	}
	return s
}

func (w *Writer) writeText(c *textColumn, s shape, path ...string) {
	w.dictionary = w.dictionary[:0]
	for _, name := range c.table.Names() {
		w.dictionary = appendPlain(w.dictionary, name)
	}
	w.writeIndexed(format.ByteArray, s, c.table.Len(), c.indexes, path)
	*c = textColumn{indexes: c.indexes[:0]}
}

// writePositions writes small numbers as indexes into the dictionary 0, 1, 2…
func (w *Writer) writePositions(values []int32, s shape, path ...string) {
	size := 0
	if len(values) > 0 {
		size = int(slices.Max(values)) + 1
	}
	w.dictionary = w.dictionary[:0]
	for i := range size {
		w.dictionary = binary.LittleEndian.AppendUint64(w.dictionary, uint64(i))
	}
	w.writeIndexed(format.Int64, s, size, values, path)
}

// writeReals uses a dictionary unless the values are too many for one to pay.
func (w *Writer) writeReals(values []float64, s shape, path ...string) {
	const slotBits = 15
	var slots [1 << slotBits]int32 // open addressing; an index + 1, or 0 if free
	w.dictionary, w.indexes = w.dictionary[:0], w.indexes[:0]
	size := 0
	for _, x := range values {
		key := math.Float64bits(x)
		slot := key * 0x9E3779B97F4A7C15 >> (64 - slotBits)
		for slots[slot] != 0 && binary.LittleEndian.Uint64(w.dictionary[8*(slots[slot]-1):]) != key {
			slot = (slot + 1) % uint64(len(slots))
		}
		if slots[slot] == 0 {
			if size++; size > len(slots)/2 {
				break
			}
			w.dictionary, slots[slot] = binary.LittleEndian.AppendUint64(w.dictionary, key), int32(size)
		}
		w.indexes = append(w.indexes, slots[slot]-1)
	}
	if len(w.indexes) == len(values) {
		w.writeIndexed(format.Double, s, size, w.indexes, path)
		return
	}
	w.dictionary = w.dictionary[:0]
	for _, x := range values {
		w.dictionary = binary.LittleEndian.AppendUint64(w.dictionary, math.Float64bits(x))
	}
	w.writeColumn(format.Double, s, 0, w.dictionary, path...)
}

// writeIndexed writes indexes into w.dictionary, which has size values.
func (w *Writer) writeIndexed(kind format.Type, s shape, size int, indexes []int32, path []string) {
	if size == 0 {
		w.writeColumn(kind, s, 0, nil, path...)
		return
	}
	width := max(bits.Len(uint(size-1)), 1)
	w.packed = w.keep((&rle.Encoding{BitWidth: width}).EncodeInt32(w.packed[:0], indexes))
	w.levels = append(append(w.levels[:0], byte(width)), w.packed...)
	w.writeColumn(kind, s, size, w.levels, path...)
}

// writeColumn writes a column chunk. If dictionarySize is 0, values are PLAIN.
func (w *Writer) writeColumn(kind format.Type, s shape, dictionarySize int, values []byte, path ...string) {
	meta := format.ColumnMetaData{
		Type: kind, PathInSchema: path, Codec: format.Zstd, NumValues: int64(s.entries),
		Encoding: []format.Encoding{format.Plain, format.RLE},
	}
	meta.Statistics.NullCount = int64(s.empty)
	encoding := format.Plain
	if dictionarySize > 0 {
		encoding = format.RLEDictionary
		meta.DictionaryPageOffset, meta.Encoding = w.at, append(meta.Encoding, encoding)
		w.writePage(&meta, w.dictionary, format.PageHeader{
			Type:                 format.DictionaryPage,
			DictionaryPageHeader: thrift.New(format.DictionaryPageHeader{NumValues: int32(dictionarySize), Encoding: format.Plain}),
		})
	}
	meta.DataPageOffset = w.at
	w.page = append(append(w.page[:0], s.levels...), values...)
	w.writePage(&meta, w.page, format.PageHeader{
		Type: format.DataPage,
		DataPageHeader: thrift.New(format.DataPageHeader{
			NumValues: int32(s.entries), Encoding: encoding, Statistics: meta.Statistics,
			DefinitionLevelEncoding: format.RLE, RepetitionLevelEncoding: format.RLE,
		}),
	})
	w.group.Columns = append(w.group.Columns, format.ColumnChunk{MetaData: meta})
	w.group.TotalByteSize += meta.TotalUncompressedSize
	w.group.TotalCompressedSize += meta.TotalCompressedSize
}

func (w *Writer) writePage(meta *format.ColumnMetaData, body []byte, header format.PageHeader) {
	w.packed = w.keep(codec.Encode(w.packed[:0], body))
	header.UncompressedPageSize, header.CompressedPageSize = int32(len(body)), int32(len(w.packed))
	header.CRC = int32(crc32.ChecksumIEEE(w.packed))
	encoded := w.marshal(&header)
	w.write(encoded)
	w.write(w.packed)
	meta.TotalUncompressedSize += int64(len(encoded) + len(body))
	meta.TotalCompressedSize += int64(len(encoded) + len(w.packed))
}
