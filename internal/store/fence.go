package store

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"strings"
)

// LockName is the file whose first word names the job that holds a folder.
const LockName = ".chunkbeam-lock"

// ErrTakenOver reports that a job has lost its output folder.
var ErrTakenOver = errors.New("the output folder no longer belongs to this job")

// Fence keeps a job from writing to a folder that it has lost, however late it
// learns of that. The zero value fences nothing.
//
// A fenced file is first written under a temporary name. Then the lock is read,
// and then the file is moved into place. A job that takes the folder first
// rewrites the lock, and then removes all temporary files. So a stale writer
// either sees the new lock, or has nothing left to move.
type Fence struct {
	Dir    string `json:",omitempty"`
	Holder string `json:",omitempty"`
	// Exempt is a folder in Dir whose paths no other job uses.
	Exempt string `json:",omitempty"`
}

type fenceKey struct{}

// Guard returns a context under which Create fences every file in the folder.
func (f Fence) Guard(ctx context.Context) context.Context {
	return context.WithValue(ctx, fenceKey{}, f)
}

// Check returns ErrTakenOver unless the lock still names the job.
func (f Fence) Check(ctx context.Context) error {
	if f.Holder == "" {
		return nil
	}
	lock, err := ReadFile(ctx, Join(f.Dir, LockName))
	if errors.Is(err, fs.ErrNotExist) || err == nil && !strings.HasPrefix(string(lock), f.Holder+" ") {
		return fmt.Errorf("%s: %w "+
			"(another job took it while this one was suspended or cut off; let that end, or choose another --out)", f.Dir, ErrTakenOver)
	}
	return err
}

func (f Fence) covers(path string) bool {
	return f.Holder != "" && within(f.Dir, path) && !within(f.Exempt, path)
}

func within(dir, path string) bool {
	if dir == "" {
		return false
	} else if IsLocal(dir) {
		return strings.HasPrefix(path, strings.TrimSuffix(dir, string(filepath.Separator))+string(filepath.Separator))
	}
	return strings.HasPrefix(path, Join(dir, ""))
}

type fencedWriter struct {
	ctx        context.Context
	fence      Fence
	files      Versioned
	file       Writer
	temp, path string
	size       int64
}

func (f Fence) create(ctx context.Context, files Versioned, path string) (_ Writer, err error) {
	w := &fencedWriter{ctx: ctx, fence: f, files: files, temp: temporaryBeside(path), path: path}
	if w.file, err = files.Create(ctx, w.temp); err != nil {
		return nil, w.named(err)
	}
	return w, nil
}

func (w *fencedWriter) Write(p []byte) (int, error) {
	n, err := w.file.Write(p)
	w.size += int64(n)
	return n, w.named(err)
}

func (w *fencedWriter) Commit() error {
	err := w.file.Commit()
	if err == nil {
		err = w.fence.Check(w.ctx)
	}
	if err == nil {
		err = w.files.Move(w.ctx, w.temp, w.size, w.path)
	}
	if err == nil {
		return nil
	}
	ctx, cancel := Cleanup(w.ctx)
	defer cancel()
	_ = w.files.RemoveVersion(ctx, Info{Path: w.temp}) // or else the next job does
	if lost := w.fence.Check(ctx); errors.Is(lost, ErrTakenOver) {
		return lost
	}
	return w.named(err)
}

func (w *fencedWriter) Abort() { w.file.Abort() }

// named makes an error speak of the file that was asked for, not of its temporary name.
func (w *fencedWriter) named(err error) error {
	if err == nil {
		return nil
	}
	return &rewordedError{strings.ReplaceAll(err.Error(), w.temp, w.path), err}
}

type rewordedError struct {
	text  string
	cause error
}

func (e *rewordedError) Error() string { return e.text }
func (e *rewordedError) Unwrap() error { return e.cause }
