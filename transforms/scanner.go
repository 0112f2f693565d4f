package transforms

import (
	"context"
	"encoding/json"
	"errors"
	"os"

	"github.com/chunkbeam/chunkbeam/internal/base/pool"
	"github.com/chunkbeam/chunkbeam/internal/stage"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// encoded returns steps or a scan in the form in which a DoFn carries them, since Beam takes no interface as a field.
func encoded(v any) string {
	text, _ := json.Marshal(v) // a failure leaves no text, which the worker reports
	return string(text)
}

// scanner runs a scan inside a user's pipeline, where no job keeps receipts.
// The work files of a bundle lie in a temporary folder until its results are emitted.
type scanner struct {
	Encoded string

	worker  *stage.Worker
	dir     string
	running *pool.Pool[*stage.UnitReceipt]
	done    []*stage.UnitReceipt
}

// workers holds one worker, and so one bound on the shards under way, for all the DoFns of a scan in a process.
var workers pool.Shared[stage.Worker]

func (s *scanner) start(ctx context.Context) (err error) {
	s.worker, err = workers.Get(s.Encoded, func() (*stage.Worker, error) {
		scan := &stage.Scan{}
		err := json.Unmarshal([]byte(s.Encoded), scan)
		return stage.NewWorker(context.WithoutCancel(ctx), &stage.Stage{Work: scan}, 0), err
	})
	if err != nil {
		return err
	}
	s.running, s.done = pool.New[*stage.UnitReceipt](ctx, 0), nil
	s.dir, err = os.MkdirTemp("", "chunkbeam-")
	return err
}

// add starts on a shard. Several are under way at once, since a runner may give a DoFn one thread.
func (s *scanner) add(ctx context.Context, shard schemas.Shard) error {
	done, err := s.running.Go(func(unitCtx context.Context) (*stage.UnitReceipt, error) { return s.worker.Try(unitCtx, s.dir, shard) })
	s.done = append(s.done, counted(ctx, done)...)
	return err
}

// finish hands the bundle's receipts to emit. It frees the disk, since a worker may end without a Teardown.
func (s *scanner) finish(ctx context.Context, emit func([]*stage.UnitReceipt) error) error {
	last, err := s.running.Wait()
	if err == nil {
		err = emit(append(s.done, counted(ctx, last)...))
	}
	return errors.Join(err, s.removeDir())
}

func (s *scanner) removeDir() error { return os.RemoveAll(s.dir) }
