// Package filesystems lets every path be a gs:// or s3:// URL, or one of any
// file system that is registered with Beam. It stands apart from package
// runners, so that importing it defines none of the runners' flags.
package filesystems

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"

	"github.com/chunkbeam/chunkbeam/internal/store"
	_ "github.com/chunkbeam/chunkbeam/internal/store/cloud" // gs:// and s3://
)

func init() { store.RegisterFallback(beamFiles{}) }

// beamFiles serves the other schemes that are registered with Beam. Its file
// systems cannot seek or create exclusively, so a ranged read skips bytes, a
// written file waits in memory until it is committed, and locks are advisory.
type beamFiles struct{}

// maxFolderDepth bounds listings, since Beam's globs match one level at a time.
const maxFolderDepth = 8

func with[T any](ctx context.Context, path string, use func(filesystem.Interface) (T, error)) (result T, err error) {
	files, err := filesystem.New(ctx, path)
	if err != nil {
		scheme, _, _ := strings.Cut(path, "://")
		return result, fmt.Errorf("%s: no file system serves %s:// (use a local path, gs:// or s3://)", path, scheme)
	}
	defer func() { _ = files.Close() }()
	return use(files)
}

func fileInfo(ctx context.Context, files filesystem.Interface, path string) (info store.Info, err error) {
	info.Path = path
	info.Size, err = files.Size(ctx, path)
	if err != nil {
		return info, err
	}
	if strings.HasPrefix(path, "memfs://") { // filled anew by each process, so its times say nothing
		data, err := filesystem.Read(ctx, files, path)
		info.Version = fmt.Sprintf("%x", sha256.Sum256(data))
		return info, err
	}
	if dated, ok := files.(filesystem.LastModifiedGetter); ok {
		modified, err := dated.LastModified(ctx, path)
		info.Version = fmt.Sprint(modified.UnixNano())
		return info, err
	}
	return info, nil
}

func (b beamFiles) Stat(ctx context.Context, path string) (store.Info, error) {
	return with(ctx, path, func(files filesystem.Interface) (store.Info, error) {
		if info, err := fileInfo(ctx, files, path); err == nil {
			return info, nil
		}
		below, err := b.List(ctx, path)
		if err == nil && len(below) == 0 {
			err = &fs.PathError{Op: "stat", Path: path, Err: fs.ErrNotExist}
		}
		return store.Info{Path: path, Dir: true}, err
	})
}

func (beamFiles) List(ctx context.Context, dir string) ([]store.Info, error) {
	return with(ctx, dir, func(files filesystem.Interface) ([]store.Info, error) {
		var paths []string
		for glob := store.Join(dir, "*"); strings.Count(glob[len(dir):], "*") <= maxFolderDepth; glob += "/*" {
			found, err := files.List(ctx, glob)
			if err != nil {
				return nil, err
			}
			paths = append(paths, found...)
		}
		slices.Sort(paths)
		var infos []store.Info
		for _, path := range slices.Compact(paths) {
			info, err := fileInfo(ctx, files, path)
			if err != nil {
				return nil, err
			}
			infos = append(infos, info)
		}
		return infos, nil
	})
}

func (b beamFiles) Open(ctx context.Context, path string, offset, length int64) (io.ReadCloser, error) {
	if _, err := b.Stat(ctx, path); err != nil {
		return nil, err
	}
	files, err := filesystem.New(ctx, path)
	if err != nil {
		return nil, err
	}
	file, err := files.OpenRead(ctx, path)
	if err != nil {
		return nil, errors.Join(err, files.Close())
	}
	r := &beamReader{file, file, files}
	if _, err := io.CopyN(io.Discard, file, offset); err != nil && !errors.Is(err, io.EOF) {
		return nil, errors.Join(err, r.Close())
	}
	if length >= 0 {
		r.Reader = io.LimitReader(file, length)
	}
	return r, nil
}

type beamReader struct {
	io.Reader
	file, system io.Closer
}

func (r *beamReader) Close() error { return errors.Join(r.file.Close(), r.system.Close()) }

func (beamFiles) Create(ctx context.Context, path string) (store.Writer, error) {
	return &beamWriter{ctx: ctx, path: path}, nil
}

type beamWriter struct {
	bytes.Buffer
	ctx  context.Context
	path string
}

func (w *beamWriter) Abort() {}

func (w *beamWriter) Commit() error {
	_, err := with(w.ctx, w.path, func(files filesystem.Interface) (any, error) {
		return nil, filesystem.Write(w.ctx, files, w.path, w.Bytes())
	})
	return err
}

func (beamFiles) CreateNew(ctx context.Context, path string, data []byte) error {
	if found, err := store.Exists(ctx, path); err != nil {
		return err
	} else if found {
		return &fs.PathError{Op: "create", Path: path, Err: fs.ErrExist}
	}
	return store.WriteFile(ctx, path, data)
}

func (b beamFiles) Remove(ctx context.Context, path string) error {
	_, err := with(ctx, path, func(files filesystem.Interface) (any, error) {
		doomed, err := b.List(ctx, path)
		if info, err := fileInfo(ctx, files, path); err == nil {
			doomed = append(doomed, info)
		}
		remover, ok := files.(filesystem.Remover)
		if !ok && len(doomed) > 0 {
			return nil, fmt.Errorf("%s: this file system cannot remove files (write the output elsewhere)", path)
		}
		for _, f := range doomed {
			err = errors.Join(err, remover.Remove(ctx, f.Path))
		}
		return nil, err
	})
	return err
}
