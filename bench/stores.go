package main

import (
	"bytes"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/johannesboyne/gofakes3"
	"github.com/johannesboyne/gofakes3/backend/s3mem"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
)

const smallFiles, storeLatency = 10_000, 30 * time.Millisecond

// slowStore counts many small files in a fake S3 on loopback that is as slow to answer as the real one.
func slowStore(b *bench) {
	const bucket = "corpora"
	backend := s3mem.New()
	check(backend.CreateBucket(bucket))
	lines := slices.Collect(bytes.Lines(b.export("brown.txt", b.corpus("brown.zip"), "--as", "tagged")))
	for i := range smallFiles {
		text := bytes.Join(lines[5*i:][:5], nil)
		must(backend.PutObject(bucket, fmt.Sprintf("in/%05d.txt", i), map[string]string{}, bytes.NewReader(text), int64(len(text)), nil))
	}
	var requests atomic.Int64
	s3 := gofakes3.New(backend).Server()
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		requests.Add(1)
		time.Sleep(storeLatency)
		s3.ServeHTTP(w, r)
	}))
	defer server.Close()

	// The command gets none of the user's settings, so it can find no real credentials.
	env := []string{"env", "-i", "AWS_ENDPOINT_URL=" + server.URL, "HOME=" + b.work, "TMPDIR=" + os.TempDir()}
	env = append(env, strings.Fields("AWS_ACCESS_KEY_ID=dummy AWS_SECRET_ACCESS_KEY=dummy AWS_EC2_METADATA_DISABLED=true")...)
	count := func(binary, out string) (measured, int64) {
		m := measure(append(env, binary, "count", "s3://"+bucket+"/in", "--out", "s3://"+bucket+"/"+out, "--json", "--quiet")...)
		return m, requests.Swap(0)
	}
	before, itsRequests := count(b.released().binary, "release")
	after, ourRequests := count(b.binary, "now")
	if got, want := after.summary().Read, before.summary().Read; got != want {
		check(fmt.Errorf("%d sentences were read, and %d by the release", got, want))
	}
	t := texttable.Table{
		Title:   fmt.Sprintf("Counting %s small files in a store that answers after %v", texttable.Count(smallFiles), storeLatency),
		Columns: []string{"build", "seconds", "requests", "peak MB", "share of the release's time"},
	}
	t.Add(lastRelease, before.seconds, itsRequests, before.megabytes, 1.0)
	t.Add("this one", after.seconds, ourRequests, after.megabytes, b.atMost(after.seconds/before.seconds, 0.1))
	show(t)
}
