package stage

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"runtime"

	"github.com/chunkbeam/chunkbeam/internal/base/pool"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Worker does the units of one stage. All the DoFns of a process share it, and
// with it one copy of what it loads and one bound on the units under way.
type Worker struct {
	*Stage
	ctx     context.Context
	monitor *Monitor
	slots   chan struct{}
}

// NewWorker returns a worker for a stage that no job drives. Workers bounds the
// units under way, and the goroutines of a unit that trains; 0 is one per core.
func NewWorker(ctx context.Context, s *Stage, workers int) *Worker {
	return &Worker{Stage: s, ctx: ctx, slots: make(chan struct{}, cmp.Or(workers, runtime.GOMAXPROCS(0)))}
}

var openWorkers pool.Shared[Worker]

// Open returns this process's worker for the stage that holder saved in a folder.
func Open(ctx context.Context, dir, holder string, workers int) (*Worker, error) {
	if monitor := monitorOf(dir, holder); monitor != nil {
		return openWorkers.Get(fmt.Sprintf("%p", monitor), func() (*Worker, error) {
			w := NewWorker(monitor.ctx, monitor.stage, workers)
			w.monitor = monitor
			return w, nil
		})
	}
	info, err := store.Stat(ctx, store.Join(dir, stageFile))
	if err != nil {
		return nil, fmt.Errorf("a worker cannot read the job's files: %w "+
			"(workers must see the output folder at the same path; use a shared disk, gs:// or s3://)", err)
	}
	return openWorkers.Get(info.Path+" "+info.Version, func() (*Worker, error) {
		saved, err := readStage(ctx, dir)
		return NewWorker(context.WithoutCancel(ctx), saved, workers), err
	})
}

func (w *Worker) newUnit(ctx context.Context, dir string, number int) *Unit {
	return &Unit{
		Number: number, Dir: dir, ctx: ctx, workerCtx: w.ctx,
		workers: cap(w.slots), partitions: w.scan().partitions(), progress: &unitProgress{},
	}
}

// attempt does a unit as soon as one of the worker's slots is free.
func attempt[T any](ctx context.Context, w *Worker, dir string, number int, work func(*Unit) (T, error)) (none T, _ error) {
	select {
	case w.slots <- struct{}{}:
		defer func() { <-w.slots }()
	case <-ctx.Done():
		return none, ctx.Err()
	}
	u := w.newUnit(ctx, dir, number)
	defer u.abort()
	return work(u)
}

// Try does a unit with its work files in a folder of the caller's, and keeps no receipt.
func (w *Worker) Try(ctx context.Context, dir string, shard schemas.Shard) (*UnitReceipt, error) {
	return attempt(ctx, w, dir, shard.Index, func(u *Unit) (*UnitReceipt, error) { return w.Work.do(u, shard) })
}

// Flow is Try for sentences that come from elsewhere than a shard.
func (w *Worker) Flow(ctx context.Context, dir string) (*Flow, error) {
	return w.scan().open(w.newUnit(ctx, dir, 0))
}

// Do does a unit, unless it has been done, and returns its receipt.
func (w *Worker) Do(ctx context.Context, shard schemas.Shard) (*UnitReceipt, error) {
	progress := &unitProgress{monitor: w.monitor, weight: weightOf(shard)}
	defer progress.set(1, "")
	return once(ctx, w, unitPath(w.Dir, receiptDir, shard.Index), func(ctx context.Context) (*UnitReceipt, error) {
		receipt, err := w.doSlices(ctx, shard, progress)
		if receipt != nil || err != nil {
			return receipt, err
		}
		return attempt(ctx, w, w.Dir, shard.Index, func(u *Unit) (*UnitReceipt, error) {
			u.progress = progress
			return w.Work.do(u, shard)
		})
	})
}

// Merge reduces the runs of all units under one key, unless that has been done.
func (w *Worker) Merge(ctx context.Context, key int, runs Runs) error {
	partitions := w.scan().partitions()
	table := w.scan().tables()[key/partitions].(Table)
	_, err := once(ctx, w, unitPath(w.Dir, mergedDir, key), func(ctx context.Context) (Receipt, error) {
		return attempt(ctx, w, w.Dir, key%partitions, func(u *Unit) (Receipt, error) { return table.Reduce(u, runs) })
	})
	return err
}

// once returns the receipt at path, doing the work first if there is none. It
// passes a failure on to the driver in its own words, which runners garble.
func once[T any](ctx context.Context, w *Worker, path string, work func(context.Context) (T, error)) (receipt T, _ error) {
	if w.monitor != nil {
		var cancel context.CancelFunc
		ctx, cancel = context.WithCancel(ctx)
		defer cancel()
		defer context.AfterFunc(w.monitor.ctx, cancel)()
	} else if err := w.Fence.Check(ctx); err != nil { // a remote stage can outlive its driver
		return receipt, err
	}
	ctx = w.Fence.Guard(ctx)
	err := store.ReadJSON(ctx, path, &receipt)
	if errors.Is(err, fs.ErrNotExist) {
		receipt, err = pool.Guard(func() (T, error) { return work(ctx) })
		if err == nil {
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
