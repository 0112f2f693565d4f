package stage

import (
	"context"
	"sync"

	"github.com/chunkbeam/chunkbeam/internal/results/experiment"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Trials runs an experiment, one setting on one fold to a unit. Each worker
// holds the treebank in memory.
type Trials struct {
	Source
	// Test, if set, is the one test set that stands in for folds.
	Test   *Source `json:",omitempty"`
	Config experiment.Config
}

func (t *Trials) units() []schemas.Shard { return numbered(t.Config.Trials()) }

func (t *Trials) start(ctx context.Context, dir string, _ int) unitFunc {
	load := sync.OnceValues(func() (data experiment.Data, err error) {
		if data.Sentences, err = t.Load(ctx, nil, -1); err == nil && t.Test != nil {
			data.Test, err = t.Test.Load(ctx, nil, -1)
		}
		return data, err
	})
	return func(ctx context.Context, unit schemas.Shard, progress *unitProgress) (*Receipt, error) {
		data, err := load()
		if err != nil {
			return nil, err
		}
		progress.set(0, t.Config.TrialName(unit.Index))
		outcome, err := t.Config.Run(ctx, unit.Index, data)
		if err != nil {
			return nil, err
		}
		return &Receipt{}, writeResult(ctx, dir, unit.Index, outcome)
	}
}
