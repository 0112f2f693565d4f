package stage

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"

	"github.com/chunkbeam/chunkbeam/internal/base/pool"
	"github.com/chunkbeam/chunkbeam/internal/model"
)

// Apply says which model a stage uses, and how.
type Apply struct {
	Model string
	Use   model.Use
	// ByFile names the files, by Sentence.Source, that get another built-in model than Model.
	ByFile map[string]string `json:",omitempty"`
	// TagOnly stops after segmenting and tagging.
	TagOnly bool
	// KeepChunks takes the input's chunks for those of the model, which made them.
	KeepChunks bool
	// Confidence asks for calibrated confidences, which take time.
	Confidence bool
	// Cutoff drops less confident chunks, or with Whole sentences.
	Cutoff float64
	Whole  bool
}

// ErrUntagged reports raw or segmented input for a job that has no model.
var ErrUntagged = errors.New("the input has no tags, so it needs a model that can tag it (pass --model, trained with --raw-text crf)")

var loadedModels pool.Shared[model.Model]

// Load returns this process's one copy of the model. Use.Version must be set, unless it is built in.
func (a *Apply) Load(ctx context.Context) (*model.Model, error) {
	use, err := json.Marshal(a.Use)
	if err != nil {
		return nil, err
	}
	return loadedModels.Get(a.Model+string(use), func() (*model.Model, error) {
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

// loaders returns a loader for each model that is used, by path.
func (a *Apply) loaders(ctx context.Context) map[string]func() (*model.Model, error) {
	if a == nil {
		return nil
	}
	all := map[string]func() (*model.Model, error){a.Model: a.loader(ctx)}
	for _, path := range a.ByFile {
		if all[path] == nil {
			all[path] = (&Apply{Model: path, Use: model.Use{Settings: a.Use.Settings}}).loader(ctx)
		}
	}
	return all
}

// bracketers holds one goroutine's Bracketer of each model.
type bracketers struct {
	apply   *Apply
	load    map[string]func() (*model.Model, error)
	byModel map[string]*model.Bracketer
	source  string
	current *model.Bracketer
}

func (b *bracketers) forFile(source string) (*model.Bracketer, error) {
	if b.current != nil && source == b.source {
		return b.current, nil
	}
	path := cmp.Or(b.apply.ByFile[source], b.apply.Model)
	if b.byModel[path] == nil {
		m, err := b.load[path]()
		if err != nil {
			return nil, err
		}
		if b.byModel == nil {
			b.byModel = map[string]*model.Bracketer{}
		}
		b.byModel[path] = m.NewBracketer(b.apply.Confidence)
	}
	b.source, b.current = source, b.byModel[path]
	return b.current, nil
}

// tagCounts counts the tags that Apply.Model has looked up.
func (b *bracketers) tagCounts() model.TagCounts {
	if main := b.byModel[b.apply.Model]; main != nil {
		return main.TagCounts()
	}
	return nil
}
