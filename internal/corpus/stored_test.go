package corpus

import (
	"context"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/chunkbeam/chunkbeam/internal/store"
)

// slowDisk serves slow://PATH from the local disk. Each request takes a second of a test's own clock.
type slowDisk struct{ store.Versioned }

func afterASecond(path string) string {
	time.Sleep(time.Second)
	return strings.TrimPrefix(path, "slow://")
}

func (slowDisk) Stat(ctx context.Context, path string) (store.Info, error) {
	return store.Stat(ctx, afterASecond(path))
}

func (slowDisk) List(ctx context.Context, dir string) ([]store.Info, error) {
	files, err := store.List(ctx, afterASecond(dir))
	for i := range files {
		files[i].Path = "slow://" + files[i].Path
	}
	return files, err
}

func (slowDisk) OpenVersion(ctx context.Context, file store.Info, offset, length int64) (io.ReadCloser, error) {
	file.Path = afterASecond(file.Path)
	return store.OpenVersion(ctx, file, offset, length)
}

func TestRemoteRequestsGoSideBySide(t *testing.T) {
	store.Register("slow", slowDisk{})
	dir := t.TempDir()
	var names []string
	for i := range 300 {
		names = append(names, "slow://"+writeFile(t, dir, fmt.Sprintf("small/%d/a.txt", i), animals))
	}
	large := writeFile(t, dir, "large", strings.Repeat(animals+"\n", 100_000))
	synctest.Test(t, func(t *testing.T) {
		wantRounds := func(what string, most int, work func()) {
			start := time.Now()
			if work(); time.Since(start) > time.Duration(most)*time.Second {
				t.Errorf("%s waited for %.0f requests in turn, want at most %d", what, time.Since(start).Seconds(), most)
			}
		}
		for _, inputs := range [][]string{names, {"slow://" + dir + "/small"}, {"slow://" + dir + "/small/*"}} {
			wantRounds("reading small files", 11, func() {
				if sentences, _, err := ReadAll(t.Context(), inputs, Options{}); len(sentences) != 600 {
					t.Errorf("%d sentences, %v", len(sentences), err)
				}
			})
		}
		wantRounds("cutting a large file", 6, func() {
			got := must(Plan(t.Context(), []string{"slow://" + large}, Options{}, 40_000))
			want := must(Plan(t.Context(), []string{large}, Options{}, 40_000))
			if text := strings.ReplaceAll(fmt.Sprint(got.Shards), "slow://", ""); text != fmt.Sprint(want.Shards) || len(want.Shards) < 90 {
				t.Errorf("%d shards differ from the %d on a disk", len(got.Shards), len(want.Shards))
			}
		})
	})
}
