package corpus

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"sync"

	"github.com/chunkbeam/chunkbeam/internal/corpus/charset"
	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/unpack"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Slice is a stretch of a compressed text file, unpacked into a temporary file,
// that can be read apart from the rest. Close it.
type Slice struct {
	source     string
	options    Options
	layout     textLayout
	start, end int64 // in the unpacked text
	file       *os.File
}

// Read streams the slice's sentences to v, as Read does those of a piece.
func (s *Slice) Read(ctx context.Context, v Visitor) ([]Report, error) {
	v.Progress = nil
	r := pieceReader{ctx: ctx, options: s.options, visitor: v}
	in := lines.NewScanner(metered{&r, io.NewSectionReader(s.file, 0, s.end-s.start)}, s.start)
	defer in.Close()
	f := file{source: s.source, named: true}
	err := r.skipOrFail(f, r.parse(f, in, s.layout))
	return r.reports, cmp.Or(r.stopped, err)
}

// Close frees the slice's room on disk.
func (s *Slice) Close() {
	_ = s.file.Close() // it was only scratch
	_ = os.Remove(s.file.Name())
}

// Slicing says how Slices works.
type Slicing struct {
	// Bytes is about how much text a slice has. Dir holds the slices, or is empty for the system's temporary folder.
	Bytes int64
	Dir   string
	// Progress gets the number of stored bytes read since its last call.
	Progress func(storedBytes int64)
}

// Slices unpacks a piece that is one whole compressed text file, and hands it to
// visit in slices, which visit closes. It hands over none if the piece is
// anything else, which leaves it to Read. The slices depend on s.Bytes alone.
func Slices(ctx context.Context, piece schemas.Piece, o Options, s Slicing, visit func(*Slice) error) error {
	opened, err := openPiece(ctx, piece)
	if l := opened.layout; err != nil || l.Skip != "" || l.Text != nil || l.Kind != "" {
		return err
	}
	r := &pieceReader{ctx: ctx, openedPiece: opened, options: opened.layout.options(o), visitor: Visitor{Progress: s.Progress}}
	var stopped error
	err = r.slices(s, func(slice *Slice) error {
		stopped = visit(slice)
		return stopped
	})
	return cmp.Or(stopped, r.stopped, r.stored.Err(), r.skipOrFail(file{source: piece.Source, named: true}, err))
}

var errNotPackedText = errors.New("it holds an archive or another compressed file")

// unpackedText is the text of a compressed file, with the readers that it comes through.
type unpackedText struct {
	io.Reader
	inner, stored io.Closer
}

func (t unpackedText) Close() error { return errors.Join(t.inner.Close(), t.stored.Close()) }

// unpack returns the text of a compressed file, or errNotPackedText for any other file.
func (r *pieceReader) unpack(inParallel bool) (io.ReadCloser, error) {
	stored, err := r.stored.Open(0, -1)
	if err != nil {
		return nil, err
	}
	kind, content, err := sniff(metered{r, stored})
	var inner io.ReadCloser
	switch {
	case err != nil || !slices.Contains([]unpack.Kind{unpack.Gzip, unpack.Zstd, unpack.Bzip2, unpack.XZ}, kind):
		err = cmp.Or(err, errNotPackedText)
	case inParallel:
		inner, err = unpack.DecompressInParallel(kind, content, &r.budget, r.reopen)
	default:
		inner, err = unpack.Decompress(kind, content, &r.budget)
	}
	if err != nil {
		stored.Close()
		return nil, err
	}
	kind, content, err = sniff(inner)
	text := unpackedText{content, inner, stored}
	if err != nil || kind != "" {
		_ = text.Close() // it was only read
		return nil, cmp.Or(err, errNotPackedText)
	}
	return text, nil
}

// reopen returns the text of the file from its start, and reports no progress.
func (r *pieceReader) reopen() (io.ReadCloser, error) {
	return (&pieceReader{ctx: r.ctx, openedPiece: r.openedPiece}).unpack(false)
}

