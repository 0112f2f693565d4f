package unpack

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/mikelolasagasti/xz"
)

// MaxWindow is the most memory that a decoder may keep earlier text in. It is
// what zstd --long=31 needs, and more than xz can be asked for.
const MaxWindow = 2 << 30

var zstdOptions = []zstd.DOption{zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(MaxWindow), zstd.WithDecoderMaxMemory(MaxWindow)}

// Decompress returns the content of a gzip, zstd, bzip2 or xz stream. Zeros may
// follow the stream, as they do when it comes from a tape or a block device.
func Decompress(kind Kind, r io.Reader, budget *Budget) (io.ReadCloser, error) {
	in := bufio.NewReaderSize(r, 32<<10)
	s := &stream{kind: kind, budget: budget}
	var err error
	switch kind {
	case Gzip:
		members := &gzipMembers{in: in}
		s.r, err = members, members.next()
	case Zstd:
		var d *zstd.Decoder
		if d, err = zstd.NewReader(narrowed(in), zstdOptions...); err == nil {
			s.r, s.release = padded{d, in, zstd.ErrMagicMismatch}, d.Close
		}
	case Bzip2:
		s.r = padded{bzip2.NewReader(in), in, bzip2.StructuralError("bad magic value in continuation file")}
	default:
		s.r, err = xz.NewReader(in, MaxWindow)
	}
	if err != nil {
		return nil, damaged(kind, err)
	}
	return s, nil
}

// gzipMembers reads one member after another, and passes over zeros between them.
type gzipMembers struct {
	in     *bufio.Reader
	member gzip.Reader
	// unended says that the last member was of BGZF and held text. A whole file of BGZF ends in one that holds none.
	unended bool
}

func (g *gzipMembers) Read(p []byte) (int, error) {
	for {
		n, err := g.member.Read(p)
		g.unended = g.unended || n > 0 && bytes.HasPrefix(g.member.Extra, []byte("BC\x02\x00"))
		if err == io.EOF { //nolint:errorlint // a wrapped EOF is a failure
			err = g.next()
		}
		if n > 0 || err != nil || len(p) == 0 {
			return n, err
		}
	}
}

var errNoLastBlock = errors.New("the empty block that ends a BGZF file is missing")

// next starts a member, or returns io.EOF.
func (g *gzipMembers) next() error {
	for {
		c, err := g.in.ReadByte()
		if err == io.EOF && g.unended { //nolint:errorlint // a wrapped EOF is a failure
			return errNoLastBlock
		} else if err != nil {
			return err
		} else if c != 0 {
			break
		}
	}
	g.unended = false
	_ = g.in.UnreadByte() // One has just been read.
	err := g.member.Reset(g.in)
	if g.member.Multistream(false); errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF
	}
	return err
}

// padded ends a stream where its decoder finds only zeros in place of a further frame.
type padded struct {
	decoder io.Reader
	in      io.Reader
	noFrame error
}

func (p padded) Read(buf []byte) (int, error) {
	n, err := p.decoder.Read(buf)
	if errors.Is(err, p.noFrame) {
		if err = checkPadding(p.in, err); err == nil {
			err = io.EOF
		}
	}
	return n, err
}

// stream words the errors of a decoder, and charges its output to a budget.
type stream struct {
	kind    Kind
	r       io.Reader
	budget  *Budget
	release func()
	err     error
}

func (s *stream) Read(p []byte) (n int, _ error) {
	if s.err != nil {
		return 0, s.err
	}
	n, s.err = s.r.Read(p)
	if s.budget != nil && s.budget.Spend(int64(n)) != nil {
		s.err = ErrExpansion
	} else if s.err != nil && s.err != io.EOF { //nolint:errorlint // a wrapped EOF is a failure
		s.err = damaged(s.kind, s.err)
	}
	return n, s.err
}

func (s *stream) Close() error {
	if s.release != nil {
		s.release()
	}
	return nil
}

var errUnsupported = errors.New("the file cannot be unpacked here")

// unsupported words the errors of a decoder that a sound file can give, and is nil for the others.
func unsupported(err error) error {
	const repackXZ = "xz -dc FILE | xz > NEW.xz"
	var cause, command string
	switch {
	case errors.Is(err, zstd.ErrUnknownDictionary):
		cause, command = "it was packed with a zstd dictionary", "zstd -dc -D DICTIONARY FILE | zstd -o NEW.zst"
	case errors.Is(err, xz.ErrMemlimit):
		cause, command = fmt.Sprintf("its xz dictionary is larger than %d GiB", MaxWindow>>30), repackXZ
	case errors.Is(err, xz.ErrOptions), errors.Is(err, xz.ErrUnsupportedCheck):
		cause, command = "it was packed with a rare xz filter or check, such as --arm64 or --riscv", repackXZ
	default:
		return nil
	}
	return fmt.Errorf("%w: %s (repack it: %s)", errUnsupported, cause, command)
}
