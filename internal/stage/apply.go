package stage

import (
	"context"
	"errors"
	"sync"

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

// loader returns a function that loads the model once. A nil Apply has none.
func (a *Apply) loader(ctx context.Context) func() (*model.Model, error) {
	return sync.OnceValues(func() (*model.Model, error) {
		if a == nil {
			return nil, nil
		}
		return model.Load(ctx, a.Model, a.Use)
	})
}
