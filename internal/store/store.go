// Package store reads and writes files on local disks and in object stores
// through one interface. A file appears whole or not at all.
package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"strings"
	"time"
)

// ErrFailed marks a request that an object store did not carry out, which tells nothing about the file.
var ErrFailed = errors.New("the request failed")

// TimeUnit is the unit of every pause and time limit in the stores. Tests shorten it.
var TimeUnit = time.Second

// Cleanup returns a context for tidying up, which outlives ctx but only briefly.
func Cleanup(ctx context.Context) (context.Context, context.CancelFunc) {
	return context.WithTimeout(context.WithoutCancel(ctx), 5*TimeUnit)
}

// Info describes a file or folder.
type Info struct {
	Path string `json:"path"`
	Size int64  `json:"size"`
	// Version changes whenever the content does: a modification time, a
	// generation or an ETag.
	Version string `json:"version"`
	// Stamp is the time at which a local file was last touched in any way, which
	// unlike Version cannot be set back. A copy has another, so it is not recorded.
	Stamp string `json:"-"`
	Dir   bool   `json:"-"`
	// Dangling marks a link that leads to nothing.
	Dangling bool `json:"-"`
}

// FileSystem is one kind of storage. Paths are whole, scheme included, and a
// missing one gives an error that wraps fs.ErrNotExist.
type FileSystem interface {
	// Stat describes a file, or a folder or prefix that holds files.
	Stat(ctx context.Context, path string) (Info, error)
	// List returns every file at any depth below dir, sorted by path. A
	// missing dir holds none.
	List(ctx context.Context, dir string) ([]Info, error)
	// Open reads length bytes from offset, or to the end if length is negative.
	Open(ctx context.Context, path string, offset, length int64) (io.ReadCloser, error)
	// Create starts a file, which replaces any other at path on Commit.
	Create(ctx context.Context, path string) (Writer, error)
	// CreateNew writes a file unless one exists, and then wraps fs.ErrExist.
	CreateNew(ctx context.Context, path string, data []byte) error
	// Remove deletes a file, or a folder with all that it holds, if it exists.
	Remove(ctx context.Context, path string) error
}

// Writer is a file that nobody sees until Commit succeeds.
type Writer interface {
	io.Writer
	Commit() error
	// Abort discards the file. After Commit it does nothing, so defer it.
	Abort()
}

var (
	schemes  = map[string]FileSystem{}
	fallback FileSystem
)

// Register serves URLs of a scheme such as "gs". Call it from init.
func Register(scheme string, f FileSystem) { schemes[scheme] = f }

// RegisterFallback serves the schemes that nothing else does. Call it from init.
func RegisterFallback(f FileSystem) { fallback = f }

// IsLocal reports whether path has no URL scheme.
func IsLocal(path string) bool { return !strings.Contains(path, "://") }

// For returns the file system that holds path.
func For(path string) (Versioned, error) {
	if IsLocal(path) {
		return local{}, nil
	}
	scheme, _, _ := strings.Cut(path, "://")
	switch f := cmp.Or(schemes[scheme], fallback).(type) {
	case nil:
		return nil, fmt.Errorf("%s: no file system serves %s:// (use a local path)", path, scheme)
	case Versioned:
		return f, nil
	default:
		return unversioned{f}, nil
	}
}

// Join appends a slash-separated name to a folder or URL.
func Join(dir, name string) string {
	if IsLocal(dir) {
		return filepath.Join(dir, filepath.FromSlash(name))
	}
	return strings.TrimRight(dir, "/") + "/" + name
}

// Rel returns the slash-separated name of a path that List found below dir.
func Rel(dir, path string) string {
	if !IsLocal(dir) {
		return strings.TrimPrefix(path, Join(dir, ""))
	}
	if rel, err := filepath.Rel(dir, path); err == nil {
		path = rel
	}
	return filepath.ToSlash(path)
}

// Abs returns a path that means the same in a worker with another working folder.
func Abs(path string) (string, error) {
	if IsLocal(path) {
		return filepath.Abs(path)
	}
	return path, nil
}

// Stat is FileSystem.Stat on the file system of path.
func Stat(ctx context.Context, path string) (Info, error) {
	f, err := For(path)
	if err != nil {
		return Info{}, err
	}
	return f.Stat(ctx, path)
}

// Lookup is Stat, but describes a link that leads to nothing as List does.
func Lookup(ctx context.Context, path string) (Info, error) {
	info, err := Stat(ctx, path)
	if IsLocal(path) && leadsNowhere(path, err) {
		return Info{Path: path, Dangling: true}, nil
	}
	return info, err
}

// Exists reports whether there is a file or folder at path.
func Exists(ctx context.Context, path string) (bool, error) {
	_, err := Stat(ctx, path)
	if errors.Is(err, fs.ErrNotExist) {
		return false, nil
	}
	return err == nil, err
}

// List is FileSystem.List on the file system of dir.
func List(ctx context.Context, dir string) ([]Info, error) {
	f, err := For(dir)
	if err != nil {
		return nil, err
	}
	return f.List(ctx, dir)
}

// Open is FileSystem.Open on the file system of path.
func Open(ctx context.Context, path string, offset, length int64) (io.ReadCloser, error) {
	f, err := For(path)
	if err != nil {
		return nil, err
	}
	return f.Open(ctx, path, offset, length)
}

// Create is FileSystem.Create on the file system of path, behind the Fence of ctx if it has one.
func Create(ctx context.Context, path string) (Writer, error) {
	f, err := For(path)
	if err != nil {
		return nil, err
	}
	if fence, _ := ctx.Value(fenceKey{}).(Fence); fence.covers(path) {
		return fence.create(ctx, f, path)
	}
	return f.Create(ctx, path)
}

// Remove is FileSystem.Remove on the file system of path.
func Remove(ctx context.Context, path string) error {
	f, err := For(path)
	if err != nil {
		return err
	}
	return f.Remove(ctx, path)
}
