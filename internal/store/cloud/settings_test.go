package cloud

import (
	"context"
	"net"
	"net/http"
	"os"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/testutil/fakecloud"
)

func TestPublicBucketsNeedNoCredentials(t *testing.T) {
	public := func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		if r.Header.Get("Authorization") != "" || strings.Contains(r.URL.String(), "private") {
			w.WriteHeader(http.StatusForbidden)
			return
		}
		next.ServeHTTP(w, r)
	}
	inStores(t, public, func(t *testing.T, root string) {
		t.Setenv("CLOUDSDK_API_ENDPOINT_OVERRIDES_STORAGE", os.Getenv(emulatorVariable)) // An emulator never gets credentials.
		t.Setenv(emulatorVariable, "")
		for _, c := range []struct{ key, unsigned, want string }{{"dummy", "YES", "_NO_SIGN_REQUEST"}, {"", "", " credentials"}} {
			register()
			t.Setenv("AWS_ACCESS_KEY_ID", c.key)
			t.Setenv("AWS_NO_SIGN_REQUEST", c.unsigned)
			t.Setenv("GS_NO_SIGN_REQUEST", c.unsigned)
			wantContent(t, written(t, root+"/f", []byte("text")).Path, []byte("text"))
			for _, err := range everyCall(t.Context(), root+"/private") {
				wantError(t, err, "permission denied to the public")
				wantError(t, err, c.want)
			}
		}
	})
}

func TestGCSEndpointOfOnesOwn(t *testing.T) {
	defer func(before func() string) { GCSEndpoint = before }(GCSEndpoint)
	register()
	fakecloud.GCS(t, nil)
	own := os.Getenv(emulatorVariable)
	t.Setenv(emulatorVariable, "")
	for _, endpoint := range []string{own, own + "/storage/v1"} {
		GCSEndpoint = func() string { return endpoint }
		wantContent(t, written(t, "gs://corpora/f", []byte(endpoint)).Path, []byte(endpoint))
	}
	GCSEndpoint = func() string { return "127.0.0.1" }
	_, err := store.Stat(t.Context(), "gs://corpora/f")
	wantError(t, err, "want a URL")
}

func TestS3ByHostName(t *testing.T) {
	var byHost atomic.Bool
	fakecloud.S3(t, func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		if byHost.Store(r.Host == "corpora.localhost"); byHost.Load() {
			r.URL.Path = "/corpora" + r.URL.Path
		}
		next.ServeHTTP(w, r)
	})
	fake := strings.TrimPrefix(os.Getenv("AWS_ENDPOINT_URL"), "http://")
	dial = func(ctx context.Context, network, _ string) (net.Conn, error) {
		return new(net.Dialer).DialContext(ctx, network, fake)
	}
	defer func() { dial = nil }()
	t.Setenv("AWS_ENDPOINT_URL", "http://localhost")
	for style, want := range map[string]bool{"": false, "path": false, "virtual": true} {
		register()
		t.Setenv(addressingVariable, style)
		if wantContent(t, written(t, "s3://corpora/f", []byte("text")).Path, []byte("text")); byHost.Load() != want {
			t.Errorf("style %q: addressed by host name: %v", style, !want)
		}
	}
	register()
	t.Setenv(addressingVariable, "host")
	_, err := store.Stat(t.Context(), "s3://corpora/f")
	wantError(t, err, "want virtual")
}
