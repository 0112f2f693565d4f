package outdir

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"testing"
	"testing/synctest"
	"time"

	"github.com/chunkbeam/chunkbeam/internal/store"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestALeaseKeepsOthersOutUntilItsHolderDies(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		dir := t.TempDir()
		path := filepath.Join(dir, store.LockName)
		check(t, os.WriteFile(path, []byte("of a killed job"), 0o600))
		l, err := lease(t.Context(), dir)
		if err != nil {
			t.Fatalf("a dead lease was not taken over: %v", err)
		}
		check(t, os.Chtimes(path, time.Time{}, time.Unix(1, 0))) // The disk's clock does not run with the test's.
		if _, err := lease(t.Context(), dir); !errors.Is(err, errBusy) {
			t.Errorf("a live lease gave %v", err)
		}
		check(t, l.release(t.Context()))
		if _, err := os.Stat(path); err == nil {
			t.Error("the lease outlived its holder")
		}
	})
}

func TestALostLeaseStopsItsJobAndIsLeftAlone(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		l, err := lease(t.Context(), t.TempDir())
		check(t, err)
		ctx := (&Dir{lock: l}).Guard(t.Context())
		check(t, os.WriteFile(l.path, []byte("another job"), 0o600))
		time.Sleep(2 * heartbeat())
		if cause := context.Cause(ctx); !errors.Is(cause, store.ErrTakenOver) {
			t.Errorf("the job's context has the cause %v", cause)
		}
		err = l.release(t.Context())
		if now, _ := os.ReadFile(l.path); string(now) != "another job" || !errors.Is(err, store.ErrTakenOver) {
			t.Errorf("release gave %v, and the lease is %q", err, now)
		}
	})
}
