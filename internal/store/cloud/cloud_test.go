package cloud

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"os"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/fsouza/fake-gcs-server/fakestorage"

	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/testutil/fakecloud"
	"github.com/chunkbeam/chunkbeam/internal/testutil/loopback"
)

func TestMain(m *testing.M) { os.Exit(loopback.Main(m)) }

// quickly shortens the pauses and time limits for one test.
func quickly(t *testing.T) {
	store.TimeUnit = 20 * time.Millisecond
	t.Cleanup(func() { store.TimeUnit = time.Second })
}

// inStores runs a test on the root of an empty bucket in each store.
func inStores(t *testing.T, filter fakecloud.Filter, test func(t *testing.T, root string)) {
	t.Run("gs", func(t *testing.T) {
		register()
		fakecloud.GCS(t, filter)
		test(t, "gs://"+fakecloud.Bucket)
	})
	t.Run("s3", func(t *testing.T) {
		register()
		fakecloud.S3(t, filter)
		test(t, "s3://"+fakecloud.Bucket)
	})
}

// everywhere also runs the test on the local disk, the stores' obvious twin.
func everywhere(t *testing.T, test func(t *testing.T, root string)) {
	t.Run("local", func(t *testing.T) { test(t, t.TempDir()) })
	inStores(t, nil, test)
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, phrase string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), phrase) {
		t.Errorf("error is %v, want one with %q", err, phrase)
	}
}

func wantContent(t *testing.T, path string, want []byte) {
	t.Helper()
	got, err := store.ReadFile(t.Context(), path)
	check(t, err)
	if !bytes.Equal(got, want) {
		t.Errorf("%s holds %d bytes that are not the %d expected", path, len(got), len(want))
	}
}

func wantNames(t *testing.T, dir string, want ...string) {
	t.Helper()
	files, err := store.List(t.Context(), dir)
	check(t, err)
	var got []string
	for _, f := range files {
		got = append(got, store.Rel(dir, f.Path))
	}
	if !slices.Equal(got, want) {
		t.Errorf("%s holds %q, want %q", dir, got, want)
	}
}

func noise(n int) []byte {
	data := make([]byte, n)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data) // It never fails.
	return data
}

func TestFolders(t *testing.T) {
	everywhere(t, func(t *testing.T, root string) {
		ctx := t.Context()
		for _, name := range []string{"a/1", "a/b/語料 100%+#?.txt", "ab", "a.txt"} {
			check(t, store.WriteFile(ctx, root+"/"+name, []byte(name)))
			wantContent(t, root+"/"+name, []byte(name))
		}
		wantNames(t, root+"/a", "1", "b/語料 100%+#?.txt")
		wantNames(t, root+"/a/b/", "語料 100%+#?.txt")
		wantNames(t, root+"/none")
		for name, dir := range map[string]bool{"": true, "/a": true, "/a/": true, "/a/b": true, "/ab": false} {
			info, err := store.Stat(ctx, root+name)
			if err != nil || info.Dir != dir || !dir && info.Size != 2 {
				t.Errorf("Stat(%q) = %+v, %v", name, info, err)
			}
		}
		_, statErr := store.Stat(ctx, root+"/a.")
		_, openErr := store.ReadFile(ctx, root+"/none")
		if !errors.Is(statErr, fs.ErrNotExist) || !errors.Is(openErr, fs.ErrNotExist) {
			t.Errorf("missing files give %v and %v", statErr, openErr)
		}
		if _, found, err := store.Glob(ctx, root+"/**/*.txt"); len(found) != 2 {
			t.Errorf("Glob = %q, %v", found, err)
		}
		for _, name := range []string{"/a", "/a.txt", "/none"} {
			check(t, store.Remove(ctx, root+name))
		}
		wantNames(t, root, "ab")
	})
}

func TestVersionFollowsContent(t *testing.T) {
	inStores(t, nil, func(t *testing.T, root string) {
		var versions []string
		for _, content := range []string{"old", "new"} {
			check(t, store.WriteFile(t.Context(), root+"/f", []byte(content)))
			info, err := store.Stat(t.Context(), root+"/f")
			check(t, err)
			listed, err := store.List(t.Context(), root)
			if err != nil || listed[0] != info {
				t.Fatalf("List = %+v, %v; Stat = %+v", listed, err, info)
			}
			versions = append(versions, info.Version)
		}
		if versions[0] == versions[1] {
			t.Errorf("both versions are %q", versions[0])
		}
	})
}

