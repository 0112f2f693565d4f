// Package stage does the work of a pipeline's stages, one unit at a time, with
// no knowledge of Beam.
//
// A stage lives in a folder that the driver and all workers can reach. Each
// unit of work commits its files under fixed names and then a receipt, so
// doing a unit twice changes nothing, and one with a receipt is skipped.
package stage

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"sync"

	"github.com/chunkbeam/chunkbeam/internal/base/pool"
	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/internal/model/calibrate"
	"github.com/chunkbeam/chunkbeam/internal/results/report"
	"github.com/chunkbeam/chunkbeam/internal/results/review"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/internal/store/manifest"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Stage is one Beam pipeline's worth of work. One of its steps is set.
type Stage struct {
	Dir string
	// Job identifies the recipe, so that a worker can tell when another job has taken the folder.
	Job      string
	Scan     *Scan     `json:",omitempty"`
	Training *Training `json:",omitempty"`
	Scoring  *Scoring  `json:",omitempty"`
	Trials   *Trials   `json:",omitempty"`
}

// step is a kind of stage.
type step interface {
	// units lists the work. A unit that is not part of a corpus has only an Index.
	units() []schemas.Shard
	// start returns the function that does a unit. What it loads, it loads
	// when first needed, and shares among its goroutines.
	start(ctx context.Context, dir string, workers int) unitFunc
}

type unitFunc func(ctx context.Context, unit schemas.Shard, p *unitProgress) (*Receipt, error)

func (s *Stage) step() step {
	switch {
	case s.Scan != nil:
		return s.Scan
	case s.Training != nil:
		return s.Training
	case s.Scoring != nil:
		return s.Scoring
	}
	return s.Trials
}

// Units returns the stage's units of work, numbered from 0.
func (s *Stage) Units() []schemas.Shard { return s.step().units() }

func numbered(n int) []schemas.Shard {
	units := make([]schemas.Shard, n)
	for i := range units {
		units[i].Index = i
	}
	return units
}

// Source is a corpus with the way to read it.
type Source struct {
	Shards []schemas.Shard
	Read   corpus.Options
}

// Receipt is what a finished unit reports. Which fields are set depends on the step.
type Receipt struct {
	Counts  manifest.Counts
	Reports []corpus.Report `json:",omitempty"`
	// Part is the unit's part of the sentences table, relative to Output.Dir.
	Part string `json:",omitempty"`
	// Partials holds the unit's sorted runs, by the key that they merge under.
	Partials [][]keycount.Run `json:",omitempty"`
	// Tags counts the tags that a survey met or a model looked up, and
	// ChunkedTags those of the sentences with chunks.
	Tags        model.TagCounts      `json:",omitempty"`
	ChunkedTags model.TagCounts      `json:",omitempty"`
	Confidences *calibrate.Histogram `json:",omitempty"`
	Output      report.Histograms
	Samples     []schemas.Sentence `json:",omitempty"`
	Review      *review.Collector  `json:",omitempty"`
}

const (
	stageFile   = "stage.json"
	receiptDir  = "done"
	failureFile = "failure.json"
)

func unitPath(dir, kind string, unit int) string {
	return store.Join(dir, fmt.Sprintf("%s/%05d", kind, unit))
}

// Save writes the stage to its folder, where workers look for it.
func (s *Stage) Save(ctx context.Context) error {
	if err := store.Remove(ctx, store.Join(s.Dir, failureFile)); err != nil {
		return err
	}
	if err := store.WriteFile(ctx, s.claim(), nil); err != nil {
		return err
	}
	return writeJSON(ctx, store.Join(s.Dir, stageFile), s)
}

func (s *Stage) claim() string { return store.Join(s.Dir, "job-"+s.Job) }

func writeJSON(ctx context.Context, path string, v any) error {
	data, err := json.Marshal(v)
	if err != nil {
		return err
	}
	return store.WriteFile(ctx, path, data)
}

// Receipts returns the receipt of every unit. If one is missing, the error wraps fs.ErrNotExist.
func (s *Stage) Receipts(ctx context.Context) ([]Receipt, error) {
	receipts := make([]Receipt, len(s.Units()))
	return receipts, forEach(ctx, len(receipts), func(ctx context.Context, i int) error {
		return store.ReadJSON(ctx, unitPath(s.Dir, receiptDir, i), &receipts[i])
	})
}

// forEach hides the latency of an object store by reading many small files at once.
func forEach(ctx context.Context, n int, read func(context.Context, int) error) error {
	readers := pool.New[struct{}](ctx, 16)
	for i := range n {
		if _, err := readers.Go(func(ctx context.Context) (struct{}, error) { return struct{}{}, read(ctx, i) }); err != nil {
			return err
		}
	}
	_, err := readers.Wait()
	return err
}

// Worker does the units of one stage. It is safe for concurrent use.
type Worker struct {
	*Stage
	monitor *Monitor
	private bool
	do      func() unitFunc
}

// Open returns a worker for the stage in a folder. Workers bounds the
// goroutines of a unit that trains.
func Open(ctx context.Context, dir string, workers int) (*Worker, error) {
	w := &Worker{monitor: monitorOf(dir)}
	if w.monitor != nil {
		w.Stage, ctx = w.monitor.stage, w.monitor.ctx
	} else if err := store.ReadJSON(ctx, store.Join(dir, stageFile), &w.Stage); err != nil {
		return nil, fmt.Errorf("a worker cannot read the job's files: %w "+
			"(workers must see the output folder at the same path; use a shared disk, gs:// or s3://)", err)
	} else {
		ctx = context.WithoutCancel(ctx) // what a worker loads outlives one call
	}
	w.do = sync.OnceValue(func() unitFunc { return w.step().start(ctx, dir, workers) })
	return w, nil
}

// OpenPrivate returns a worker for a scan that no job drives, and so keeps no
// receipts. Its work files go to a new temporary folder, Dir, which the caller removes.
func OpenPrivate(ctx context.Context, scan *Scan, workers int) (*Worker, error) {
	dir, err := os.MkdirTemp("", "chunkbeam-")
	w := &Worker{Stage: &Stage{Dir: dir, Scan: scan}, private: true}
	w.do = sync.OnceValue(func() unitFunc { return scan.start(context.WithoutCancel(ctx), dir, workers) })
	return w, err
}

// Do does a unit, unless it has been done, and returns its receipt.
func (w *Worker) Do(ctx context.Context, unit schemas.Shard) (*Receipt, error) {
	progress := &unitProgress{monitor: w.monitor, weight: weightOf(unit)}
	if w.private {
		return w.do()(ctx, unit, progress)
	}
	defer progress.set(1, "")
	return once(ctx, w, unitPath(w.Dir, receiptDir, unit.Index), func(ctx context.Context) (*Receipt, error) {
		return w.do()(ctx, unit, progress)
	})
}

// once returns the receipt at path, doing the work first if there is none. It
// passes a failure on to the driver in its own words, which runners garble.
func once[T any](ctx context.Context, w *Worker, path string, work func(context.Context) (*T, error)) (*T, error) {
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
		if receipt, err = pool.Guard(func() (*T, error) { return work(ctx) }); err == nil {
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

// IsReceipt reports whether a path is that of a finished unit's receipt.
func IsReceipt(path string) bool { return filepath.Base(filepath.Dir(path)) == receiptDir }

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
