package cloud

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strconv"
	"sync/atomic"

	"cloud.google.com/go/storage"
	"github.com/googleapis/gax-go/v2"
	"google.golang.org/api/googleapi"
	"google.golang.org/api/iterator"

	"github.com/chunkbeam/chunkbeam/internal/store"
)

// gcs is Google Cloud Storage, or the emulator at STORAGE_EMULATOR_HOST.
type gcs struct{ client *storage.Client }

func connectGCS(ctx context.Context) (service, error) {
	// The client keeps its context, to renew tokens with.
	client, err := storage.NewClient(context.WithoutCancel(ctx))
	if err != nil {
		return nil, fmt.Errorf("no Google Cloud credentials: %w "+
			"(run `gcloud auth application-default login`, or set GOOGLE_APPLICATION_CREDENTIALS to a key file)", err)
	}
	// Every write is of a whole file, so each is safe to repeat. The default is
	// to repeat only some requests, and those for ever.
	client.SetRetry(storage.WithPolicy(storage.RetryAlways), storage.WithMaxAttempts(attempts),
		storage.WithBackoff(gax.Backoff{Initial: firstPause, Max: longestPause, Multiplier: 2}))
	return gcs{client}, nil
}

func gcsError(err error) error {
	switch {
	case errors.Is(err, storage.ErrBucketNotExist):
		return errNoBucket
	case errors.Is(err, storage.ErrObjectNotExist):
		return fs.ErrNotExist
	}
	if e, ok := errors.AsType[*googleapi.Error](err); ok {
		return byStatus(e.Code, err)
	}
	return err
}

// gcsWriteError knows that a write can only miss its bucket.
func gcsWriteError(err error) error {
	if err = gcsError(err); errors.Is(err, fs.ErrNotExist) {
		return errNoBucket
	}
	return err
}

func (g gcs) handle(o object) *storage.ObjectHandle { return g.client.Bucket(o.bucket).Object(o.key) }

func gcsInfo(a *storage.ObjectAttrs) store.Info {
	return store.Info{Path: a.Name, Size: a.Size, Version: strconv.FormatInt(a.Generation, 10)}
}

func (g gcs) head(ctx context.Context, o object) (store.Info, error) {
	attrs, err := g.handle(o).Attrs(ctx)
	if err != nil {
		return store.Info{}, gcsError(err)
	}
	return gcsInfo(attrs), nil
}

func (g gcs) list(ctx context.Context, o object, firstOnly bool) ([]store.Info, error) {
	query := &storage.Query{Prefix: o.key}
	if err := query.SetAttrSelection([]string{"Name", "Size", "Generation"}); err != nil {
		return nil, err
	}
	objects := g.client.Bucket(o.bucket).Objects(ctx, query)
	if firstOnly {
		objects.PageInfo().MaxSize = 1
	}
	var found []store.Info
	for !firstOnly || found == nil {
		attrs, err := objects.Next()
		if errors.Is(err, iterator.Done) {
			break
		} else if err != nil {
			return nil, gcsError(err)
		}
		found = append(found, gcsInfo(attrs))
	}
	return found, nil
}

// read gives the stored bytes even of an object marked as gzip-encoded, which
// the service would unpack, so that sizes and ranges hold. The client itself
// picks up a read that breaks off.
func (g gcs) read(ctx context.Context, o object, offset, length int64) (io.ReadCloser, error) {
	r, err := g.handle(o).ReadCompressed(true).NewRangeReader(ctx, offset, length)
	if err != nil {
		return nil, gcsError(err)
	}
	return r, nil
}

func (g gcs) put(ctx context.Context, o object, data []byte, onlyIfNew bool) error {
	handle := g.handle(o)
	if onlyIfNew {
		handle = handle.If(storage.Conditions{DoesNotExist: true})
	}
	// The client allocates a whole chunk, and sends less than one in one request.
	u := newGCSUpload(ctx, handle, len(data)+1)
	defer u.abort()
	if err := u.send(data); err != nil {
		return err
	}
	return u.finish()
}

func (g gcs) startUpload(ctx context.Context, o object) (upload, error) {
	return newGCSUpload(ctx, g.handle(o), partBytes), nil
}

func (g gcs) remove(ctx context.Context, o object) error { return gcsError(g.handle(o).Delete(ctx)) }

type gcsUpload struct {
	w      *storage.Writer
	cancel context.CancelFunc
}

func newGCSUpload(ctx context.Context, handle *storage.ObjectHandle, chunkBytes int) gcsUpload {
	ctx, cancel := context.WithCancel(ctx)
	// Uploads ignore the client's limit on attempts, so they count their own.
	var failures atomic.Int32
	w := handle.Retryer(storage.WithErrorFunc(func(err error) bool {
		if err == nil {
			failures.Store(0)
		}
		return storage.ShouldRetry(err) && failures.Add(1) < attempts
	})).NewWriter(ctx)
	w.ChunkSize = chunkBytes
	return gcsUpload{w, cancel}
}

func (u gcsUpload) send(part []byte) error {
	_, err := u.w.Write(part)
	return gcsWriteError(err)
}

func (u gcsUpload) finish() error {
	defer u.cancel()
	return gcsWriteError(u.w.Close())
}

func (u gcsUpload) abort() { u.cancel() }
