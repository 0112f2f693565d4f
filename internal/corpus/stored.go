package corpus

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"iter"
	"slices"
	"sync"

	"github.com/chunkbeam/chunkbeam/internal/corpus/charset"
	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// storedFile is an input file in the version that was planned. Every read of
// an input goes through one.
type storedFile struct {
	ctx  context.Context
	info store.Info

	mu      sync.Mutex
	windows []*window // ranges that are fetched ahead of need
	failure error
}

// window is a range of a file, which is in data or err once ready is closed.
type window struct {
	start, end int64
	ready      chan struct{}
	data       []byte
	err        error
}

// fetch starts to read a range in the background.
func (f *storedFile) fetch(start, length int64) {
	w := &window{start: start, end: min(start+length, f.info.Size), ready: make(chan struct{})}
	f.windows = append(f.windows, w)
	go func() {
		defer close(w.ready)
		r, err := store.OpenVersion(f.ctx, f.info, start, w.end-start)
		if err != nil {
			w.err = err
			return
		}
		defer r.Close()
		data := bytes.NewBuffer(make([]byte, 0, w.end-start+bytes.MinRead))
		_, w.err = data.ReadFrom(r)
		w.data = data.Bytes()
	}()
}

// window returns the fetched range that holds all of another, or nil.
func (f *storedFile) window(offset, length int64) *window {
	for _, w := range f.windows {
		if w.start <= offset && offset <= w.end && (w.end == f.info.Size || length >= 0 && length <= w.end-offset) {
			return w
		}
	}
	return nil
}

// Open reads length bytes from offset, or to the end if length is negative.
func (f *storedFile) Open(offset, length int64) (io.ReadCloser, error) {
	if w := f.window(offset, length); w != nil {
		<-w.ready
		if w.err != nil {
			return nil, f.note(w.err)
		}
		data := w.data[min(offset-w.start, int64(len(w.data))):]
		if length >= 0 && length < int64(len(data)) {
			data = data[:length]
		}
		return io.NopCloser(bytes.NewReader(data)), nil
	}
	r, err := store.OpenVersion(f.ctx, f.info, offset, length)
	if err != nil {
		return nil, f.note(err)
	}
	return storedReader{r, f}, nil
}

// ReadAt makes one request for each call, so callers should read in large blocks.
func (f *storedFile) ReadAt(p []byte, offset int64) (int, error) {
	r, err := f.Open(offset, int64(len(p)))
	if err != nil {
		return 0, err
	}
	defer r.Close()
	n, err := io.ReadFull(r, p)
	if err == io.ErrUnexpectedEOF { //nolint:errorlint // only ReadFull's own
		err = io.EOF
	}
	return n, err
}

// findCharset finds the encoding of a plain file as a reader from its start would.
func (f *storedFile) findCharset() (charset.Charset, error) {
	return lines.FindCharset(func() (io.ReadCloser, error) { return f.Open(0, -1) })
}

// Err returns the first failure of the store, which names the file. It is the
// cause of whatever a decoder or parser made of it, so ask for it first.
func (f *storedFile) Err() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.failure
}

func (f *storedFile) note(err error) error {
	if err != nil && err != io.EOF { //nolint:errorlint // a wrapped EOF is a failure
		f.mu.Lock()
		defer f.mu.Unlock()
		f.failure = cmp.Or(f.failure, err)
	}
	return err
}

type storedReader struct {
	io.ReadCloser
	file *storedFile
}

func (r storedReader) Read(p []byte) (int, error) {
	n, err := r.ReadCloser.Read(p)
	return n, r.file.note(err)
}

// openedPiece is a piece with what Plan recorded of it.
type openedPiece struct {
	piece  schemas.Piece
	layout pieceLayout
	stored *storedFile
}

func openPiece(ctx context.Context, p schemas.Piece) (openedPiece, error) {
	l, err := layoutOf(p)
	return openedPiece{p, l, &storedFile{ctx: ctx, info: store.Info{Path: p.Path, Size: p.Size, Version: l.Version, Stamp: l.Stamp}}}, err
}

// OpenStored returns the stored bytes of the file that a piece is part of, in the version that was planned.
func OpenStored(ctx context.Context, p schemas.Piece) (io.ReadCloser, error) {
	o, err := openPiece(ctx, p)
	if err != nil {
		return nil, err
	}
	return o.stored.Open(0, -1)
}

// Remote files of up to smallFileBytes are fetched side by side, up to aheadBytes in all.
const smallFileBytes, aheadBytes = 1 << 20, 16 << 20

// openPieces yields the pieces of a shard in order.
func openPieces(ctx context.Context, pieces []schemas.Piece) iter.Seq2[openedPiece, error] {
	return func(yield func(openedPiece, error) bool) {
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		var ahead []openedPiece
		var held int64
		for len(pieces)+len(ahead) > 0 {
			for ; len(pieces) > 0 && len(ahead) < store.Parallel && held < aheadBytes; pieces = pieces[1:] {
				o, err := openPiece(ctx, pieces[0])
				if err != nil {
					yield(o, err)
					return
				}
				if o.isSmallAndRemote() {
					o.stored.fetch(0, o.piece.Size)
					held += o.piece.Size
				}
				ahead = append(ahead, o)
			}
			o := ahead[0]
			ahead = slices.Delete(ahead, 0, 1)
			if !yield(o, nil) {
				return
			}
			if o.isSmallAndRemote() {
				held -= o.piece.Size
			}
		}
	}
}

func (o openedPiece) isSmallAndRemote() bool {
	p := o.piece
	return o.layout.Version != "" && p.Size <= smallFileBytes && p.End-p.Start == p.Size && !store.IsLocal(p.Path)
}
