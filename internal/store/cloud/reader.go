package cloud

import (
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"hash"
	"hash/crc32"
	"io"
	"io/fs"
	"math"
	"net/http"

	"github.com/chunkbeam/chunkbeam/internal/store"
)

// download is the reply to a request for an object's bytes.
type download struct {
	body    io.ReadCloser
	version string
	// whole says that the body starts at the object's first byte, whatever was asked for.
	whole bool
	// crc32c is the checksum of the whole object in base 64, if the store gives it.
	crc32c string
}

const unknown = math.MaxInt64

// reader reads a range of one version of an object, and picks up where a
// connection broke or stalled. S3 drops those that are read slowly.
type reader struct {
	ctx     context.Context
	service service
	object  object

	download          // its version is the planned one, or else the first that was met
	offset, end, size int64
	sum               hash.Hash32 // nil unless all of the object is read
	breaks            int         // since the last byte that arrived
	err               error
}

func newReader(ctx context.Context, s service, o object, file store.Info, offset, length int64) *reader {
	r := &reader{ctx: ctx, service: s, object: o, offset: offset, size: unknown}
	if r.body, r.version = http.NoBody, file.Version; file.Version != "" {
		r.size = file.Size
	}
	if r.end = r.size; length >= 0 && length < r.size-offset {
		r.end = offset + length
	}
	if offset == 0 && r.end == r.size {
		r.sum = crc32.New(crc32.MakeTable(crc32.Castagnoli))
	}
	return r
}

func (r *reader) open() error {
	byteRange := ""
	if r.end < r.size {
		byteRange = fmt.Sprintf("bytes=%d-%d", r.offset, r.end-1)
	} else if r.offset > 0 {
		byteRange = fmt.Sprintf("bytes=%d-", r.offset)
	}
	d, err := r.service.get(r.ctx, r.object, byteRange)
	switch {
	case errors.Is(err, errPastEnd) && r.size == unknown:
		r.end, r.sum = r.offset, nil
		return nil
	case r.version != "" && (errors.Is(err, errPastEnd) || errors.Is(err, fs.ErrNotExist)):
		return errCondition
	case err != nil:
		return err
	case r.version != "" && d.version != r.version:
		_ = d.body.Close()
		return errCondition
	case d.whole:
		d.body = &skipper{d.body, r.offset}
	}
	r.download = d
	return nil
}

func (r *reader) Read(p []byte) (int, error) {
	for r.err == nil && r.offset < r.end && len(p) > 0 {
		n, err := r.body.Read(p[:min(int64(len(p)), r.end-r.offset)])
		if r.offset += int64(n); n > 0 {
			r.breaks = 0
		}
		if r.sum != nil {
			r.sum.Write(p[:n])
		}
		if err == io.EOF && r.size == unknown { //nolint:errorlint // a wrapped EOF is a failure
			r.end = r.offset
		}
		if r.offset == r.end {
			err = r.verify()
		} else if err != nil {
			err = r.resume(err)
		}
		if r.err = r.object.fail("read", err); r.err == nil && n > 0 {
			return n, nil
		}
	}
	if r.err != nil || r.offset < r.end {
		return 0, r.err
	}
	return 0, io.EOF
}

// resume asks for the rest after a failure.
func (r *reader) resume(failure error) error {
	_ = r.body.Close() // It is broken already.
	if r.breaks++; r.ctx.Err() != nil {
		return r.ctx.Err()
	} else if r.breaks < attempts {
		return r.open()
	} else if failure == io.EOF { //nolint:errorlint // The reply was shorter than the object.
		return errBroken
	}
	return failure
}

func (r *reader) verify() error {
	if r.sum != nil && r.crc32c != "" && r.crc32c != base64.StdEncoding.EncodeToString(r.sum.Sum(nil)) {
		return errors.New("what arrived does not match the object's checksum (try again)")
	}
	return nil
}

func (r *reader) Close() error { return r.body.Close() }

// skipper drops the first bytes of a body.
type skipper struct {
	io.ReadCloser
	skip int64
}

func (s *skipper) Read(p []byte) (int, error) {
	n, err := io.CopyN(io.Discard, s.ReadCloser, s.skip)
	if s.skip -= n; err != nil {
		return 0, err
	}
	return s.ReadCloser.Read(p)
}