func TestListsPastOnePage(t *testing.T) {
	if testing.Short() {
		t.Skip("writes 1,100 objects")
	}
	inStores(t, nil, func(t *testing.T, root string) {
		var names []string
		for i := range 1100 {
			names = append(names, fmt.Sprintf("%04d", i))
			check(t, store.WriteFile(t.Context(), root+"/d/"+names[i], nil))
		}
		wantNames(t, root+"/d", names...)
		check(t, store.Remove(t.Context(), root+"/d"))
		wantNames(t, root)
	})
}

func TestFolderMarkersAreNotFiles(t *testing.T) {
	register()
	fakecloud.GCS(t, nil).CreateObject(fakestorage.Object{ObjectAttrs: fakestorage.ObjectAttrs{BucketName: fakecloud.Bucket, Name: "d/"}})
	wantNames(t, "gs://corpora/d")
	if info, err := store.Stat(t.Context(), "gs://corpora/d"); !info.Dir {
		t.Errorf("Stat = %+v, %v", info, err)
	}
}

func TestRanges(t *testing.T) {
	everywhere(t, func(t *testing.T, root string) {
		check(t, store.WriteFile(t.Context(), root+"/f", []byte("0123456789")))
		check(t, store.WriteFile(t.Context(), root+"/empty", nil))
		for _, c := range []struct {
			name           string
			offset, length int64
			want           string
		}{
			{"f", 0, -1, "0123456789"}, {"f", 0, 1, "0"}, {"f", 3, 4, "3456"}, {"f", 7, -1, "789"}, {"f", 8, 100, "89"},
			{"f", 4, 0, ""}, {"f", 10, -1, ""}, {"f", 50, 5, ""}, {"f", 8, 1<<63 - 9, "89"},
			{"empty", 0, -1, ""}, {"empty", 0, 5, ""},
		} {
			r, err := store.Open(t.Context(), root+"/"+c.name, c.offset, c.length)
			check(t, err)
			if got, err := io.ReadAll(r); string(got) != c.want || err != nil {
				t.Errorf("%+v: got %q, %v", c, got, err)
			}
			check(t, r.Close())
		}
	})
}

func TestRangeFetchesOnlyItsBytes(t *testing.T) {
	var sent atomic.Int64
	count := func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		reply := record(w, r, next)
		sent.Add(int64(len(reply)))
		_, _ = w.Write(reply)
	}
	inStores(t, count, func(t *testing.T, root string) {
		data := noise(1 << 20)
		check(t, store.WriteFile(t.Context(), root+"/f", data))
		sent.Store(0)
		r, err := store.Open(t.Context(), root+"/f", 500_000, 100)
		check(t, err)
		got, err := io.ReadAll(r)
		if err != nil || !bytes.Equal(got, data[500_000:][:100]) || sent.Load() != 100 {
			t.Errorf("%d bytes were sent; error %v", sent.Load(), err)
		}
	})
}

// record passes on the header of the store's reply, and returns its body.
func record(w http.ResponseWriter, r *http.Request, next http.Handler) []byte {
	reply := httptest.NewRecorder()
	next.ServeHTTP(reply, r)
	maps.Copy(w.Header(), reply.Header())
	w.WriteHeader(reply.Code)
	return reply.Body.Bytes()
}

func TestFileAppearsOnlyOnCommit(t *testing.T) {
	sizes := []int{10, partBytes + 1}
	if !testing.Short() {
		sizes = append(sizes, partBytes, 2*partBytes, 3*partBytes+5)
	}
	inStores(t, nil, func(t *testing.T, root string) {
		for _, size := range sizes {
			path, data := fmt.Sprint(root, "/", size), noise(size)
			check(t, store.WriteFile(t.Context(), path, []byte("old")))
			for _, commit := range []bool{false, true} {
				w, err := store.Create(t.Context(), path)
				check(t, err)
				for piece := range slices.Chunk(data, 3<<20) {
					_, err := w.Write(piece)
					check(t, err)
					if held := len(w.(*writer).buffer); held > partBytes {
						t.Fatalf("the writer holds %d bytes", held)
					}
				}
				wantContent(t, path, []byte("old"))
				if commit {
					check(t, w.Commit())
				}
				w.Abort()
			}
			wantContent(t, path, data)
		}
	})
}

func TestInterruptedUploadLeavesNothing(t *testing.T) {
	var started, aborted atomic.Int64
	watch := func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		if r.URL.Query().Has("uploads") {
			started.Add(1)
		} else if r.Method == http.MethodDelete && r.URL.Query().Has("uploadId") {
			aborted.Add(1)
		}
		next.ServeHTTP(w, r)
	}
	inStores(t, watch, func(t *testing.T, root string) {
		ctx, cancel := context.WithCancel(t.Context())
		err := store.Write(ctx, root+"/f", func(w io.Writer) error {
			defer cancel()
			_, err := w.Write(make([]byte, partBytes+1))
			return err
		})
		if !errors.Is(err, context.Canceled) {
			t.Errorf("error is %v", err)
		}
		wantNames(t, root)
	})
	if started.Load() != 1 || aborted.Load() != 1 {
		t.Errorf("S3 saw %d uploads start and %d end", started.Load(), aborted.Load())
	}
}

