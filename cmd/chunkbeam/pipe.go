package main

import (
	"context"
	"errors"
	"io"
	"os"
	"syscall"
)

// pipeWriter lets a reader such as head close the pipe, after which the job
// still cleans up and gives its warnings.
type pipeWriter struct {
	io.Writer
	open  context.Context // ends when the reader has left
	close func()
}

func newPipeWriter(w io.Writer) *pipeWriter {
	open, cancel := context.WithCancel(context.Background())
	return &pipeWriter{w, open, cancel}
}

func (w *pipeWriter) Write(p []byte) (int, error) {
	n, err := w.Writer.Write(p)
	if errors.Is(err, syscall.EPIPE) {
		w.close()
		return len(p), nil
	}
	return n, err
}

var errReaderGone = errors.New("standard output is closed")

// whileRead runs a job whose only result is what it prints. If the reader of
// standard output leaves, the job is cancelled and the command ends with success.
func whileRead[T any](ctx context.Context, stdout io.Writer, job func(context.Context) (T, error)) (T, error) {
	pipe, ok := stdout.(*pipeWriter)
	if !ok {
		return job(ctx)
	}
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	if file, ok := pipe.Writer.(*os.File); ok {
		go watchReader(ctx, file, pipe.close)
	}
	defer context.AfterFunc(pipe.open, func() { cancel(errReaderGone) })()
	result, err := job(ctx)
	if err != nil && errors.Is(context.Cause(ctx), errReaderGone) {
		err = errReaderGone
	}
	return result, err
}
