package transforms

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"os"
	"slices"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/chunkbeam/chunkbeam/internal/base/pool"
	"github.com/chunkbeam/chunkbeam/internal/learn/ngramcount"
	"github.com/chunkbeam/chunkbeam/internal/stage"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// partial is an element of the shuffle: one unit's counts under one key. It
// points to sorted runs, or carries one if the merging worker cannot reach them.
type partial struct {
	Runs []keycount.Run
	Data []byte `json:",omitempty"`
}

// send emits a unit's runs by key.
func (h *stageHandle) send(ctx context.Context, runsByKey [][]keycount.Run, emit emitPartial) error {
	encode := func(key int, p partial) {
		data, _ := json.Marshal(p) // strings and numbers always encode
		emit(key, data)
	}
	if !h.isPrivate() || h.unsent {
		for key, runs := range runsByKey {
			encode(key, partial{Runs: runs})
		}
		return nil
	}
	defer removeRuns(slices.Concat(runsByKey...))
	for key, runs := range runsByKey {
		for _, run := range runs {
			data := make([]byte, run.Length)
			if _, err := store.ReaderAt(ctx, run.Path).ReadAt(data, run.Offset); err != nil {
				return err
			}
			encode(key, partial{[]keycount.Run{run}, data})
		}
	}
	return nil
}

// removeRuns frees the disk early, since a worker may end without a Teardown.
func removeRuns(runs []keycount.Run) {
	for _, run := range runs {
		_ = os.Remove(run.Path) // runs share files
	}
}

// receive returns the runs of one key, having put those that were carried on this worker's disk.
func (h *stageHandle) receive(ctx context.Context, partials func(*[]byte) bool) (runs []keycount.Run, err error) {
	for encoded := []byte(nil); partials(&encoded); {
		var p partial
		if err := json.Unmarshal(encoded, &p); err != nil {
			return nil, err
		}
		if p.Data != nil {
			p.Runs[0].Path, p.Runs[0].Offset = store.Join(h.worker.Dir, rand.Text()), 0
			if err := store.WriteFile(ctx, p.Runs[0].Path, p.Data); err != nil {
				return nil, err
			}
		}
		runs = append(runs, p.Runs...)
	}
	return runs, nil
}

// Merge sums the partial tables that Process made, in bounded memory. It returns
// the schemas.NGram and schemas.ChunkNGram, except for a saved stage, which
// writes them to its job's tables.
func Merge(s beam.Scope, partials beam.PCollection, work Stage) (tags, chunks beam.PCollection) {
	s = s.Scope("Merge")
	return beam.ParDo2(s, &mergeFn{Stage: work.handle()}, beam.GroupByKey(s, partials))
}

type mergeFn struct {
	Stage stageHandle

	running *pool.Pool[struct{}]
}

type (
	emitTags   = func(schemas.NGram)
	emitChunks = func(schemas.ChunkNGram)
)

func (f *mergeFn) StartBundle(ctx context.Context, _ emitTags, _ emitChunks) error {
	f.running = pool.New[struct{}](ctx, f.Stage.Workers)
	return f.Stage.open(ctx)
}

func (f *mergeFn) ProcessElement(ctx context.Context, key int, partials func(*[]byte) bool, tags emitTags, chunks emitChunks) error {
	runs, err := f.Stage.receive(ctx, partials)
	if err != nil {
		return err
	}
	worker := f.Stage.worker
	if !f.Stage.isPrivate() {
		_, err := f.running.Go(func(ctx context.Context) (struct{}, error) { return struct{}{}, worker.Merge(ctx, key, runs) })
		return err
	}
	if !f.Stage.unsent {
		defer removeRuns(runs)
	}
	sum, err := worker.Sum(ctx, runs)
	if err != nil {
		return err
	}
	tally := worker.Scan.Tallies[0]
	return sum.Each(func(gram []byte, n int64) error {
		switch {
		case n < tally.MinCount:
		case tally.Kind == stage.TagNGrams:
			tags(ngramcount.TagRow(gram, n))
		default:
			chunks(ngramcount.ChunkRow(gram, n))
		}
		return nil
	})
}

func (f *mergeFn) FinishBundle(emitTags, emitChunks) error {
	_, err := f.running.Wait()
	return err
}

func (f *mergeFn) Teardown() error { return f.Stage.close() }
