package outdir

import (
	"context"
	"crypto/rand"
	"errors"
	"io/fs"
	"time"

	"github.com/chunkbeam/chunkbeam/internal/store"
)

var errBusy = errors.New("another job is writing to this folder (wait for it to end, or choose another --out)")

// leaseName is the file that marks a held folder where the system has no locks.
const leaseName = ".chunkbeam-lock"

// The holder of a lease rewrites it at every heartbeat. One that stays the
// same for several heartbeats belongs to a dead job. No clocks are compared.
const (
	heartbeat   = 2 * time.Second
	missedBeats = 6
)

func lock(ctx context.Context, dir string) (unlock func(), err error) {
	if store.IsLocal(dir) {
		if unlock, err := lockFolder(dir); !errors.Is(err, errors.ErrUnsupported) {
			return unlock, err
		}
	}
	return lease(ctx, store.Join(dir, leaseName))
}

func lease(ctx context.Context, path string) (unlock func(), err error) {
	files, err := store.For(path)
	if err != nil {
		return nil, err
	}
	err = files.CreateNew(ctx, path, []byte(rand.Text()))
	if errors.Is(err, fs.ErrExist) {
		if err = awaitExpiry(ctx, path); err == nil {
			err = files.CreateNew(ctx, path, []byte(rand.Text()))
		}
	}
	if errors.Is(err, fs.ErrExist) {
		return nil, errBusy
	} else if err != nil {
		return nil, err
	}
	ctx = context.WithoutCancel(ctx)
	stop, stopped := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(stopped)
		for {
			select {
			case <-time.After(heartbeat):
				_ = store.WriteFile(ctx, path, []byte(rand.Text())) // the next beat tries again
			case <-stop:
				_ = store.Remove(ctx, path) // or else it expires
				return
			}
		}
	}()
	return func() { close(stop); <-stopped }, nil
}

// awaitExpiry returns nil once the lease is gone, and errBusy if it is renewed.
func awaitExpiry(ctx context.Context, path string) error {
	var first []byte
	for i := range missedBeats + 1 {
		if i > 0 {
			select {
			case <-time.After(heartbeat):
			case <-ctx.Done():
				return ctx.Err()
			}
		}
		now, err := store.ReadFile(ctx, path)
		switch {
		case errors.Is(err, fs.ErrNotExist):
			return nil
		case err != nil:
			return err
		case i == 0:
			first = now
		case string(now) != string(first):
			return errBusy
		}
	}
	return store.Remove(ctx, path)
}
