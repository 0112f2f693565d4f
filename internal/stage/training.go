package stage

import (
	"context"
	"encoding/gob"
	"errors"
	"io"
	"sync"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Training trains the members of a model and their folds, a task to a unit.
// A task that is not built from Tables holds the corpus in its worker's memory.
type Training struct {
	Source
	// Taught holds the sentences that Spec.Taught counts.
	Taught Source
	Spec   model.Spec
	Tasks  []model.Task
	// Chunked is the number of sentences with chunks.
	Chunked int64
	// Tables holds the finished passes of each counting member.
	Tables [][][]keycount.Run
}

func (t *Training) units() []schemas.Shard { return numbered(len(t.Tasks)) }

func (t *Training) start(ctx context.Context, dir string, workers int) unitFunc {
	data := &model.Data{
		All:      sync.OnceValues(func() ([]schemas.Sentence, error) { return t.Load(ctx, nil, -1) }),
		Treebank: t.ChunkedOnce(ctx, func(i int64) bool { return model.InFoldSample(i, t.Chunked) }),
		Taught:   t.Taught.ChunkedOnce(ctx, t.Spec.Taught.Learns),
		Tables:   func(member int) []keycount.Source { return sources(ctx, t.Tables[member]) },
	}
	return func(ctx context.Context, unit schemas.Shard, progress *unitProgress) (*Receipt, error) {
		spec, task := t.Spec, t.Tasks[unit.Index]
		name := spec.TaskName(task)
		progress.set(0, name)
		spec.Options.Workers = workers
		spec.Options.Progress = func(done, total int, note string) {
			progress.set(float64(done)/float64(max(total, 1)), name+": "+note)
		}
		outcome, err := spec.Run(ctx, task, data)
		if err != nil {
			return nil, err
		}
		return &Receipt{}, writeResult(ctx, dir, unit.Index, outcome)
	}
}

// ChunkedOnce returns a function that loads, once, the chunked sentences whose numbers keep accepts.
func (src Source) ChunkedOnce(ctx context.Context, keep func(i int64) bool) func() ([]schemas.Sentence, error) {
	return sync.OnceValues(func() ([]schemas.Sentence, error) {
		var seen int64
		return src.Load(ctx, func(s *schemas.Sentence) bool {
			if s.Method == "" {
				return false
			}
			seen++
			return keep(seen - 1)
		}, -1)
	})
}

var errEnough = errors.New("enough sentences")

// Load returns the sentences that keep accepts, or all if it is nil, in input
// order. It stops at limit of them, unless that is negative.
func (src Source) Load(ctx context.Context, keep func(*schemas.Sentence) bool, limit int) ([]schemas.Sentence, error) {
	var sentences []schemas.Sentence
	visitor := corpus.Visitor{Sentence: func(s *schemas.Sentence, _ int64) error {
		if keep == nil || keep(s) {
			sentences = append(sentences, corpus.Clone(s))
		}
		if len(sentences) == limit {
			return errEnough
		}
		return nil
	}}
	for _, shard := range src.Shards {
		if _, err := corpus.Read(ctx, shard, src.Read, visitor); errors.Is(err, errEnough) {
			break
		} else if err != nil {
			return nil, err
		}
	}
	return sentences, nil
}

const resultDir = "results"

func writeResult(ctx context.Context, dir string, unit int, result any) error {
	return store.Write(ctx, unitPath(dir, resultDir, unit), func(w io.Writer) error { return gob.NewEncoder(w).Encode(result) })
}

// Results returns what each unit of a finished stage made: a model.Outcome
// for Training, Scores for Scoring, and an experiment.Outcome for Trials.
func Results[T any](ctx context.Context, s *Stage) ([]T, error) {
	results := make([]T, len(s.Units()))
	return results, store.Each(ctx, len(results), func(ctx context.Context, unit int) error {
		file, err := store.Open(ctx, unitPath(s.Dir, resultDir, unit), 0, -1)
		if err != nil {
			return err
		}
		defer file.Close()
		return gob.NewDecoder(file).Decode(&results[unit])
	})
}
