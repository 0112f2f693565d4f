package outdir

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"sync"
	"time"

	"github.com/chunkbeam/chunkbeam/internal/store"
)

var errBusy = errors.New("another job is writing to this folder (wait for it to end, or choose another --out)")

// Where the system has no locks, the lock file is a lease. Its holder rewrites
// it at every heartbeat, and one that stays the same for several heartbeats
// belongs to a dead job. No clocks are compared.
const missedBeats = 6

func heartbeat() time.Duration { return 2 * store.TimeUnit }

// lock is a job's hold on a folder.
type lock struct {
	fence store.Fence
	files store.Versioned
	path  string
	// held ends, with the cause store.ErrTakenOver, when a heartbeat finds the lock lost.
	held context.Context
	// stopBeats ends the heartbeat of a lease, and unlock drops the system's lock.
	stopBeats, unlock func()
}

// acquire makes the lock file name this job, which fences out every earlier one.
func acquire(ctx context.Context, dir string) (*lock, error) {
	if !store.IsLocal(dir) {
		return lease(ctx, dir)
	}
	unlock, err := lockFolder(dir)
	if errors.Is(err, errors.ErrUnsupported) {
		return lease(ctx, dir)
	} else if err != nil {
		return nil, err
	}
	l, err := newLock(dir)
	if err == nil {
		err = store.WriteFile(ctx, l.path, l.content())
	}
	if err != nil {
		unlock()
		return nil, err
	}
	l.unlock = unlock
	return l, nil
}

func newLock(dir string) (*lock, error) {
	files, err := store.For(dir)
	return &lock{
		fence: store.Fence{Dir: dir, Holder: rand.Text()}, files: files, path: store.Join(dir, store.LockName),
		held: context.Background(), stopBeats: func() {}, unlock: func() {},
	}, err
}

// content is never the same twice, since S3 tells versions apart by their content.
func (l *lock) content() []byte { return fmt.Appendf(nil, "%s %s\n", l.fence.Holder, rand.Text()) }

func lease(ctx context.Context, dir string) (*lock, error) {
	l, err := newLock(dir)
	if err != nil {
		return nil, err
	}
	if err := l.take(ctx); err != nil {
		return nil, err
	}
	held, lose := context.WithCancelCause(context.Background())
	beating, stop := context.WithCancel(context.WithoutCancel(ctx))
	var beats sync.WaitGroup
	beats.Go(func() {
		for sleep(beating, heartbeat()) == nil {
			if err := l.renew(beating); errors.Is(err, store.ErrTakenOver) { // after any other, the next beat tries again
				lose(err)
				return
			}
		}
	})
	l.held, l.stopBeats = held, func() { stop(); beats.Wait() }
	return l, nil
}

func sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-time.After(d):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

// take creates the lease, or replaces one that has expired.
func (l *lock) take(ctx context.Context) error {
	if refused, err := l.outcome(ctx, l.files.CreateNew(ctx, l.path, l.content())); !refused {
		return err
	}
	expired, err := l.awaitExpiry(ctx)
	if errors.Is(err, fs.ErrNotExist) {
		err = l.files.CreateNew(ctx, l.path, l.content())
	} else if err == nil {
		err = l.files.Replace(ctx, expired, l.content())
	}
	if refused, err := l.outcome(ctx, err); !refused {
		return err
	}
	return errBusy
}

// outcome reports whether a conditional write lost to another job. A write that
// was sent again, because its reply was lost, has only lost to itself.
func (l *lock) outcome(ctx context.Context, err error) (refused bool, _ error) {
	if errors.Is(err, fs.ErrExist) || errors.Is(err, store.ErrChanged) {
		err = l.fence.Check(ctx)
	}
	return errors.Is(err, store.ErrTakenOver), err
}

// awaitExpiry returns the lease once it has stayed the same for long enough, and errBusy if it is renewed.
func (l *lock) awaitExpiry(ctx context.Context) (store.Info, error) {
	first, err := l.files.Stat(ctx, l.path)
	for beat := 0; beat < missedBeats && err == nil; beat++ {
		var now store.Info
		if err = sleep(ctx, heartbeat()); err == nil {
			now, err = l.files.Stat(ctx, l.path)
		}
		if err == nil && now != first {
			err = errBusy
		}
	}
	return first, err
}

// current returns a version of the lock file that names this job. No job gets
// a lock back, so if it names the job now, it did when its version was read.
func (l *lock) current(ctx context.Context) (store.Info, error) {
	info, err := l.files.Stat(ctx, l.path)
	return info, cmp.Or(l.fence.Check(ctx), err)
}

func (l *lock) renew(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, missedBeats/2*heartbeat())
	defer cancel()
	info, err := l.current(ctx)
	if err == nil {
		_, err = l.outcome(ctx, l.files.Replace(ctx, info, l.content()))
	}
	return err
}

// release removes the lock if it is still this job's. One that it cannot remove expires.
func (l *lock) release(ctx context.Context) error {
	l.stopBeats()
	defer l.unlock()
	info, err := l.current(ctx)
	if err != nil {
		return err
	}
	return l.files.RemoveVersion(ctx, info)
}
