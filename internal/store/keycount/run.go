package keycount

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"io"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/slice"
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
	shared := slice.CommonPrefix(key, w.last)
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
func Save(ctx context.Context, path string, table Source) (run Run, err error) {
	err = store.Write(ctx, path, func(w io.Writer) error {
		run, err = writeRun(w, path, table)
		return err
	})
	return run, err
}

func writeRun(w io.Writer, path string, table Source) (Run, error) {
	out := runWriter{w: w, run: Run{Path: path}}
	if err := table.Each(out.add); err != nil {
		return Run{}, err
	}
	err := out.flush()
	return out.run, err
}

// Pack returns a table as bytes, for a worker that cannot reach this one's files.
func Pack(table Source) ([]byte, error) {
	var packed bytes.Buffer
	_, err := writeRun(&packed, "", table)
	return packed.Bytes(), err
}

// SavePacked is Save for a table that has been packed.
func SavePacked(ctx context.Context, path string, packed []byte) (Run, error) {
	return Run{Path: path, Length: int64(len(packed)), CRC: hash(packed)}, store.WriteFile(ctx, path, packed)
}

// runReader holds the current record of a run.
type runReader struct {
	run         Run
	file        io.ReadCloser
	buf, unread []byte
	ended       bool
	crc         uint32
	key         []byte
	shared      int // bytes of key, with the one before
	n           int64
}

func openRun(ctx context.Context, run Run) (*runReader, error) {
	file, err := store.Open(ctx, run.Path, run.Offset, run.Length)
	return &runReader{run: run, file: file}, err
}

// fill makes at least n bytes unread, if the run has so many left.
func (r *runReader) fill(n int) error {
	if r.ended {
		return nil
	}
	r.buf = slices.Grow(append(r.buf[:0], r.unread...), max(n, int(min(r.run.Length+1, runBuffer))))
	room := r.buf[len(r.buf):cap(r.buf)]
	read := 0
	for len(r.buf)+read < n && !r.ended {
		more, err := r.file.Read(room[read:])
		read, r.ended = read+more, err == io.EOF //nolint:errorlint // a wrapped EOF is a failure
		if err != nil && !r.ended {
			return err
		}
	}
	r.crc, r.unread = crc32.Update(r.crc, castagnoli, room[:read]), r.buf[:len(r.buf)+read]
	return nil
}

// next moves to the next record, and reports false after the last.
func (r *runReader) next() (bool, error) {
	const headBytes = 3 * binary.MaxVarintLen64
	if len(r.unread) < headBytes {
		if err := r.fill(headBytes); err != nil {
			return false, err
		}
		if len(r.unread) == 0 && r.crc == r.run.CRC {
			return false, nil
		}
	}
	shared, a := binary.Uvarint(r.unread)
	added, b := binary.Uvarint(r.unread[max(a, 0):])
	n, c := binary.Varint(r.unread[max(a, 0)+max(b, 0):])
	if a <= 0 || b <= 0 || c <= 0 || shared > uint64(len(r.key)) || added > uint64(r.run.Length) {
		return false, r.damaged()
	}
	r.unread = r.unread[a+b+c:]
	if len(r.unread) < int(added) {
		if err := r.fill(int(added)); err != nil {
			return false, err
		} else if len(r.unread) < int(added) {
			return false, r.damaged()
		}
	}
	r.key, r.n, r.unread = append(r.key[:shared], r.unread[:added]...), n, r.unread[added:]
	r.shared = int(shared)
	return true, nil
}

func (r *runReader) damaged() error {
	return fmt.Errorf("%s: this work file is damaged (start again with --overwrite)", r.run.Path)
}
