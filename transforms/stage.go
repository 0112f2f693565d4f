package transforms

import (
	"cmp"
	"context"
	"encoding/json"
	"os"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/chunkbeam/chunkbeam/internal/base/pool"
	"github.com/chunkbeam/chunkbeam/internal/stage"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Stage says what Process and Merge do. Every job, and each of CountTags,
// CountChunks and Write, is the same graph over a Stage:
//
//	units → reshuffle → Process each → group partial tables by key → Merge each key
type Stage struct {
	// Dir is the folder in which a job of package pipelines has saved the stage.
	// Units leave their results there, so that the job can resume.
	Dir string
	// Holder names the job that holds the folder.
	Holder string
	// Workers bounds the goroutines of each Beam worker; 0 is one per core.
	Workers int

	// scan stands in for Dir in a private stage, whose results are elements.
	scan string
}

// private returns the stage of a scan over shards that a pipeline brings.
func private(r Reading, scan stage.Scan) (Stage, error) {
	scan.Read = r.options()
	scan.Read.SkipTrees = scan.Output == nil || scan.Apply != nil
	text, err := json.Marshal(scan)
	return Stage{scan: string(text)}, cmp.Or(scan.Read.Validate(), err)
}

// stageHandle is how a DoFn finds its stage.
type stageHandle struct {
	Dir, Holder, Scan string
	Workers           int

	// unsent is lost when the DoFn is sent to a worker. So it tells that the
	// runner is the direct one, whose DoFns all share a disk and never retry.
	unsent bool
	worker *stage.Worker
}

func (s Stage) handle() stageHandle {
	return stageHandle{Dir: s.Dir, Holder: s.Holder, Scan: s.scan, Workers: s.Workers, unsent: true}
}

func (h *stageHandle) isPrivate() bool { return h.Scan != "" }

func (h *stageHandle) open(ctx context.Context) (err error) {
	switch {
	case h.worker != nil:
	case h.isPrivate():
		h.worker, err = stage.OpenPrivate(ctx, h.Scan, h.Workers)
	default:
		h.worker, err = stage.Open(ctx, h.Dir, h.Holder, h.Workers)
	}
	return err
}

func (h *stageHandle) close() error {
	worker := h.worker
	if h.worker = nil; worker == nil || !h.isPrivate() {
		return nil
	}
	return os.RemoveAll(worker.Dir)
}

// Units returns the units of a saved stage as a PCollection<schemas.Shard>. They
// come from its folder, so the graph stays small however many files there are.
func Units(s beam.Scope, work Stage) beam.PCollection {
	return spread(s.Scope("Units"), &unitsFn{work.handle()})
}

type unitsFn struct{ Stage stageHandle }

func (f *unitsFn) ProcessElement(ctx context.Context, _ []byte, emit func(schemas.Shard)) error {
	if err := f.Stage.open(ctx); err != nil {
		return err
	}
	for _, unit := range f.Stage.worker.Units() {
		emit(unit)
	}
	return nil
}

// Process does each unit of a stage: it streams a shard through the model into
// its part and its counts, or trains a model. Doing a unit twice changes nothing.
// It returns the partial tables, for Merge. The paths of the parts and the
// schemas.Reject follow, except for a saved stage, which keeps both in its folder.
func Process(s beam.Scope, units beam.PCollection, work Stage) (partials, parts, rejects beam.PCollection) {
	return beam.ParDo3(s.Scope("Process"), &processFn{Stage: work.handle()}, units)
}

// processFn keeps several units under way, since a runner may give it one thread.
type processFn struct {
	Stage stageHandle

	running *pool.Pool[doneUnit]
}

type doneUnit struct {
	index int
	*stage.Receipt
}

type (
	emitPartial = func(int, []byte)
	emitPath    = func(string)
	emitReject  = func(schemas.Reject)
)

func (f *processFn) StartBundle(ctx context.Context, _ emitPartial, _ emitPath, _ emitReject) error {
	f.running = pool.New[doneUnit](ctx, f.Stage.Workers)
	return f.Stage.open(ctx)
}

func (f *processFn) ProcessElement(ctx context.Context, unit schemas.Shard, partial emitPartial, part emitPath, reject emitReject) error {
	worker := f.Stage.worker
	ready, err := f.running.Go(func(ctx context.Context) (doneUnit, error) {
		receipt, err := worker.Do(ctx, unit)
		return doneUnit{unit.Index, receipt}, err
	})
	if err != nil {
		return err
	}
	return f.emit(ctx, ready, partial, part, reject)
}

func (f *processFn) FinishBundle(ctx context.Context, partial emitPartial, part emitPath, reject emitReject) error {
	ready, err := f.running.Wait()
	if err != nil {
		return err
	}
	return f.emit(ctx, ready, partial, part, reject)
}

func (f *processFn) Teardown() error { return f.Stage.close() }

func (f *processFn) emit(ctx context.Context, units []doneUnit, partial emitPartial, part emitPath, reject emitReject) error {
	for _, unit := range units {
		sentenceCounter.Inc(ctx, unit.Counts.Read)
		rejectCounter.Inc(ctx, unit.Counts.Rejected)
		matchCounter.Inc(ctx, unit.Counts.Matched)
		if err := f.Stage.send(ctx, unit.Partials, partial); err != nil {
			return err
		}
		worker := f.Stage.worker
		if !f.Stage.isPrivate() || worker.Scan.Output == nil {
			continue
		}
		if unit.Part != "" {
			part(store.Join(worker.Scan.Output.Dir, unit.Part))
		}
		if unit.Counts.Rejected > 0 {
			if err := worker.EachUnitReject(ctx, unit.index, func(r schemas.Reject) error { reject(r); return nil }); err != nil {
				return err
			}
		}
	}
	return nil
}
