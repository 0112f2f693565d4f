package main

import (
	"bytes"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"slices"
	"strings"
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
	lines := slices.Collect(bytes.Lines(b.export(b.corpus("brown.zip"), "tagged")))
	for i := range smallFiles {
		text := bytes.Join(lines[5*i:][:5], nil)
		must(backend.PutObject(bucket, fmt.Sprintf("in/%05d.txt", i), map[string]string{}, bytes.NewReader(text), int64(len(text)), nil))
	}
	s3 := gofakes3.New(backend).Server()
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		time.Sleep(storeLatency)
		s3.ServeHTTP(w, r)
	}))
	defer server.Close()

	// The command gets none of the user's settings, so it can find no real credentials.
	env := []string{"env", "-i", "AWS_ENDPOINT_URL=" + server.URL, "HOME=" + b.work, "TMPDIR=" + os.TempDir()}
	env = append(env, strings.Fields("AWS_ACCESS_KEY_ID=dummy AWS_SECRET_ACCESS_KEY=dummy AWS_EC2_METADATA_DISABLED=true")...)
	c := b.newComparison(fmt.Sprintf("A store that answers after %v", storeLatency))
	jobs := 0
	before, after := c.compare("count "+texttable.Count(smallFiles)+" small files", func(b *bench) measured {
		jobs++
		out := fmt.Sprintf("s3://%s/counts-%d", bucket, jobs)
		return measure(append(env, b.binary, "count", "s3://"+bucket+"/in", "--out", out, "--json", "--quiet")...)
	})
	if got, want := after.summary().Read, before.summary().Read; got != want {
		check(fmt.Errorf("%d sentences were read, and %d by the release", got, want))
	}
	show(c.Table)
}
