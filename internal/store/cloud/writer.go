package cloud

import (
	"context"
	"io/fs"
)

// partBytes is how much a writer gathers before it sends. S3 takes 10,000
// parts, so the size doubles after every 2,000: room for 484 GiB.
const (
	partBytes      = 8 << 20
	partsPerDouble = 2000
)

// upload is a large object on its way, which nobody sees before finish.
type upload interface {
	send(part []byte) error
	finish() error
	abort()
}

// writer sends a small file in one request, and a large one in parts.
type writer struct {
	ctx     context.Context
	service service
	object  object

	buffer []byte
	upload upload // nil until the first part is full
	parts  int
	err    error // the first failure, or fs.ErrClosed
}

func (w *writer) Write(p []byte) (int, error) {
	written := 0
	for written < len(p) && w.err == nil {
		room := partBytes<<(w.parts/partsPerDouble) - len(w.buffer)
		if room == 0 {
			w.err = w.flush()
			continue
		}
		n := min(room, len(p)-written)
		w.buffer = append(w.buffer, p[written:written+n]...)
		written += n
	}
	return written, w.object.fail("write", w.err)
}

func (w *writer) flush() (err error) {
	if w.upload == nil {
		if w.upload, err = w.service.startUpload(w.ctx, w.object); err != nil {
			return err
		}
	}
	err = w.upload.send(w.buffer)
	w.buffer = w.buffer[:0]
	w.parts++
	return err
}

func (w *writer) Commit() error {
	defer w.Abort()
	return w.object.fail("write", w.commit())
}

func (w *writer) commit() error {
	if w.err != nil {
		return w.err
	}
	if w.upload == nil {
		return w.service.put(w.ctx, w.object, w.buffer, anyVersion)
	}
	if err := w.flush(); err != nil {
		return err
	}
	if err := w.upload.finish(); err != nil {
		return err
	}
	w.upload = nil
	return nil
}

func (w *writer) Abort() {
	if w.upload != nil {
		w.upload.abort()
	}
	w.upload, w.buffer, w.err = nil, nil, fs.ErrClosed
}
