package store

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
)

// ErrChanged reports that a file is no longer the version that was asked for.
var ErrChanged = errors.New("the file has changed since the job began")

// Changed returns ErrChanged for a file.
func Changed(path string) error {
	return fmt.Errorf("%s: %w (run the command again once nothing writes to it)", path, ErrChanged)
}

// Versioned is a FileSystem that can make a request depend on the version of a
// file. Any other has its files looked at before or after the request.
type Versioned interface {
	FileSystem
	// OpenVersion is Open, but it or a read gives ErrChanged before a byte of another version.
	OpenVersion(ctx context.Context, file Info, offset, length int64) (io.ReadCloser, error)
	// Replace gives a file new content, or returns ErrChanged.
	Replace(ctx context.Context, file Info, data []byte) error
	// RemoveVersion deletes a file unless it has changed or gone. An empty Version matches any.
	RemoveVersion(ctx context.Context, file Info) error
	// Move renames a file of the given size, replacing any other at the new path.
	Move(ctx context.Context, from string, size int64, to string) error
}

// OpenVersion reads a range of the very file that Stat or List described. An
// Info without a Version stands for whatever is at its Path.
func OpenVersion(ctx context.Context, file Info, offset, length int64) (io.ReadCloser, error) {
	if file.Version == "" {
		return Open(ctx, file.Path, offset, length)
	}
	f, err := For(file.Path)
	if err != nil {
		return nil, err
	}
	r, err := f.OpenVersion(ctx, file, offset, length)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, Changed(file.Path)
	}
	return r, err
}

// same reports whether now describes the content that i does.
func (i Info) same(now Info) bool {
	return i.Size == now.Size && i.Version == now.Version && (i.Stamp == "" || i.Stamp == now.Stamp)
}

type readCloser struct {
	io.Reader
	io.Closer
}

// verified passes on what it reads only if verify then finds the file unchanged.
type verified struct {
	io.ReadCloser
	verify func() error
}

func (v verified) Read(p []byte) (int, error) {
	n, err := v.ReadCloser.Read(p)
	if changed := v.verify(); changed != nil {
		return 0, changed
	}
	return n, err
}

// unversioned makes do with Stat, which leaves a moment in which a change goes unseen.
type unversioned struct{ FileSystem }

func (u unversioned) verify(ctx context.Context, file Info) error {
	now, err := u.Stat(ctx, file.Path)
	if errors.Is(err, fs.ErrNotExist) || err == nil && !file.same(now) {
		return Changed(file.Path)
	}
	return err
}

func (u unversioned) OpenVersion(ctx context.Context, file Info, offset, length int64) (io.ReadCloser, error) {
	r, err := u.Open(ctx, file.Path, offset, length)
	if err != nil {
		return nil, err
	}
	// Each read costs a Stat, so make few.
	return readCloser{bufio.NewReaderSize(verified{r, func() error { return u.verify(ctx, file) }}, 256<<10), r}, nil
}

func (u unversioned) Replace(ctx context.Context, file Info, data []byte) error {
	if err := u.verify(ctx, file); err != nil {
		return err
	}
	return u.write(ctx, file.Path, bytes.NewReader(data))
}

func (u unversioned) write(ctx context.Context, path string, content io.Reader) error {
	w, err := u.Create(ctx, path)
	if err != nil {
		return err
	}
	defer w.Abort()
	if _, err := io.Copy(w, content); err != nil {
		return err
	}
	return w.Commit()
}

func (u unversioned) RemoveVersion(ctx context.Context, file Info) error {
	if file.Version != "" {
		if err := u.verify(ctx, file); errors.Is(err, ErrChanged) {
			return nil
		} else if err != nil {
			return err
		}
	}
	return u.Remove(ctx, file.Path)
}

func (u unversioned) Move(ctx context.Context, from string, _ int64, to string) error {
	r, err := u.Open(ctx, from, 0, -1)
	if err != nil {
		return err
	}
	defer r.Close()
	if err := u.write(ctx, to, r); err != nil {
		return err
	}
	return u.Remove(ctx, from)
}