func (r *pieceReader) slices(s Slicing, visit func(*Slice) error) error {
	text, err := r.unpack(true)
	if errors.Is(err, errNotPackedText) {
		return nil
	} else if err != nil {
		return err
	}
	defer text.Close()
	var head bytes.Buffer
	in := lines.NewScanner(io.TeeReader(text, &head), 0)
	layout, err := detectText(in, r.options, file{source: r.piece.Source, unpacked: true})
	in.Close()
	if err != nil || layout.Reading.CanCut == nil && layout.Reading.Cuts == nil || layout.Reading.Raw != r.options.raw {
		return nil //nolint:nilerr // Read says what is wrong
	}
	ahead := &spool{text: io.MultiReader(&head, text), dir: s.Dir, block: make([]byte, 256<<10)}
	if err := ahead.restart(0); err != nil {
		return err
	}
	defer func() { (&Slice{file: ahead.file}).Close() }()
	if layout.Reading.Cuts != nil {
		return r.countedSlices(ahead, layout, s.Bytes, visit)
	}
	resolve := sync.OnceValues(func() (charset.Charset, error) { return lines.FindCharset(r.reopen) })
	for from := max(s.Bytes, layout.Reading.Body); ; {
		next, err := textFile{math.MaxInt64 / 2, ahead.open, resolve}.next(textPiece{start: ahead.start, layout: &layout}, from)
		cut := next.start
		if err == nil && ahead.nonASCII && layout.Charset.Name == "" {
			layout.Charset, err = resolve()
		}
		if err != nil {
			return err
		}
		if cut < 0 && !ahead.ended {
			from = ahead.end
			continue
		}
		slice := &Slice{r.piece.Source, r.options, layout, ahead.start, ahead.end, ahead.file}
		if cut >= 0 {
			slice.end = cut
		}
		if err := ahead.restart(slice.end); err != nil {
			return err
		}
		if err := visit(slice); err != nil || cut < 0 {
			return err
		}
		from, layout.Reading = cut+s.Bytes-1, next.layout.Reading
	}
}

// countedSlices is slices for a format that has Cuts.
func (r *pieceReader) countedSlices(ahead *spool, layout textLayout, every int64, visit func(*Slice) error) error {
	in := lines.NewScanner(ahead, 0)
	defer in.Close()
	handOver := func(end int64, next textLayout) error {
		slice := &Slice{r.piece.Source, r.options, layout, ahead.start, end, ahead.file}
		slice.layout.Charset, layout = in.Charset, next
		if err := ahead.restart(end); err != nil {
			return err
		}
		return visit(slice)
	}
	if err := layout.cuts(in, every, handOver); err != nil {
		return err
	}
	return handOver(ahead.end, layout)
}

// spool holds the bytes [start, end) of a stream in a temporary file.
type spool struct {
	text            io.Reader
	dir             string
	file            *os.File
	block           []byte
	start, end      int64
	ended, nonASCII bool
}

// restart moves on to a new file that holds the bytes from start. The old one is the caller's.
func (s *spool) restart(start int64) error {
	file, err := os.CreateTemp(s.dir, "slice-")
	if err != nil {
		return noRoom(err)
	}
	_ = os.Remove(file.Name()) // where that works on an open file, a kill leaves nothing
	if start < s.end {
		if _, err := io.Copy(file, io.NewSectionReader(s.file, start-s.start, s.end-start)); err != nil {
			(&Slice{file: file}).Close()
			return noRoom(err)
		}
	}
	s.file, s.start = file, start
	return nil
}

// ErrNoRoom is wrapped by a failure to write a slice, which is no fault of the input.
var ErrNoRoom = errors.New("cannot unpack it into a temporary file")

func noRoom(err error) error { return fmt.Errorf("%w: %w", ErrNoRoom, err) }

// Read unpacks more of the stream, and keeps it.
func (s *spool) Read(p []byte) (int, error) {
	n, err := s.text.Read(p)
	s.ended = err == io.EOF //nolint:errorlint // a wrapped EOF is a failure
	s.nonASCII = s.nonASCII || charset.NonASCII(p[:n]) >= 0
	if _, err := s.file.Write(p[:n]); err != nil {
		return 0, noRoom(err)
	}
	s.end += int64(n)
	return n, err
}

// open unpacks as far as a range reaches, and returns what there is of it.
func (s *spool) open(offset, length int64) (io.ReadCloser, error) {
	for s.end < offset+length && !s.ended {
		if _, err := s.Read(s.block[:min(int64(len(s.block)), offset+length-s.end)]); err != nil && !s.ended {
			return nil, err
		}
	}
	return io.NopCloser(io.NewSectionReader(s.file, offset-s.start, length)), nil
}
