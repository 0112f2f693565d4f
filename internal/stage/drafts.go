package stage

import (
	"bufio"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"iter"
	"math"

	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// A draft is a part that only the job itself reads. Each sentence is a record
// after its size and checksum. The records are far quicker to write and read
// than any output format, which counts because one process reads them all.

// Sentences yields sentences, each valid until the next, and ends at the first error.
type Sentences = iter.Seq2[*schemas.Sentence, error]

type draftWriter struct {
	out        io.Writer
	spansOnly  bool
	candidates *lowest // nil without a sample
	record     []byte
}

func newDraftWriter(out io.Writer, o *Output) *draftWriter {
	w := &draftWriter{out: out, spansOnly: o.SpansOnly}
	if o.Sample.Size > 0 {
		w.candidates = &lowest{Sample: o.Sample}
	}
	return w
}

func (w *draftWriter) Write(s *schemas.Sentence) error {
	if w.candidates != nil {
		w.candidates.add(s)
		return nil
	}
	if w.spansOnly {
		s = &schemas.Sentence{Source: s.Source, Offset: s.Offset, Method: s.Method, Chunks: s.Chunks, Brackets: s.Brackets}
	}
	w.record = appendRecord(w.record[:0], s)
	return writeRecord(w.out, w.record)
}

func (w *draftWriter) Close() error {
	if w.candidates == nil {
		return nil
	}
	for _, c := range w.candidates.inOrder() {
		if err := writeRecord(w.out, []byte(c.record)); err != nil {
			return err
		}
	}
	return nil
}

func writeRecord(out io.Writer, record []byte) error {
	head := binary.LittleEndian.AppendUint32(make([]byte, 0, 8), uint32(len(record)))
	if _, err := out.Write(binary.LittleEndian.AppendUint32(head, crc32.ChecksumIEEE(record))); err != nil {
		return err
	}
	_, err := out.Write(record)
	return err
}

// ReadDrafts yields the sentences of some parts that a scan wrote as drafts.
func ReadDrafts(ctx context.Context, o *Output, parts []string) Sentences {
	return func(yield func(*schemas.Sentence, error) bool) {
		for _, part := range parts {
			if more, err := readDraft(ctx, store.Join(o.Dir, part), yield); err != nil {
				yield(nil, fmt.Errorf("reading the job's work file %s: %w (start again with --overwrite)", part, err))
				return
			} else if !more {
				return
			}
		}
	}
}

func readDraft(ctx context.Context, path string, yield func(*schemas.Sentence, error) bool) (more bool, err error) {
	file, err := store.Open(ctx, path, 0, -1)
	if err != nil {
		return false, err
	}
	defer file.Close()
	var s schemas.Sentence
	var head [8]byte
	var record []byte
	for in := bufio.NewReaderSize(file, 256<<10); ctx.Err() == nil; {
		if _, err := io.ReadFull(in, head[:]); errors.Is(err, io.EOF) {
			return true, nil
		} else if err != nil {
			return false, err
		}
		record = append(record[:0], make([]byte, binary.LittleEndian.Uint32(head[:]))...)
		if _, err := io.ReadFull(in, record); err != nil {
			return false, err
		} else if crc32.ChecksumIEEE(record) != binary.LittleEndian.Uint32(head[4:]) {
			return false, errors.New("it is damaged")
		}
		if decodeRecord(&s, string(record)); !yield(&s, nil) {
			return false, nil
		}
	}
	return false, ctx.Err()
}

func appendRecord(dst []byte, s *schemas.Sentence) []byte {
	dst = binary.AppendUvarint(dst, uint64(s.Offset))
	for _, list := range [][]string{{s.Source, s.ID, s.Document, s.Tree, s.Method}, s.Words, s.Tags, s.Lemmas} {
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
	return dst
}

func appendText(dst []byte, text string) []byte {
	return append(binary.AppendUvarint(dst, uint64(len(text))), text...)
}

// decodeRecord fills s, whose slices it reuses, with strings that share the record's memory.
func decodeRecord(s *schemas.Sentence, record string) {
	r := recordReader(record)
	s.Offset = int64(r.number())
	names := r.list(make([]string, 0, 5))
	s.Source, s.ID, s.Document, s.Tree, s.Method = names[0], names[1], names[2], names[3], names[4]
	s.Words, s.Tags, s.Lemmas = r.list(s.Words[:0]), r.list(s.Tags[:0]), r.list(s.Lemmas[:0])
	s.Chunks, s.Brackets = r.spans(s.Chunks[:0]), r.spans(s.Brackets[:0])
}

// recordReader is what remains of a record.
type recordReader string

func (r *recordReader) number() (n uint64) {
	for i := 0; ; i++ {
		b := (*r)[i]
		if n |= uint64(b&0x7F) << (7 * i); b < 0x80 {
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
