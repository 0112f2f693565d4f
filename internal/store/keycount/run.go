package keycount

import (
	"bufio"
	"context"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"io"

	"github.com/chunkbeam/chunkbeam/internal/store"
)

// Run is a byte range of a work file that holds keys in order with their
// counts. A record is three varints and some bytes: how much of the previous
// key it keeps, how much it adds, the count, and the added bytes.
type Run struct {
	Path           string
	Offset, Length int64
	CRC            uint32
	// Shared marks a run whose keys AddSorted sent to every partition.
	Shared bool `json:",omitempty"`
}

const runBuffer = 64 << 10

type runWriter struct {
	w         io.Writer
	run       Run
	buf, last []byte
}

func (w *runWriter) add(key []byte, n int64) error {
	shared := 0
	for shared < len(key) && shared < len(w.last) && key[shared] == w.last[shared] {
		shared++
	}
	w.buf = binary.AppendUvarint(w.buf, uint64(shared))
	w.buf = binary.AppendUvarint(w.buf, uint64(len(key)-shared))
	w.buf = binary.AppendVarint(w.buf, n)
	w.buf = append(w.buf, key[shared:]...)
	w.last = append(w.last[:shared], key[shared:]...)
	if len(w.buf) < runBuffer {
		return nil
	}
	return w.flush()
}

func (w *runWriter) flush() error {
	w.run.Length += int64(len(w.buf))
	w.run.CRC = crc32.Update(w.run.CRC, castagnoli, w.buf)
	_, err := w.w.Write(w.buf)
	w.buf = w.buf[:0]
	return err
}

// Save writes a table to a file as one run.
func Save(ctx context.Context, path string, table Source) (Run, error) {
	out := runWriter{run: Run{Path: path}}
	err := store.Write(ctx, path, func(w io.Writer) error {
		out.w = w
		if err := table.Each(out.add); err != nil {
			return err
		}
		return out.flush()
	})
	return out.run, err
}

// runReader holds the current record of a run.
type runReader struct {
	run  Run
	file io.ReadCloser
	in   *bufio.Reader
	crc  uint32
	key  []byte
	n    int64
}

func openRun(ctx context.Context, run Run) (*runReader, error) {
	file, err := store.Open(ctx, run.Path, run.Offset, run.Length)
	if err != nil {
		return nil, err
	}
	r := &runReader{run: run, file: file}
	r.in = bufio.NewReaderSize(r, int(min(run.Length, runBuffer))+3*binary.MaxVarintLen64)
	return r, nil
}

func (r *runReader) Read(p []byte) (int, error) {
	n, err := r.file.Read(p)
	r.crc = crc32.Update(r.crc, castagnoli, p[:n])
	return n, err
}

// next moves to the next record, and reports false after the last.
func (r *runReader) next() (bool, error) {
	head, err := r.in.Peek(3 * binary.MaxVarintLen64)
	if err != nil && err != io.EOF {
		return false, err
	}
	if len(head) == 0 && r.crc == r.run.CRC {
		return false, nil
	}
	shared, a := binary.Uvarint(head)
	added, b := binary.Uvarint(head[max(a, 0):])
	n, c := binary.Varint(head[max(a, 0)+max(b, 0):])
	if a <= 0 || b <= 0 || c <= 0 || shared > uint64(len(r.key)) || added > uint64(r.run.Length) {
		return false, r.damaged()
	}
	_, _ = r.in.Discard(a + b + c) // those bytes are in the buffer
	r.key, r.n = append(r.key[:shared], make([]byte, added)...), n
	if _, err := io.ReadFull(r.in, r.key[shared:]); err != nil {
		return false, fmt.Errorf("%w: %w", r.damaged(), err)
	}
	return true, nil
}

func (r *runReader) damaged() error {
	return fmt.Errorf("%s: this work file is damaged (start again with --overwrite)", r.run.Path)
}