func TestCreateNew(t *testing.T) {
	everywhere(t, func(t *testing.T, root string) {
		f, err := store.For(root)
		check(t, err)
		check(t, f.CreateNew(t.Context(), root+"/lock", []byte("first")))
		if err := f.CreateNew(t.Context(), root+"/lock", []byte("second")); !errors.Is(err, fs.ErrExist) {
			t.Errorf("error is %v", err)
		}
		wantContent(t, root+"/lock", []byte("first"))
	})
}

func TestPassingFaultsAreRetried(t *testing.T) {
	var requests atomic.Int64
	flaky := func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		switch requests.Add(1) {
		case 1: // the write
			http.Error(w, "busy", http.StatusServiceUnavailable)
		case 3, 4: // the read, and the first attempt to pick it up
			reply := record(w, r, next)
			_, _ = w.Write(reply[:len(reply)/2])
			w.(http.Flusher).Flush()
			panic(http.ErrAbortHandler)
		default:
			next.ServeHTTP(w, r)
		}
	}
	inStores(t, flaky, func(t *testing.T, root string) {
		requests.Store(0)
		data := noise(100_000)
		check(t, store.WriteFile(t.Context(), root+"/f", data))
		wantContent(t, root+"/f", data)
		if requests.Load() != 5 {
			t.Errorf("%d requests, want 5", requests.Load())
		}
	})
}

func TestBucketInAnotherRegion(t *testing.T) {
	var misdirected atomic.Int64
	register()
	fakecloud.S3(t, func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		if strings.Contains(r.Header.Get("Authorization"), "/eu-north-1/") {
			next.ServeHTTP(w, r)
			return
		}
		misdirected.Add(1)
		w.Header().Set("X-Amz-Bucket-Region", "eu-north-1")
		w.WriteHeader(http.StatusMovedPermanently)
	})
	check(t, store.WriteFile(t.Context(), "s3://corpora/f", []byte("text")))
	wantContent(t, "s3://corpora/f", []byte("text"))
	if misdirected.Load() != 1 {
		t.Errorf("%d requests went to the wrong region, want 1", misdirected.Load())
	}
}

// everyCall returns the error of each kind of request for a path.
func everyCall(ctx context.Context, path string) []error {
	_, stat := store.Stat(ctx, path)
	_, list := store.List(ctx, path)
	_, read := store.ReadFile(ctx, path)
	return []error{stat, list, read, store.WriteFile(ctx, path, []byte("x")), store.Remove(ctx, path)}
}

func TestMissingBucket(t *testing.T) {
	inStores(t, nil, func(t *testing.T, root string) {
		for _, err := range everyCall(t.Context(), root+"-typo/f") {
			wantError(t, err, "there is no bucket corpora-typo")
			if errors.Is(err, fs.ErrNotExist) {
				t.Errorf("%v passes for a missing file", err)
			}
		}
		_, err := store.Stat(t.Context(), strings.TrimSuffix(root, fakecloud.Bucket))
		wantError(t, err, "no bucket is named")
	})
}

func TestAccessDenied(t *testing.T) {
	deny := func(w http.ResponseWriter, _ *http.Request, _ http.Handler) { w.WriteHeader(http.StatusForbidden) }
	inStores(t, deny, func(t *testing.T, root string) {
		for _, err := range everyCall(t.Context(), root+"/f") {
			wantError(t, err, "check that your credentials give access")
		}
	})
}

func TestUnreachableStore(t *testing.T) {
	quickly(t)
	register()
	gone := httptest.NewServer(nil)
	gone.Close()
	t.Setenv("STORAGE_EMULATOR_HOST", gone.URL)
	t.Setenv("AWS_ENDPOINT_URL", gone.URL)
	var calls sync.WaitGroup
	for _, path := range []string{"gs://corpora/f", "s3://corpora/f"} {
		calls.Go(func() {
			_, err := store.Stat(t.Context(), path)
			wantError(t, err, "check the network")
		})
		for _, size := range []int{1, partBytes + 1} {
			calls.Go(func() { wantError(t, store.WriteFile(t.Context(), path, make([]byte, size)), "check the network") })
		}
	}
	calls.Wait()
}
