package unpack

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/klauspost/compress/flate"
	"github.com/klauspost/compress/zstd"
)

// Member is a regular file in a zip archive.
type Member struct {
	// Name is slash-separated and unique within the archive.
	Name string
	// Stored is its compressed size.
	Stored int64
	file   *zip.File
}

// OpenZip lists an archive's files in order of name, as in a folder. It
// charges the whole archive to the budget.
func OpenZip(r io.ReaderAt, size int64, budget *Budget) ([]Member, error) {
	z, err := zip.NewReader(r, size)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // nothing is written to those paths
		return nil, damaged(Zip, err)
	}
	z.RegisterDecompressor(zip.Deflate, flateReader())
	z.RegisterDecompressor(zstd.ZipMethodWinZip, zstd.ZipDecompressor(zstdOptions...))
	z.RegisterDecompressor(zipMethodBzip2, func(r io.Reader) io.ReadCloser { return io.NopCloser(bzip2.NewReader(r)) })
	var members []Member
	taken := names{}
	for _, f := range z.File {
		if f.Mode()&fs.ModeSymlink != 0 || f.Mode().IsDir() && f.UncompressedSize64 == 0 {
			continue
		}
		// The library fails a member that is longer than it declares.
		if err := budget.Spend(int64(f.UncompressedSize64)); err != nil {
			return nil, err
		}
		members = append(members, Member{Name: taken.unique(f.Name), Stored: int64(min(f.CompressedSize64, uint64(size))), file: f})
	}
	slices.SortFunc(members, func(a, b Member) int { return strings.Compare(a.Name, b.Name) })
	return members, nil
}

const zipMethodBzip2 = 12

// flateReader returns a decompressor that reuses one decoder, so only one
// member may be open at a time.
func flateReader() zip.Decompressor {
	var decoder io.ReadCloser
	return func(r io.Reader) io.ReadCloser {
		if resetter, ok := decoder.(flate.Resetter); !ok || resetter.Reset(r, nil) != nil {
			decoder = flate.NewReader(r)
		}
		return decoder
	}
}

// Open returns the content of a member. It ends the reading of any other.
func (m Member) Open() (io.Reader, error) {
	if m.file.Flags&1 != 0 {
		return nil, errors.New("the file is encrypted (unpack the archive first)")
	}
	r, err := m.file.Open()
	if errors.Is(err, zip.ErrAlgorithm) {
		return nil, fmt.Errorf("zip compression method %d is not supported (unpack the archive first)", m.file.Method)
	} else if err != nil {
		return nil, damaged(Zip, err)
	}
	return &stream{kind: Zip, r: r}, nil
}

// names tells apart members that have the same name.
type names map[string]int

func (taken names) unique(name string) string {
	name = path.Clean("/" + withSlashes(name))[1:]
	if taken[name]++; taken[name] > 1 {
		return fmt.Sprintf("%s (%d)", name, taken[name])
	}
	return name
}

// withSlashes replaces backslashes. In Big5, GBK and Shift JIS, the byte of one may also be the second of a character.
func withSlashes(name string) string {
	path, legacy := []byte(name), !utf8.ValidString(name)
	for i := 0; i < len(path); i++ {
		if path[i] == '\\' {
			path[i] = '/'
		} else if path[i] > utf8.RuneSelf && legacy {
			i++
		}
	}
	return string(path)
}

const tarBlock = 512

// WalkTar calls visit with each regular file of an archive, in stored order.
func WalkTar(r io.Reader, budget *Budget, visit func(name string, content io.Reader) error) error {
	in := &counter{r: r}
	archive, taken := tar.NewReader(in), names{}
	for {
		end := (in.n + tarBlock - 1) / tarBlock * tarBlock // of the member before
		header, err := archive.Next()
		if err == io.EOF { //nolint:errorlint // a wrapped EOF is a failure
			if in.n < end+tarBlock {
				return damaged(Tar, io.ErrUnexpectedEOF) // a whole archive ends in blocks of zeros
			}
			return checkPadding(r, errors.New("data follows the end of the tar archive (if archives were joined, name each one)"))
		}
		if err != nil && !errors.Is(err, tar.ErrInsecurePath) {
			return damaged(Tar, err)
		}
		content := &stream{kind: Tar, r: archive}
		if isSparse(header) {
			content.budget = budget // holes expand as compressed data does
		}
		// A link is visited as an empty file, so that it is listed among those passed over.
		if slices.Contains([]byte{tar.TypeLink, tar.TypeSymlink, tar.TypeReg, tar.TypeCont, tar.TypeGNUSparse}, header.Typeflag) {
			if err := visit(taken.unique(header.Name), content); err != nil {
				return err
			}
		}
		if _, err := io.Copy(io.Discard, content); err != nil {
			return err
		}
	}
}

func isSparse(h *tar.Header) bool {
	return h.Typeflag == tar.TypeGNUSparse || h.PAXRecords["GNU.sparse.major"] != "" || h.PAXRecords["GNU.sparse.map"] != ""
}

// checkPadding reads to the end, which also makes a decompressor check its sum.
// It expects only zeros.
func checkPadding(r io.Reader, otherwise error) error {
	buf := make([]byte, 8<<10)
	for {
		n, err := r.Read(buf)
		if len(bytes.TrimLeft(buf[:n], "\x00")) > 0 {
			return otherwise
		}
		if err == io.EOF { //nolint:errorlint // a wrapped EOF is a failure
			return nil
		} else if err != nil {
			return err
		}
	}
}

type counter struct {
	r io.Reader
	n int64
}

func (c *counter) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	c.n += int64(n)
	return n, err
}

// ReadAhead makes few, large reads of r for a caller that makes many small
// ones. It reads further ahead the longer the caller goes straight on. It is
// for one goroutine.
func ReadAhead(r io.ReaderAt, size int64) io.ReaderAt { return &readAhead{r: r, size: size} }

const minAhead, maxAhead = 64 << 10, 8 << 20

type readAhead struct {
	r     io.ReaderAt
	size  int64
	start int64 // of block
	block []byte
}

func (a *readAhead) ReadAt(p []byte, offset int64) (n int, err error) {
	for n < len(p) {
		at := offset + int64(n)
		if at < 0 || at >= a.size {
			return n, io.EOF
		}
		if end := a.start + int64(len(a.block)); at < a.start || at >= end {
			length := int64(minAhead)
			if at >= end && at < end+minAhead {
				length = min(max(4*int64(len(a.block)), minAhead), maxAhead)
			}
			length = min(length, a.size-at)
			a.start, a.block = at, slices.Grow(a.block[:0], int(length))[:length]
			if m, err := a.r.ReadAt(a.block, at); m < len(a.block) {
				a.block = a.block[:0]
				return n, err
			}
		}
		n += copy(p[n:], a.block[at-a.start:])
	}
	return n, nil
}
