package pipelines

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"fmt"
	"io"
	"os"

	"github.com/chunkbeam/chunkbeam/internal/store"
)

// scratch is a job's temporary folder, made when first needed.
type scratch struct {
	parent, dir string
	spooled     map[string]spooled
}

func (s *scratch) path(name string) string {
	if s.dir == "" {
		s.dir = store.Join(cmp.Or(s.parent, os.TempDir()), "chunkbeam-"+rand.Text())
		if store.IsLocal(s.dir) {
			_ = os.MkdirAll(s.dir, 0o700) // to keep it private; a failure shows at the first write
		}
	}
	return store.Join(s.dir, name)
}

func (s *scratch) remove(ctx context.Context) {
	if s.dir != "" {
		_ = store.Remove(context.WithoutCancel(ctx), s.dir) // the job's outcome matters more
	}
}

// isStream reports whether a path can be read only once, as a pipe can.
func isStream(path string) bool {
	fi, err := os.Stat(path)
	return path == standardStream || path == "/dev/stdin" || err == nil && !fi.IsDir() && !fi.Mode().IsRegular()
}

// spooled is a stream that has been copied to a file.
type spooled struct {
	copy string
	info store.Info
}

// spool copies a stream to a file that workers can read as often as they
// like, and describes it by its content.
func (s *scratch) spool(ctx context.Context, path string, stdin io.Reader) (string, store.Info, error) {
	if done, ok := s.spooled[path]; ok {
		return done.copy, done.info, nil
	}
	info, in := store.Info{Path: "stdin"}, stdin
	if path != standardStream {
		f, err := os.Open(path)
		if err != nil {
			return "", info, err
		}
		defer func() { _ = f.Close() }()
		info.Path, in = path, f
	} else if in == nil {
		in = os.Stdin
	}
	target, err := store.Abs(s.path(fmt.Sprintf("stream-%d", len(s.spooled))))
	if err != nil {
		return "", info, err
	}
	hash := sha256.New()
	copied := make(chan error, 1)
	var size int64
	go func() { // a read from a terminal cannot be cancelled
		copied <- store.Write(ctx, target, func(w io.Writer) (err error) {
			size, err = io.Copy(io.MultiWriter(w, hash), in)
			return err
		})
	}()
	select {
	case <-ctx.Done():
		return "", info, ctx.Err()
	case err = <-copied:
	}
	info.Size, info.Version = size, fmt.Sprintf("%x", hash.Sum(nil))
	if s.spooled == nil {
		s.spooled = map[string]spooled{}
	}
	s.spooled[path] = spooled{target, info}
	return target, info, err
}
