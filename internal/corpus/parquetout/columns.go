package parquetout

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/parquet-go/parquet-go/format"

	"github.com/chunkbeam/chunkbeam/internal/base/intern"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// textColumn is a column of strings in the dictionary encoding.
type textColumn struct {
	table   intern.Table
	indexes []int32
}

// add appends a value that is likely to equal the last one.
func (c *textColumn) add(text string) {
	if n := len(c.indexes); n > 0 && c.table.Name(c.indexes[n-1]) == text {
		c.indexes = append(c.indexes, c.indexes[n-1])
	} else {
		c.indexes = append(c.indexes, c.table.ID(text))
	}
}

func (w *Writer) writeText(c *textColumn, s shape, path ...string) {
	w.dictionary = w.dictionary[:0]
	for _, name := range c.table.Names() {
		w.dictionary = appendPlain(w.dictionary, name)
	}
	w.writeIndexed(format.ByteArray, s, c.table.Len(), c.indexes, path...)
	c.table.Reset()
	c.indexes = c.indexes[:0]
}

// listColumn is a column of lists of strings.
type listColumn struct {
	textColumn
	lengths []int32
}

// add appends a list, and returns by how many bytes the dictionary grew.
func (c *listColumn) add(list []string) (bytes int) {
	known := c.table.Len()
	c.indexes, c.lengths = c.table.AppendIDs(c.indexes, list), append(c.lengths, int32(len(list)))
	for _, name := range c.table.Names()[known:] {
		bytes += len(name)
	}
	return bytes
}

func (w *Writer) writeList(c *listColumn, name string) {
	w.writeText(&c.textColumn, listShape(c.lengths), name, "list", "element")
	c.lengths = c.lengths[:0]
}

// spanColumn is a column of lists of chunks.
type spanColumn struct {
	lengths, starts, ends []int32
	labels                textColumn
	confidences           []float64
}

func (c *spanColumn) add(chunks []schemas.Chunk) {
	n := len(c.starts)
	c.lengths = append(c.lengths, int32(len(chunks)))
	c.starts, c.ends = extend(c.starts, len(chunks)), extend(c.ends, len(chunks))
	c.labels.indexes, c.confidences = extend(c.labels.indexes, len(chunks)), extend(c.confidences, len(chunks))
	starts, ends, labels, confidences := c.starts[n:], c.ends[n:], c.labels.indexes[n:], c.confidences[n:]
	for i := range chunks {
		chunk := &chunks[i]
		starts[i], ends[i], confidences[i] = int32(chunk.Start), int32(chunk.End), chunk.Confidence
		if labels[i] = c.labels.table.Find(chunk.Label); labels[i] < 0 {
			labels[i] = c.labels.table.ID(chunk.Label)
		}
	}
}

func extend[T any](list []T, n int) []T { return slices.Grow(list, n)[:len(list)+n] }

func (w *Writer) writeSpans(c *spanColumn, name string) {
	s := listShape(c.lengths)
	w.writePositions(c.starts, s, name, "list", "element", "start")
	w.writePositions(c.ends, s, name, "list", "element", "end")
	w.writeText(&c.labels, s, name, "list", "element", "label")
	w.writeReals(c.confidences, s, name, "list", "element", "confidence")
	c.lengths, c.starts, c.ends, c.confidences = c.lengths[:0], c.starts[:0], c.ends[:0], c.confidences[:0]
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
	w.writeIndexed(format.Int64, s, size, values, path...)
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
		w.writeIndexed(format.Double, s, size, w.indexes, path...)
		return
	}
	w.dictionary = w.dictionary[:0]
	for _, x := range values {
		w.dictionary = binary.LittleEndian.AppendUint64(w.dictionary, math.Float64bits(x))
	}
	w.writePlain(format.Double, s, w.dictionary, path...)
}
