package stage

import (
	"encoding/binary"
	"math"

	"github.com/chunkbeam/chunkbeam/schemas"
)

// appendRecord appends a sentence in a form that is far quicker to write and read than any output format.
func appendRecord(dst []byte, s *schemas.Sentence) []byte {
	dst = binary.AppendUvarint(dst, uint64(s.Offset))
	for _, list := range [][]string{{s.Source, s.ID, s.Document, s.Tree, s.Method, s.Language, s.Text}, s.Words, s.Tags, s.Lemmas} {
		dst = binary.AppendUvarint(dst, uint64(len(list)))
		for _, text := range list {
			dst = appendText(dst, text)
		}
	}
	for _, spans := range [][]schemas.Chunk{s.Chunks, s.Brackets} {
		dst = binary.AppendUvarint(dst, uint64(len(spans)))
		for _, c := range spans {
			dst = binary.AppendUvarint(binary.AppendUvarint(dst, uint64(c.Start)), uint64(c.End))
			dst = binary.AppendUvarint(appendText(dst, c.Label), math.Float64bits(c.Confidence))
		}
	}
	for _, offsets := range [][]int{s.Starts, s.Ends} {
		dst = binary.AppendUvarint(dst, uint64(len(offsets)))
		for _, offset := range offsets {
			dst = binary.AppendUvarint(dst, uint64(offset))
		}
	}
	dst = binary.AppendUvarint(dst, uint64(len(s.Meta)))
	for key, value := range s.Meta {
		dst = appendText(appendText(dst, key), value)
	}
	return dst
}

func appendText(dst []byte, text string) []byte {
	return append(binary.AppendUvarint(dst, uint64(len(text))), text...)
}

// decodeRecord fills s, whose slices it reuses, with strings that share the record's memory.
func decodeRecord(s *schemas.Sentence, record string) {
	r := recordReader(record)
	s.Offset = int64(r.number())
	names := r.list(make([]string, 0, 7))
	s.Source, s.ID, s.Document, s.Tree, s.Method = names[0], names[1], names[2], names[3], names[4]
	s.Language, s.Text = names[5], names[6]
	s.Words, s.Tags, s.Lemmas = r.list(s.Words[:0]), r.list(s.Tags[:0]), r.list(s.Lemmas[:0])
	s.Chunks, s.Brackets = r.spans(s.Chunks[:0]), r.spans(s.Brackets[:0])
	s.Starts, s.Ends, s.Meta = r.offsets(s.Starts[:0]), r.offsets(s.Ends[:0]), r.meta()
}

// recordReader is what remains of a record.
type recordReader string

func (r *recordReader) number() (n uint64) {
	for i := 0; ; i++ {
		b := (*r)[i]
		n |= uint64(b&0x7F) << (7 * i)
		if b < 0x80 {
			*r = (*r)[i+1:]
			return n
		}
	}
}

func (r *recordReader) text() string {
	n := r.number()
	text := string((*r)[:n])
	*r = (*r)[n:]
	return text
}

func (r *recordReader) list(dst []string) []string {
	for range r.number() {
		dst = append(dst, r.text())
	}
	return dst
}

func (r *recordReader) spans(dst []schemas.Chunk) []schemas.Chunk {
	for range r.number() {
		start, end := int(r.number()), int(r.number())
		dst = append(dst, schemas.Chunk{Start: start, End: end, Label: r.text(), Confidence: math.Float64frombits(r.number())})
	}
	return dst
}

func (r *recordReader) offsets(dst []int) []int {
	for range r.number() {
		dst = append(dst, int(r.number()))
	}
	return dst
}

func (r *recordReader) meta() map[string]string {
	n := r.number()
	if n == 0 {
		return nil
	}
	meta := make(map[string]string, n)
	for range n {
		key := r.text()
		meta[key] = r.text()
	}
	return meta
}
