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
	"github.com/chunkbeam/chunkbeam/internal/corpus"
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
	scan    func() scanFunc
}

// slots bounds the units that are under way.
type slots struct{ taken chan struct{} }

func newSlots(workers int) *slots {
	return &slots{make(chan struct{}, cmp.Or(workers, runtime.GOMAXPROCS(0)))}
}

// inSlot makes work wait for one of the worker's slots.
func inSlot[T any](w *Worker, work func(context.Context) (*T, error)) func(context.Context) (*T, error) {
	return func(ctx context.Context) (*T, error) {
		select {
		case w.slots.taken <- struct{}{}:
			defer func() { <-w.slots.taken }()
			return work(ctx)
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}

var (
	openWorkers  pool.Shared[Worker]
	privateSlots pool.Shared[slots]
)

// Open returns this process's worker for the stage that holder saved in a folder.
// Workers bounds the units under way, and the goroutines of a unit that trains.
func Open(ctx context.Context, dir, holder string, workers int) (*Worker, error) {
	monitor := monitorOf(dir, holder)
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
		return w.ready(ctx, workers), nil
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
	w.Dir, err = os.MkdirTemp("", "chunkbeam-")
	return w.ready(context.WithoutCancel(ctx), workers), err
}

func (w *Worker) ready(ctx context.Context, workers int) *Worker {
	w.do = sync.OnceValue(func() unitFunc { return w.step().start(ctx, w.Dir, workers) })
	w.scan = sync.OnceValue(func() scanFunc { return w.Scan.start(ctx, w.Dir, workers) })
	return w
}

// Do does a unit, unless it has been done, and returns its receipt.
func (w *Worker) Do(ctx context.Context, unit schemas.Shard) (*Receipt, error) {
	progress := &unitProgress{monitor: w.monitor, weight: weightOf(unit)}
	defer progress.set(1, "")
	whole := inSlot(w, func(ctx context.Context) (*Receipt, error) {
		if w.Scan == nil {
			return w.do()(ctx, unit, progress)
		}
		return w.scan()(ctx, unit.Index, func(ctx context.Context, v corpus.Visitor) ([]corpus.Report, error) {
			v.Progress = progress.reader()
			return corpus.Read(ctx, unit, w.Scan.Read, v)
		})
	})
	return once(ctx, w, unitPath(w.Dir, receiptDir, unit.Index), func(ctx context.Context) (*Receipt, error) {
		if at := w.slicedPiece(unit); at >= 0 {
			if receipt, err := w.doSlices(ctx, unit, at, progress); receipt != nil || err != nil {
				return receipt, err
			}
		}
		return whole(ctx)
	})
}

// once returns the receipt at path, doing the work first if there is none. It
// passes a failure on to the driver in its own words, which runners garble.
func once[T any](ctx context.Context, w *Worker, path string, work func(context.Context) (*T, error)) (*T, error) {
	if w.private {
		return work(ctx)
	}
	if w.monitor != nil {
		var cancel context.CancelFunc
		ctx, cancel = context.WithCancel(ctx)
		defer cancel()
		defer context.AfterFunc(w.monitor.ctx, cancel)()
	} else if err := w.Fence.Check(ctx); err != nil { // a remote stage can outlive its driver
		return nil, err
	}
	ctx = w.Fence.Guard(ctx)
	var receipt *T
	err := store.ReadJSON(ctx, path, &receipt)
	if errors.Is(err, fs.ErrNotExist) {
		if receipt, err = pool.Guard(func() (*T, error) { return work(ctx) }); err == nil {
			err = writeJSON(ctx, path, receipt)
		}
	}
	switch {
	case err == nil || ctx.Err() != nil:
	case w.monitor != nil:
		w.monitor.fail(err)
	case !errors.Is(err, store.ErrTakenOver):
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
func IsUnreadable(err error) bool {
	return errors.As(err, &unreadable{}) || errors.Is(err, store.ErrChanged)
}
