package steps

import (
	"context"
	"errors"

	"github.com/chunkbeam/chunkbeam/internal/base/pool"
	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/internal/rawtext"
)

// Tag gives tags to the sentences that have none, and segments raw text first.
type Tag struct {
	// Model may be nil, and such a sentence is then an error.
	Model *Model `json:",omitempty"`

	loaded pool.Lazy[*model.Model]
}

// ErrUntagged reports raw or segmented input for a job that has no model.
var ErrUntagged = errors.New("the input has no tags, so it needs a model that can tag it (pass --model, trained with --raw-text crf)")

// Start implements Step.
func (t *Tag) Start(ctx context.Context) (Applier, error) {
	if t.Model == nil {
		return &tagging{unable: ErrUntagged}, nil
	}
	m, err := t.loaded.Get(func() (*model.Model, error) { return t.Model.Load(ctx) })
	if err != nil || m.Tagger == nil {
		return &tagging{unable: model.ErrNoTagger}, err
	}
	return &tagging{analyser: m.Tagger.NewAnalyser()}, nil
}

type tagging struct {
	unable      error
	analyser    *rawtext.Analyser
	words, tags []string
}

func (t *tagging) Apply(b *Batch) error {
	for i := range b.Sentences {
		switch s := &b.Sentences[i]; {
		case len(s.Tags) > 0 || len(s.Words) == 0:
		case t.unable != nil:
			return t.unable
		case b.Raw:
			t.words, t.tags = t.analyser.Analyse(t.words[:0], t.tags[:0], s.Words[0])
			s.Words, s.Tags = b.Texts(t.words), b.Texts(t.tags)
		default:
			t.tags = t.analyser.Tag(t.tags[:0], s.Words)
			s.Tags = b.Texts(t.tags)
		}
	}
	return nil
}
