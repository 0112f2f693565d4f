package stage

import (
	"sync"

	"github.com/chunkbeam/chunkbeam/internal/base/pool"
	"github.com/chunkbeam/chunkbeam/internal/model"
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
	Tables [][]Runs

	data pool.Lazy[*model.Data]
}

// Units implements Work.
func (t *Training) Units() []schemas.Shard { return numbered(len(t.Tasks)) }

func (t *Training) do(u *Unit, _ schemas.Shard) (*UnitReceipt, error) {
	data, _ := t.data.Get(func() (*model.Data, error) {
		ctx, inFolds := u.workerCtx, func(i int64) bool { return model.InFoldSample(i, t.Chunked) }
		return &model.Data{
			All:      sync.OnceValues(func() ([]schemas.Sentence, error) { return t.Load(ctx, nil, -1) }),
			Treebank: sync.OnceValues(func() ([]schemas.Sentence, error) { return t.LoadChunked(ctx, inFolds) }),
			Taught:   sync.OnceValues(func() ([]schemas.Sentence, error) { return t.Taught.LoadChunked(ctx, t.Spec.Taught.Learns) }),
			Tables:   func(member int) []keycount.Source { return sources(ctx, t.Tables[member]) },
		}, nil
	})
	spec, task := t.Spec, t.Tasks[u.Number]
	name := spec.TaskName(task)
	u.progress.set(0, name)
	spec.Options.Workers = u.workers
	spec.Options.Progress = func(done, total int, note string) {
		u.progress.set(float64(done)/float64(max(total, 1)), name+": "+note)
	}
	outcome, err := spec.Run(u.ctx, task, data)
	if err != nil {
		return nil, err
	}
	return u.finishWith(outcome)
}
