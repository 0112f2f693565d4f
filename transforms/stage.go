package transforms

import (
	"context"
	"encoding/json"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/chunkbeam/chunkbeam/internal/base/pool"
	"github.com/chunkbeam/chunkbeam/internal/stage"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Stage names the work that a job of package pipelines has saved. Every job is the same graph over it:
//
//	Units → reshuffle → Process each → group partial tables by key → Merge each key
//
// Deprecated: Only a job can save a stage. In your own pipeline, use Shards with Write or CountTags.
type Stage struct {
	// Dir is the stage's folder. Units leave their results there, so that the job can resume.
	Dir string
	// Holder names the job that holds the folder.
	Holder string
	// Workers bounds the goroutines of each Beam worker; 0 is one per core.
	Workers int
}

func (s Stage) open(ctx context.Context) (*stage.Worker, error) {
	return stage.Open(ctx, s.Dir, s.Holder, s.Workers)
}

// Units returns the units of a stage as a PCollection<schemas.Shard>. They come
// from its folder, so the graph stays small however many files there are.
//
// Deprecated: Only a job can use it; see Stage.
func Units(s beam.Scope, work Stage) beam.PCollection {
	return spread(s.Scope("Units"), &unitsFn{work})
}

type unitsFn struct{ Stage Stage }

func (f *unitsFn) ProcessElement(ctx context.Context, _ []byte, emit func(schemas.Shard)) error {
	worker, err := f.Stage.open(ctx)
	if err != nil {
		return err
	}
	for _, unit := range worker.Work.Units() {
		emit(unit)
	}
	return nil
}

// Process does each unit of a stage: it runs the steps and sinks on a shard, or
// trains a model. Doing a unit twice changes nothing. It returns the partial
// tables, for Merge. Parts and rejects stay in the job's folder, so those two are empty.
//
// Deprecated: Only a job can use it; see Stage.
func Process(s beam.Scope, units beam.PCollection, work Stage) (partials, parts, rejects beam.PCollection) {
	return beam.ParDo3(s.Scope("Process"), &processFn{Stage: work}, units)
}

// processFn keeps several units under way, since a runner may give it one thread.
type processFn struct {
	Stage Stage

	worker  *stage.Worker
	running *pool.Pool[*stage.UnitReceipt]
}

type (
	emitPartial = func(int, []byte)
	emitPath    = func(string)
	emitReject  = func(schemas.Reject)
	emitTags    = func(schemas.NGram)
	emitChunks  = func(schemas.ChunkNGram)
)

func (f *processFn) Setup(ctx context.Context) (err error) {
	f.worker, err = f.Stage.open(ctx)
	return err
}

func (f *processFn) StartBundle(ctx context.Context, _ emitPartial, _ emitPath, _ emitReject) {
	f.running = pool.New[*stage.UnitReceipt](ctx, f.Stage.Workers)
}

func (f *processFn) ProcessElement(ctx context.Context, unit schemas.Shard, emit emitPartial, _ emitPath, _ emitReject) error {
	done, err := f.running.Go(func(ctx context.Context) (*stage.UnitReceipt, error) { return f.worker.Do(ctx, unit) })
	emitRuns(counted(ctx, done), emit)
	return err
}

func (f *processFn) FinishBundle(ctx context.Context, emit emitPartial, _ emitPath, _ emitReject) error {
	done, err := f.running.Wait()
	emitRuns(counted(ctx, done), emit)
	return err
}

// emitRuns emits where the runs of each key lie. Every worker can reach them.
func emitRuns(units []*stage.UnitReceipt, emit emitPartial) {
	for key, runs := range stage.JoinPartials(units) {
		emit(key, []byte(encoded(runs)))
	}
}

// Merge sums the partial tables that Process made, in bounded memory. It writes
// them to the job's folder, so what it returns is empty.
//
// Deprecated: Only a job can use it; see Stage.
func Merge(s beam.Scope, partials beam.PCollection, work Stage) (tags, chunks beam.PCollection) {
	s = s.Scope("Merge")
	return beam.ParDo2(s, &mergeFn{Stage: work}, beam.GroupByKey(s, partials))
}

type mergeFn struct {
	Stage Stage

	worker  *stage.Worker
	running *pool.Pool[struct{}]
}

func (f *mergeFn) Setup(ctx context.Context) (err error) {
	f.worker, err = f.Stage.open(ctx)
	return err
}

func (f *mergeFn) StartBundle(ctx context.Context, _ emitTags, _ emitChunks) {
	f.running = pool.New[struct{}](ctx, f.Stage.Workers)
}

func (f *mergeFn) ProcessElement(key int, partials func(*[]byte) bool, _ emitTags, _ emitChunks) error {
	var runs stage.Runs
	for partial := []byte(nil); partials(&partial); {
		var more stage.Runs
		if err := json.Unmarshal(partial, &more); err != nil {
			return err
		}
		runs = append(runs, more...)
	}
	_, err := f.running.Go(func(ctx context.Context) (struct{}, error) { return struct{}{}, f.worker.Merge(ctx, key, runs) })
	return err
}

func (f *mergeFn) FinishBundle(emitTags, emitChunks) error {
	_, err := f.running.Wait()
	return err
}
