package stage

import (
	"context"
	"errors"
	"fmt"

	"github.com/chunkbeam/chunkbeam/internal/base/pool"
	"github.com/chunkbeam/chunkbeam/internal/model"
)

// Apply says which model a stage uses, and how.
type Apply struct {
	Model string
	Use   model.Use
	// TagOnly stops after segmenting and tagging.
	TagOnly bool
	// Confidence asks for calibrated confidences, which take time.
	Confidence bool
	// Cutoff drops less confident chunks, or with Whole sentences.
	Cutoff float64
	Whole  bool
}

// ErrUntagged reports raw or segmented input for a job that has no model.
var ErrUntagged = errors.New("the input has no tags, so it needs a model that can tag it (pass --model, trained with --raw-text crf)")

var loadedModels pool.Shared[model.Model]

// Load returns this process's one copy of the model. Use.Version must be set.
func (a *Apply) Load(ctx context.Context) (*model.Model, error) {
	return loadedModels.Get(fmt.Sprintf("%q %#v", a.Model, a.Use), func() (*model.Model, error) {
		m, err := model.Load(ctx, a.Model, a.Use)
		if err != nil {
			return nil, unreadable{err}
		}
		return m, nil
	})
}

// loader returns a function that loads the model once, and holds it. A nil Apply has none.
func (a *Apply) loader(ctx context.Context) func() (*model.Model, error) {
	return pool.Lazy(func() (*model.Model, error) {
		if a == nil {
			return nil, nil
		}
		return a.Load(ctx)
	})
}
