package cloud

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/fsouza/fake-gcs-server/fakestorage"
	"github.com/klauspost/compress/gzip"

	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/testutil/fakecloud"
)

func written(t *testing.T, path string, data []byte) store.Info {
	t.Helper()
	check(t, store.WriteFile(t.Context(), path, data))
	info, err := store.Stat(t.Context(), path)
	check(t, err)
	return info
}

func readRange(t *testing.T, file store.Info, offset, length int64) ([]byte, error) {
	r, err := store.OpenVersion(t.Context(), file, offset, length)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	return io.ReadAll(r)
}

func TestRequestsDependOnTheVersion(t *testing.T) {
	everywhere(t, func(t *testing.T, root string) {
		ctx, path := t.Context(), root+"/f"
		files, err := store.For(path)
		check(t, err)
		old := written(t, path, []byte("the old text"))
		if got, err := readRange(t, old, 4, 3); string(got) != "old" {
			t.Errorf("read %q, %v", got, err)
		}
		check(t, files.Replace(ctx, old, []byte("newer")))
		check(t, files.RemoveVersion(ctx, old))
		_, within := readRange(t, old, 0, 3)
		_, beyond := readRange(t, old, 8, -1)
		replaced := files.Replace(ctx, old, []byte("stale"))
		wantContent(t, path, []byte("newer"))
		check(t, files.RemoveVersion(ctx, written(t, path, []byte("newest"))))
		_, gone := readRange(t, old, 0, -1)
		for i, err := range []error{within, beyond, replaced, gone, files.Replace(ctx, old, nil)} {
			if !errors.Is(err, store.ErrChanged) || !strings.Contains(err.Error(), path) {
				t.Errorf("request %d gave %v", i, err)
			}
		}
		wantNames(t, root)
	})
}

func TestAFencedFileIsMovedIntoPlace(t *testing.T) {
	everywhere(t, func(t *testing.T, root string) {
		const name = "/out/語料 100%+#?.txt"
		ctx := store.Fence{Dir: root + "/out", Holder: "me"}.Guard(t.Context())
		written(t, root+"/out/"+store.LockName, []byte("me 1"))
		check(t, store.WriteFile(ctx, root+name, []byte("in time")))
		written(t, root+"/out/"+store.LockName, []byte("you 1"))
		if err := store.WriteFile(ctx, root+name, []byte("too late")); !errors.Is(err, store.ErrTakenOver) {
			t.Errorf("error is %v", err)
		}
		wantContent(t, root+name, []byte("in time"))
		wantNames(t, root, "out/"+store.LockName, name[1:])
	})
}

func TestALargeObjectIsMovedInParts(t *testing.T) {
	defer func(before int64) { copyBytes = before }(copyBytes)
	copyBytes = 40
	register()
	var parts atomic.Int64
	fakecloud.S3(t, func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		byteRange := r.Header.Get("X-Amz-Copy-Source-Range")
		if byteRange == "" {
			next.ServeHTTP(w, r)
			return
		}
		parts.Add(1) // The fake cannot copy a part, so it is given the bytes.
		get, source := httptest.NewRequest(http.MethodGet, "/"+r.Header.Get("X-Amz-Copy-Source"), nil), httptest.NewRecorder()
		get.Header.Set("Range", byteRange)
		next.ServeHTTP(source, get)
		put, reply := httptest.NewRequest(http.MethodPut, r.URL.String(), source.Body), httptest.NewRecorder()
		put.Header.Set("Content-Length", fmt.Sprint(put.ContentLength))
		next.ServeHTTP(reply, put)
		_, _ = fmt.Fprintf(w, "<CopyPartResult><ETag>%s</ETag></CopyPartResult>", reply.Header().Get("ETag"))
	})
	files, err := store.For("s3://corpora")
	check(t, err)
	check(t, files.Move(t.Context(), written(t, "s3://corpora/a", noise(100)).Path, 100, "s3://corpora/b"))
	wantContent(t, "s3://corpora/b", noise(100))
	if wantNames(t, "s3://corpora", "b"); parts.Load() != 3 {
		t.Errorf("%d parts, want 3", parts.Load())
	}
}

func TestAStalledRequestIsSentAgain(t *testing.T) {
	quickly(t)
	var stalls atomic.Int64
	var midway atomic.Bool
	stall := func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		if stalls.Add(-1) < 0 {
			next.ServeHTTP(w, r)
			return
		}
		if midway.Load() {
			reply := record(w, r, next)
			_, _ = w.Write(reply[:len(reply)/2])
			w.(http.Flusher).Flush()
		}
		_, _ = io.Copy(io.Discard, r.Body) // Only then does the server notice that the client has gone.
		<-r.Context().Done()
	}
	inStores(t, stall, func(t *testing.T, root string) {
		for _, inBody := range []bool{false, true} {
			midway.Store(inBody)
			stalls.Store(1)
			check(t, store.WriteFile(t.Context(), root+"/f", noise(1000)))
			stalls.Store(1)
			wantContent(t, root+"/f", noise(1000))
			stalls.Store(1)
			wantNames(t, root, "f")
		}
		midway.Store(false)
		stalls.Store(1000)
		_, err := store.ReadFile(t.Context(), root+"/f")
		wantError(t, err, "stopped answering")
		stalls.Store(0)
	})
}

// The service's documentation says that such an object is sent as stored to a
// client that accepts gzip, and that a range may be ignored without notice.
func TestAGzipEncodedObjectIsReadAsStored(t *testing.T) {
	var stored bytes.Buffer
	packer := gzip.NewWriter(&stored)
	_, _ = packer.Write(noise(50_000))
	check(t, packer.Close())
	for _, mode := range []string{"heeds ranges", "ignores ranges", "unpacks"} {
		t.Run(mode, func(t *testing.T) {
			register()
			var breaks atomic.Int64
			fakecloud.GCS(t, func(w http.ResponseWriter, r *http.Request, next http.Handler) {
				switch mode {
				case "unpacks":
					r.Header.Del("Accept-Encoding")
				case "ignores ranges":
					r.Header.Del("Range")
				}
				reply := record(w, r, next)
				if r.URL.Query().Get("alt") == "media" && breaks.Add(-1) >= 0 {
					_, _ = w.Write(reply[:len(reply)/2])
					w.(http.Flusher).Flush()
					panic(http.ErrAbortHandler)
				}
				_, _ = w.Write(reply)
			}).CreateObject(fakestorage.Object{
				ObjectAttrs: fakestorage.ObjectAttrs{BucketName: fakecloud.Bucket, Name: "f", ContentEncoding: "gzip"},
				Content:     stored.Bytes(),
			})
			info, err := store.Stat(t.Context(), "gs://corpora/f")
			check(t, err)
			for _, offset := range []int64{0, 1000} {
				breaks.Store(2)
				if got, err := readRange(t, info, offset, -1); mode == "unpacks" {
					wantError(t, err, "does not arrive as it is stored")
				} else if err != nil || !bytes.Equal(got, stored.Bytes()[offset:]) {
					t.Errorf("from %d: %d bytes of %d, %v", offset, len(got), stored.Len(), err)
				}
			}
		})
	}
}

func TestDamageOnTheWayFromGCSIsFound(t *testing.T) {
	register()
	fakecloud.GCS(t, func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		_, _ = w.Write(bytes.ReplaceAll(record(w, r, next), []byte("a/DT"), []byte("a/NN")))
	})
	_, err := readRange(t, written(t, "gs://corpora/f", []byte("a/DT")), 0, -1)
	wantError(t, err, "checksum")
}
