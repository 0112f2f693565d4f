package stage

import (
	"github.com/chunkbeam/chunkbeam/internal/base/pool"
	"github.com/chunkbeam/chunkbeam/internal/results/experiment"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Trials runs an experiment, one setting on one fold to a unit. Each worker
// holds the treebank in memory.
type Trials struct {
	Source
	// Test is the one test set that stands in for folds, or is empty.
	Test   Source
	Config experiment.Config

	data pool.Lazy[experiment.Data]
}

// Units implements Work.
func (t *Trials) Units() []schemas.Shard { return numbered(t.Config.Trials()) }

func (t *Trials) do(u *Unit, _ schemas.Shard) (*UnitReceipt, error) {
	data, err := t.data.Get(func() (experiment.Data, error) {
		sentences, err := t.Load(u.ctx, nil, -1)
		if err != nil {
			return experiment.Data{}, err
		}
		test, err := t.Test.Load(u.ctx, nil, -1)
		return experiment.Data{Sentences: sentences, Test: test}, err
	})
	if err != nil {
		return nil, err
	}
	u.progress.set(0, t.Config.TrialName(u.Number))
	outcome, err := t.Config.Run(u.ctx, u.Number, data)
	if err != nil {
		return nil, err
	}
	return u.finishWith(outcome)
}
