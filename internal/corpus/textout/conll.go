package textout

import (
	"bytes"
	"math/bits"
	"slices"
	"unsafe"

	"github.com/chunkbeam/chunkbeam/internal/base/intern"
	"github.com/chunkbeam/chunkbeam/internal/base/simd"
	"github.com/chunkbeam/chunkbeam/internal/corpus/escape"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// appendCoNLL appends a row "word tag chunk" for each word, and a blank line.
func (w *Writer) appendCoNLL(dst []byte, s *schemas.Sentence) []byte {
	if w.scheme == "" || w.scheme == "iob2" {
		if rows, ok := w.plain.appendRows(dst, s); ok {
			return append(rows, '\n')
		}
	}
	return append(appendEscapedRows(dst, s, w.scheme), '\n')
}

func appendEscapedRows(dst []byte, s *schemas.Sentence, scheme string) []byte {
	chunks := ChunkTagger{Chunks: s.Chunks, Scheme: scheme}
	for i, word := range s.Words {
		start := len(dst)
		dst = escape.InCell.Append(dst, word)
		if isAmbiguousRow(word) {
			dst = escape.ByteAt(dst, start)
		}
		dst = append(escape.InCell.Append(append(dst, ' '), s.Tags[i]), ' ')
		dst = append(chunks.appendTag(dst, i, inChunkTag), '\n')
	}
	return dst
}

func isAmbiguousRow(word string) bool { return word != "" && word[0] != '<' && isAmbiguous(word) }

// plainRows writes the IOB2 rows of a sentence in ASCII that needs no escape, in half
// the time. It copies the cells without looking at them, and then checks all rows at once.
type plainRows struct {
	cells  []chunkCell // by word; set only at those that start a chunk or a gap
	bitmap []uint64

	// known holds the cell of each of labels. names and ids are those of one sentence's chunks.
	labels intern.Table
	known  []chunkCell
	names  []string
	ids    []int32
}

const maxLabels = 1 << 12

// chunkCell holds " B-NP\n" or " O\n", and the letter for the words that follow.
type chunkCell struct {
	text         [14]byte
	size, letter byte
}

var outsideCell = chunkCell{[14]byte{' ', 'O', '\n'}, 3, 'O'}

func (p *plainRows) appendRows(dst []byte, s *schemas.Sentence) (_ []byte, ok bool) {
	if first := s.Words[0]; first == "" || first[0] >= 0x80 || !p.setCells(s) {
		return nil, false
	}
	start, tags, cells := len(dst), s.Tags[:len(s.Words)], p.cells[:len(s.Words)]
	open := 0
	for i, word := range s.Words {
		tag := tags[i]
		if word == "" || tag == "" || isAmbiguousRow(word) {
			return nil, false
		}
		at := len(dst)
		dst = slices.Grow(dst, len(word)+len(tag)+32)
		row := dst[at:cap(dst)]
		copyShort(row, word)
		row[len(word)], row = ' ', row[len(word)+1:]
		copyShort(row, tag)
		isFirst := int(cells[i].size+0x7F) >> 7 // 1 or 0, since a branch would often be mispredicted
		open += (i - open) * isFirst
		cell, end := &cells[open], (*[14]byte)(row[len(tag):])
		*end = cell.text
		end[1] = cell.letter + (cell.text[1]-cell.letter)*byte(isFirst)
		dst = dst[:at+len(word)+1+len(tag)+int(cell.size)]
	}
	return dst, p.isPlain(dst[start:], 3*len(s.Words))
}

// copyShort copies s, and may write up to sixteen bytes.
func copyShort(dst []byte, s string) {
	if len(s) <= 16 && simd.CanPeek(s) {
		*(*[16]byte)(dst) = *simd.Peek(s)
	} else {
		copy(dst, s)
	}
}

// setCells reports false if a label is long or needs an escape, or the chunks are out of order.
func (p *plainRows) setCells(s *schemas.Sentence) bool {
	p.cells = slices.Grow(p.cells[:0], len(s.Words)+1)[:len(s.Words)+1]
	clear(p.cells)
	p.cells[0] = outsideCell
	if p.labels.Len() > maxLabels {
		p.labels, p.known = intern.Table{}, nil
	}
	p.names = p.names[:0]
	for i := range s.Chunks {
		p.names = append(p.names, s.Chunks[i].Label)
	}
	p.ids = p.labels.AppendIDs(p.ids[:0], p.names)
	for _, label := range p.labels.Names()[len(p.known):] {
		p.known = append(p.known, cellOf(label))
	}
	end := 0
	for i := range s.Chunks {
		c := &s.Chunks[i]
		if c.Start < end || c.End <= c.Start || c.End > len(s.Words) {
			return false
		}
		known := &p.known[p.ids[i]]
		if known.size == 0 {
			return false
		}
		p.cells[c.Start], p.cells[c.End], end = *known, outsideCell, c.End
	}
	return true
}

// cellOf returns the zero cell if the label is long, or needs an escape.
func cellOf(label string) (cell chunkCell) {
	text := " B-" + label + "\n"
	if len(text) <= len(cell.text) && string(inChunkTag.Append(nil, label)) == label {
		cell.size, cell.letter = byte(copy(cell.text[:], text)), 'I'
	}
	return cell
}

// isPlain reports whether rows are ASCII with no escape, and no spaces but so many.
func (p *plainRows) isPlain(rows []byte, spaces int) bool {
	words := len(rows)/64 + 1
	p.bitmap = slices.Grow(p.bitmap[:0], words)[:words]
	wide, backslash := simd.MarkSpaces(p.bitmap, unsafe.String(&rows[0], len(rows)), ' ')
	spaces += 64*words - len(rows)
	for _, word := range p.bitmap {
		spaces -= bits.OnesCount64(word)
	}
	return spaces == 0 && !wide && (!backslash || !bytes.Contains(rows, []byte(escape.Open)))
}
