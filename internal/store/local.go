package store

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
)

// tempPrefix starts the name of an uncommitted file. Parquet readers pass
// over names that start with a dot.
const tempPrefix = ".chunkbeam-tmp-"

// IsTemporary reports whether a file is one that a writer never committed.
func IsTemporary(path string) bool { return strings.HasPrefix(filepath.Base(path), tempPrefix) }

func temporaryBeside(path string) string {
	return path[:strings.LastIndexAny(path, "/"+string(filepath.Separator))+1] + tempPrefix + rand.Text()
}

type local struct{}

func infoOf(path string, fi fs.FileInfo) Info {
	info := Info{Path: path, Size: fi.Size(), Dir: fi.IsDir()}
	if fi.Mode().IsRegular() { // a pipe has no versions
		info.Version, info.Stamp = strconv.FormatInt(fi.ModTime().UnixNano(), 10), stampOf(fi)
	}
	return info
}

func (local) Stat(_ context.Context, path string) (Info, error) {
	fi, err := os.Stat(path)
	if errors.Is(err, syscall.ENOTDIR) {
		err = &fs.PathError{Op: "stat", Path: path, Err: fs.ErrNotExist}
	}
	if err != nil {
		return Info{}, err
	}
	return infoOf(path, fi), nil
}

func (local) List(ctx context.Context, dir string) ([]Info, error) {
	root, err := os.Stat(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	files, err := walk(ctx, nil, dir, []fs.FileInfo{root})
	slices.SortFunc(files, func(a, b Info) int { return strings.Compare(filepath.ToSlash(a.Path), filepath.ToSlash(b.Path)) })
	return files, err
}

// leadsNowhere reports whether Stat failed on a link to nothing, or on a circle of links.
func leadsNowhere(path string, statErr error) bool {
	if !errors.Is(statErr, fs.ErrNotExist) && !errors.Is(statErr, syscall.ENOTDIR) && !errors.Is(statErr, syscall.ELOOP) {
		return false
	}
	_, err := os.Readlink(path)
	return err == nil
}

// walk follows symbolic links, except those that lead back to a parent.
func walk(ctx context.Context, files []Info, dir string, parents []fs.FileInfo) ([]Info, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	for _, entry := range entries {
		path := filepath.Join(dir, entry.Name())
		fi, err := os.Stat(path)
		switch {
		case leadsNowhere(path, err):
			files = append(files, Info{Path: path, Dangling: true})
		case errors.Is(err, fs.ErrNotExist):
			// It was renamed or removed after the folder was read.
		case err != nil:
			return nil, err
		case fi.Mode().IsRegular():
			files = append(files, infoOf(path, fi))
		case fi.IsDir() && !slices.ContainsFunc(parents, func(p fs.FileInfo) bool { return os.SameFile(p, fi) }):
			if files, err = walk(ctx, files, path, append(parents, fi)); err != nil {
				return nil, err
			}
		}
	}
	return files, nil
}

func (l local) Open(ctx context.Context, path string, offset, length int64) (io.ReadCloser, error) {
	return l.OpenVersion(ctx, Info{Path: path}, offset, length)
}

// OpenVersion looks at the file after every read, since a write sets its times before it changes a byte.
func (local) OpenVersion(_ context.Context, file Info, offset, length int64) (io.ReadCloser, error) {
	f, err := os.Open(file.Path)
	if err != nil {
		return nil, err
	}
	var r io.ReadCloser = f
	if offset > 0 || length >= 0 {
		if length < 0 {
			length = math.MaxInt64 - offset
		}
		r = readCloser{io.NewSectionReader(f, offset, length), f}
	}
	if file.Version == "" {
		return r, nil
	}
	return verified{r, func() error {
		fi, err := f.Stat()
		if err == nil && !file.same(infoOf(file.Path, fi)) {
			return Changed(file.Path)
		}
		return err
	}}, nil
}

func (l local) Replace(ctx context.Context, file Info, data []byte) error {
	return unversioned{l}.Replace(ctx, file, data)
}

func (l local) RemoveVersion(ctx context.Context, file Info) error {
	return unversioned{l}.RemoveVersion(ctx, file)
}

func (local) Move(_ context.Context, from string, _ int64, to string) error {
	return writeError(to, os.Rename(from, to))
}

func (local) Create(_ context.Context, path string) (Writer, error) {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return nil, writeError(path, err)
	}
	f, err := os.OpenFile(temporaryBeside(path), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, writeError(path, err)
	}
	return &localWriter{f, path}, nil
}

func (local) CreateNew(_ context.Context, path string, data []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return writeError(path, err)
	}
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return writeError(path, err)
	}
	_, err = f.Write(data)
	return writeError(path, errors.Join(err, f.Close()))
}

func (local) Remove(_ context.Context, path string) error { return os.RemoveAll(path) }

type localWriter struct {
	temp *os.File
	path string
}

func (w *localWriter) Write(p []byte) (int, error) {
	n, err := w.temp.Write(p)
	return n, writeError(w.path, err)
}

func (w *localWriter) Commit() error {
	err := errors.Join(w.temp.Sync(), w.temp.Close())
	if err == nil {
		err = os.Rename(w.temp.Name(), w.path)
	}
	return writeError(w.path, err)
}

func (w *localWriter) Abort() {
	// After Commit the file is closed and gone, and both calls fail harmlessly.
	_ = w.temp.Close()
	_ = os.Remove(w.temp.Name())
}

// writeError names the file that the user asked for, not its temporary twin.
func writeError(path string, err error) error {
	if err == nil {
		return nil
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	if errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) {
		return fmt.Errorf("cannot write %s: the disk is full: %w (free some space, then run the same command to resume)", path, err)
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
