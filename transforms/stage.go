package pipelines

import (
	"context"
	"encoding/json"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/chunkbeam/chunkbeam/internal/base/pool"
	"github.com/chunkbeam/chunkbeam/internal/stage"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/schemas"
	_ "github.com/chunkbeam/chunkbeam/transforms" // registers the records and file systems
)

// The generic register.DoFn functions would save a reflective call per element,
// which is a shard, and cost a minute of compiling.
func init() {
	beam.RegisterDoFn(&listUnitsFn{})
	beam.RegisterDoFn(&doUnitFn{})
	beam.RegisterDoFn(&mergeFn{})
	register.Emitter1[schemas.Shard]()
	register.Emitter2[int, []byte]()
	register.Iter1[[]byte]()
}

// The Beam counters, which a cluster's own console shows while a job runs.
const counterSpace = "chunkbeam"

var (
	sentenceCounter = beam.NewCounter(counterSpace, "sentences")
	rejectCounter   = beam.NewCounter(counterSpace, "rejects")
	matchCounter    = beam.NewCounter(counterSpace, "matches")
)

// stagePipeline returns the graph of every stage, on every runner:
//
//	list the units → reshuffle → do each → group partial tables by key → merge each key
//
// The units come from the stage's folder, so that the graph stays small
// however many files the corpus has.
func stagePipeline(name string, work *stage.Stage, workers int) *beam.Pipeline {
	p, s := beam.NewPipelineWithRoot()
	s = s.Scope(name)
	at := stageFn{Dir: work.Dir, Workers: workers}
	units := beam.Reshuffle(s, beam.ParDo(s, &listUnitsFn{Stage: at}, beam.Impulse(s)))
	partials := beam.ParDo(s, &doUnitFn{Stage: at}, units)
	if work.Scan != nil && len(work.Scan.Tallies) > 0 {
		beam.ParDo0(s, &mergeFn{Stage: at}, beam.GroupByKey(s, partials))
	}
	return p
}

// stageFn is what a DoFn needs to find its stage.
type stageFn struct {
	Dir     string
	Workers int

	worker *stage.Worker
}

func (f *stageFn) open(ctx context.Context) (err error) {
	if f.worker == nil {
		f.worker, err = stage.Open(ctx, f.Dir, f.Workers)
	}
	return err
}

type listUnitsFn struct{ Stage stageFn }

func (f *listUnitsFn) ProcessElement(ctx context.Context, _ []byte, emit func(schemas.Shard)) error {
	if err := f.Stage.open(ctx); err != nil {
		return err
	}
	for _, unit := range f.Stage.worker.Units() {
		emit(unit)
	}
	return nil
}

// doUnitFn keeps several units under way, since a runner may give it one thread.
type doUnitFn struct {
	Stage stageFn

	running *pool.Pool[*stage.Receipt]
}

func (f *doUnitFn) StartBundle(ctx context.Context, _ func(int, []byte)) error {
	f.running = pool.New[*stage.Receipt](ctx, f.Stage.Workers)
	return f.Stage.open(ctx)
}

func (f *doUnitFn) ProcessElement(ctx context.Context, unit schemas.Shard, emit func(int, []byte)) error {
	ready, err := f.running.Go(func(ctx context.Context) (*stage.Receipt, error) { return f.Stage.worker.Do(ctx, unit) })
	if err != nil {
		return err
	}
	return emitPartials(ctx, ready, emit)
}

func (f *doUnitFn) FinishBundle(ctx context.Context, emit func(int, []byte)) error {
	ready, err := f.running.Wait()
	if err != nil {
		return err
	}
	return emitPartials(ctx, ready, emit)
}

func emitPartials(ctx context.Context, receipts []*stage.Receipt, emit func(int, []byte)) error {
	for _, r := range receipts {
		sentenceCounter.Inc(ctx, r.Counts.Read)
		rejectCounter.Inc(ctx, r.Counts.Rejected)
		matchCounter.Inc(ctx, r.Counts.Matched)
		for _, partial := range r.Partials() {
			runs, err := json.Marshal(partial.Runs)
			if err != nil {
				return err
			}
			emit(partial.Key, runs)
		}
	}
	return nil
}

type mergeFn struct {
	Stage stageFn

	running *pool.Pool[struct{}]
}

func (f *mergeFn) StartBundle(ctx context.Context) error {
	f.running = pool.New[struct{}](ctx, f.Stage.Workers)
	return f.Stage.open(ctx)
}

func (f *mergeFn) ProcessElement(_ context.Context, key int, partials func(*[]byte) bool) error {
	var all []keycount.Run
	for encoded := []byte(nil); partials(&encoded); {
		var runs []keycount.Run
		if err := json.Unmarshal(encoded, &runs); err != nil {
			return err
		}
		all = append(all, runs...)
	}
	_, err := f.running.Go(func(ctx context.Context) (struct{}, error) { return struct{}{}, f.Stage.worker.Merge(ctx, key, all) })
	return err
}

func (f *mergeFn) FinishBundle() error {
	_, err := f.running.Wait()
	return err
}
