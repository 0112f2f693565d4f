package stage

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"runtime"
	"sync"

	"github.com/chunkbeam/chunkbeam/internal/base/pool"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Worker does the units of one stage. All the DoFns of a process share it, and
// with it one copy of what it loads and one bound on the units under way.
type Worker struct {
	*Stage
	monitor *Monitor
	private bool
	slots   *slots
	do      func() unitFunc
}

// slots bounds the units that are under way.
type slots struct{ taken chan struct{} }

func newSlots(workers int) *slots {
	return &slots{make(chan struct{}, cmp.Or(workers, runtime.GOMAXPROCS(0)))}
}

// within does work once a slot is free.
func within[T any](ctx context.Context, s *slots, work func() (T, error)) (none T, _ error) {
	select {
	case s.taken <- struct{}{}:
		defer func() { <-s.taken }()
		return pool.Guard(work)
	case <-ctx.Done():
		return none, ctx.Err()
	}
}

var (
	openWorkers  pool.Shared[Worker]
	privateSlots pool.Shared[slots]
)

// Open returns this process's worker for the stage in a folder. Workers bounds
// the units under way, and the goroutines of a unit that trains.
func Open(ctx context.Context, dir string, workers int) (*Worker, error) {
	monitor := monitorOf(dir)
	var saved *Stage
	key := fmt.Sprintf("%p", monitor)
	if monitor != nil {
		saved, ctx = monitor.stage, monitor.ctx
	} else {
		info, err := store.Stat(ctx, store.Join(dir, stageFile))
		if err != nil {
			return nil, fmt.Errorf("a worker cannot read the job's files: %w "+
				"(workers must see the output folder at the same path; use a shared disk, gs:// or s3://)", err)
		}
		key, ctx = info.Path+" "+info.Version, context.WithoutCancel(ctx) // what a worker loads outlives one call
	}
	return openWorkers.Get(key, func() (*Worker, error) {
		if saved == nil {
			if err := store.ReadJSON(ctx, store.Join(dir, stageFile), &saved); err != nil {
				return nil, err
			}
		}
		w := &Worker{Stage: saved, monitor: monitor, slots: newSlots(workers)}
		w.do = sync.OnceValue(func() unitFunc { return w.step().start(ctx, dir, workers) })
		return w, nil
	})
}

// OpenPrivate returns a worker for a scan that no job drives, and so keeps no
// receipts. Its work files go to a new temporary folder, Dir, which the caller removes.
func OpenPrivate(ctx context.Context, scanJSON string, workers int) (w *Worker, err error) {
	w = &Worker{Stage: &Stage{}, private: true}
	if err := json.Unmarshal([]byte(scanJSON), &w.Scan); err != nil {
		return nil, err
	}
	w.slots, _ = privateSlots.Get(scanJSON, func() (*slots, error) { return newSlots(workers), nil })
	w.do = sync.OnceValue(func() unitFunc { return w.Scan.start(context.WithoutCancel(ctx), w.Dir, workers) })
	w.Dir, err = os.MkdirTemp("", "chunkbeam-")
	return w, err
}

// Do does a unit, unless it has been done, and returns its receipt.
func (w *Worker) Do(ctx context.Context, unit schemas.Shard) (*Receipt, error) {
	progress := &unitProgress{monitor: w.monitor, weight: weightOf(unit)}
	defer progress.set(1, "")
	return once(ctx, w, unitPath(w.Dir, receiptDir, unit.Index), func(ctx context.Context) (*Receipt, error) {
		return w.do()(ctx, unit, progress)
	})
}

// once returns the receipt at path, doing the work first if there is none. It
// passes a failure on to the driver in its own words, which runners garble.
func once[T any](ctx context.Context, w *Worker, path string, work func(context.Context) (*T, error)) (*T, error) {
	if w.private {
		return within(ctx, w.slots, func() (*T, error) { return work(ctx) })
	}
	if w.monitor != nil {
		var cancel context.CancelFunc
		ctx, cancel = context.WithCancel(ctx)
		defer cancel()
		defer context.AfterFunc(w.monitor.ctx, cancel)()
	} else if _, err := store.Stat(ctx, w.claim()); err != nil { // a remote stage can outlive its driver
		return nil, fmt.Errorf("the output folder no longer belongs to this job: %w", err)
	}
	var receipt *T
	err := store.ReadJSON(ctx, path, &receipt)
	if errors.Is(err, fs.ErrNotExist) {
		if receipt, err = within(ctx, w.slots, func() (*T, error) { return work(ctx) }); err == nil {
			err = writeJSON(ctx, path, receipt)
		}
	}
	switch {
	case err == nil || ctx.Err() != nil:
	case w.monitor != nil:
		w.monitor.fail(err)
	default:
		_ = writeJSON(ctx, store.Join(w.Dir, failureFile), failure{err.Error(), IsUnreadable(err)}) // the runner reports it too
	}
	return receipt, err
}

// failure is a unit's error as a remote worker leaves it for the driver.
type failure struct {
	Text       string
	Unreadable bool
}

// unreadable marks the failure to read or make sense of an input file.
type unreadable struct{ error }

func (u unreadable) Unwrap() error { return u.error }

// IsUnreadable reports whether a stage failed on its input, and not on its output or its runner.
func IsUnreadable(err error) bool { return errors.As(err, &unreadable{}) }
