package columnar

import (
	"encoding/binary"
	"slices"

	"github.com/parquet-go/parquet-go/encoding/delta"
	"github.com/parquet-go/parquet-go/format"

	"github.com/chunkbeam/chunkbeam/internal/base/intern"
	"github.com/chunkbeam/chunkbeam/internal/base/slice"
)

// Text is a column of strings in the dictionary encoding. It copies them.
type Text struct {
	table   intern.Table
	indexes []int32
	bytes   int
}

// Add appends a value that is likely to equal the last one.
func (c *Text) Add(text string) {
	if n := len(c.indexes); n > 0 && c.table.Name(c.indexes[n-1]) == text {
		c.indexes = append(c.indexes, c.indexes[n-1])
	} else {
		c.AddAll([]string{text})
	}
}

// AddAll appends several values.
func (c *Text) AddAll(texts []string) {
	known := c.table.Len()
	c.indexes = c.table.AppendIDs(c.indexes, texts)
	for _, name := range c.table.Names()[known:] {
		c.bytes += len(name)
	}
}

// Expect says which values come next, so that their places in the dictionary are fetched while other work is done.
func (c *Text) Expect(texts []string) { c.table.Prefetch(texts) }

// Len returns the number of values.
func (c *Text) Len() int { return len(c.indexes) }

// Bytes returns the size of the dictionary.
func (c *Text) Bytes() int { return c.bytes }

// Text writes a column, and empties it.
func (w *Writer) Text(c *Text, s Shape) {
	w.dictionary = w.dictionary[:0]
	for _, name := range c.table.Names() {
		w.dictionary = appendPlain(w.dictionary, name)
	}
	w.writeIndexed(s, c.table.Len(), c.indexes)
	c.table.Reset()
	c.indexes, c.bytes = c.indexes[:0], 0
}

// TextLists is a column of lists of strings.
type TextLists struct {
	Text
	lengths []int32
}

// AddList appends a list.
func (c *TextLists) AddList(list []string) {
	c.lengths = append(c.lengths, int32(len(list)))
	if len(list) > 0 {
		c.AddAll(list)
	}
}

// TextLists writes a column, and empties it.
func (w *Writer) TextLists(c *TextLists) {
	w.Text(&c.Text, Lists(c.lengths))
	c.lengths = c.lengths[:0]
}

// Plain is a column of values that seldom repeat.
type Plain []byte

// AddText appends a string.
func (c *Plain) AddText(text string) { *c = appendPlain(*c, text) }

// AddJoined appends one string: some words with spaces between them.
func (c *Plain) AddJoined(words []string) {
	at := len(*c)
	text := append(*c, 0, 0, 0, 0)
	for i, word := range words {
		if i > 0 {
			text = append(text, ' ')
		}
		text = append(text, word...)
	}
	binary.LittleEndian.PutUint32(text[at:], uint32(len(text)-at-4))
	*c = text
}

// AddNumber appends the bits of an int64 or a float64.
func (c *Plain) AddNumber(bits uint64) { *c = binary.LittleEndian.AppendUint64(*c, bits) }

// Plain writes a column, and empties it.
func (w *Writer) Plain(c *Plain, s Shape) {
	w.page = append(append(w.page[:0], s.levels...), *c...)
	w.packed = w.zstd.EncodeAll(w.page, w.packed[:0])
	w.writeData(w.nextColumn(s), format.Plain)
	*c = (*c)[:0]
}

// Rising is a column of int64s that mostly lie a little above the one before.
type Rising []int64

// Rising writes a column in the delta encoding, and empties it.
func (w *Writer) Rising(c *Rising, s Shape) {
	w.dictionary, _ = new(delta.BinaryPackedEncoding).EncodeInt64(w.dictionary[:0], *c) // it takes any int64s
	w.page = append(append(w.page[:0], s.levels...), w.dictionary...)
	w.packed = w.zstd.EncodeAll(w.page, w.packed[:0])
	w.writeData(w.nextColumn(s), format.DeltaBinaryPacked)
	*c = (*c)[:0]
}

// Positions is a column of small numbers, which are their own indexes into the dictionary 0, 1, 2…
type Positions []int32

// Positions writes a column, and empties it.
func (w *Writer) Positions(c *Positions, s Shape) {
	size := 0
	if len(*c) > 0 {
		size = int(slices.Max(*c)) + 1
	}
	w.dictionary = w.dictionary[:0]
	for i := range size {
		w.dictionary = binary.LittleEndian.AppendUint64(w.dictionary, uint64(i))
	}
	w.writeIndexed(s, size, *c)
	*c = (*c)[:0]
}

// Numbers is a column of the bits of int64s or float64s, which often repeat.
type Numbers []uint64

// Numbers writes a column, and empties it. It uses a dictionary unless the values are too many for one to pay.
func (w *Writer) Numbers(c *Numbers, s Shape) {
	values := *c
	*c = values[:0]
	if size, ok := w.index(values); ok {
		w.writeIndexed(s, size, w.indexes)
		return
	}
	plain := Plain(w.dictionary[:0])
	for _, bits := range values {
		plain.AddNumber(bits)
	}
	w.dictionary = plain
	w.Plain(&plain, s)
}

// index sets w.dictionary and w.indexes, if the values are few enough.
func (w *Writer) index(values []uint64) (size int, ok bool) {
	const slotBits = 15
	var slots [1 << slotBits]uint16 // open addressing; an index + 1, or 0 if free
	dictionary, indexes := w.dictionary[:0], slice.Extend(w.indexes[:0], len(values))
	for i, key := range values {
		slot := key * 0x9E3779B97F4A7C15 >> (64 - slotBits)
		for slots[slot] != 0 && binary.LittleEndian.Uint64(dictionary[8*int(slots[slot]-1):]) != key {
			slot = (slot + 1) % uint64(len(slots))
		}
		if slots[slot] == 0 {
			size++
			if size > len(slots)/2 {
				return 0, false
			}
			dictionary, slots[slot] = binary.LittleEndian.AppendUint64(dictionary, key), uint16(size)
		}
		indexes[i] = int32(slots[slot] - 1)
	}
	w.dictionary, w.indexes = dictionary, indexes
	return size, true
}
