// Package fakecloud starts object stores on loopback for tests, and points the
// environment at them. Tests that use it must run under loopback.Main.
package fakecloud

import (
	"bytes"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/fsouza/fake-gcs-server/fakestorage"
	"github.com/johannesboyne/gofakes3"
	"github.com/johannesboyne/gofakes3/backend/s3mem"

	"github.com/chunkbeam/chunkbeam/internal/testutil/loopback"
)

// Bucket is the one bucket that each store starts with.
const Bucket = "corpora"

// A process makes its clients once, so each store is always at the same place.
// Nothing else listens in the tests' namespace.
const (
	gcsAddress = "127.0.0.1:4443"
	s3Address  = "127.0.0.1:9000"
)

// Filter stands between a client and a store, to watch or to spoil requests.
type Filter func(w http.ResponseWriter, r *http.Request, store http.Handler)

// GCS starts a fake Google Cloud Storage for the length of a test. The filter may be nil.
func GCS(tb testing.TB, filter Filter) *fakestorage.Server {
	server := listen(tb, gcsAddress)
	url := "http://" + gcsAddress
	store, err := fakestorage.NewServerWithOptions(fakestorage.Options{NoListener: true, ExternalURL: url, PublicHost: gcsAddress})
	if err != nil {
		tb.Fatal(err)
	}
	store.CreateBucketWithOpts(fakestorage.CreateBucketOpts{Name: Bucket})
	serve(server, conditional(store.HTTPHandler(), func(r *http.Request) (asked, actual string) {
		_, key, _ := strings.Cut(r.URL.Path, "/o/")
		if object, err := store.GetObject(Bucket, key); err == nil {
			actual = strconv.FormatInt(object.Generation, 10)
		}
		return r.URL.Query().Get("ifGenerationMatch"), actual
	}), filter)
	tb.Setenv("STORAGE_EMULATOR_HOST", url)
	return store
}

// S3 starts a fake S3 for the length of a test. The filter may be nil.
func S3(tb testing.TB, filter Filter) {
	server, backend := listen(tb, s3Address), s3mem.New()
	if err := backend.CreateBucket(Bucket); err != nil {
		tb.Fatal(err)
	}
	serve(server, conditional(gofakes3.New(backend).Server(), func(r *http.Request) (asked, actual string) {
		if object, err := backend.HeadObject(Bucket, strings.TrimPrefix(r.URL.Path, "/"+Bucket+"/")); err == nil {
			actual = fmt.Sprintf(`"%x"`, object.Hash)
		}
		return r.Header.Get("If-Match"), actual
	}), filter)
	tb.Setenv("AWS_ENDPOINT_URL", server.URL)
}

// conditional adds what the services do and the fakes do not: a change is
// atomic, and a deletion heeds its condition.
func conditional(store http.Handler, versions func(*http.Request) (asked, actual string)) http.Handler {
	var mu sync.Mutex
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, err := io.ReadAll(r.Body)
		if err != nil {
			panic(http.ErrAbortHandler)
		}
		r.Body = io.NopCloser(bytes.NewReader(body))
		if r.Method != http.MethodGet && r.Method != http.MethodHead {
			mu.Lock()
			defer mu.Unlock()
		}
		if r.Method == http.MethodDelete {
			if asked, actual := versions(r); asked != "" && actual != "" && asked != actual {
				w.WriteHeader(http.StatusPreconditionFailed)
				return
			}
		}
		store.ServeHTTP(w, r)
	})
}

func listen(tb testing.TB, address string) *httptest.Server {
	if !loopback.Inside() {
		tb.Fatal("cloud clients may only be tested under loopback.Main")
	}
	listener, err := net.Listen("tcp", address)
	if err != nil {
		tb.Fatal(err)
	}
	server := &httptest.Server{Listener: listener, Config: &http.Server{}}
	tb.Cleanup(server.Close)
	return server
}

func serve(server *httptest.Server, store http.Handler, filter Filter) {
	server.Config.Handler = store
	if filter != nil {
		server.Config.Handler = http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { filter(w, r, store) })
	}
	server.Start()
}
