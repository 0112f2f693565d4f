// Package chunker brackets sentences with a model that chunkbeam trained. It
// does not link Beam or any cloud client.
package chunker

import (
	"context"
	"slices"
	"strings"
	"sync"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/steps"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Options say how a model is applied. The zero value applies it as trained.
type Options struct {
	// Settings overrides those of the model's settings that need no training,
	// by flag name, such as "threshold" or "lexicon".
	Settings map[string]string
	// TagMap is the path of a table from the input's tags to the model's.
	TagMap string
	// MinPrecision, from 0 to 1, drops the chunks below the confidence that
	// gave this precision on the model's held-out data.
	MinPrecision float64
	// WholeSentences makes MinPrecision keep or decline sentences, not chunks.
	WholeSentences bool
}

// Chunker is a loaded model. It is safe for concurrent use.
type Chunker struct {
	method string
	steps  steps.List
	idle   sync.Pool // of *worker
}

// worker is the steps at work in one goroutine.
type worker struct {
	steps.Chain
	batch steps.Batch
}

// Load opens the model in a folder, or in the output folder of a run.
func Load(ctx context.Context, path string, o Options) (*Chunker, error) {
	m, err := steps.Open(ctx, path, steps.Options(o))
	if err != nil {
		return nil, err
	}
	list, err := m.Chunking(steps.Options(o))
	if err != nil {
		return nil, err
	}
	c := &Chunker{method: m.Name(), steps: slices.Insert(list, 0, steps.Step(&steps.Check{}))}
	first, err := c.worker(ctx) // which loads the model for all
	if err != nil {
		return nil, err
	}
	c.idle.Put(first)
	return c, nil
}

func (c *Chunker) worker(ctx context.Context) (*worker, error) {
	if w, ok := c.idle.Get().(*worker); ok {
		return w, nil
	}
	chain, err := steps.Start(ctx, c.steps)
	return &worker{Chain: chain}, err
}

// Method names the model's method, such as "crf" or "btm,ngram".
func (c *Chunker) Method() string { return c.method }

// Bracket chunks one sentence. Without tags it tags the words first, which
// needs a model trained with --raw-text. If the model declines the sentence,
// the result has no Method.
func (c *Chunker) Bracket(words, tags []string) (schemas.Sentence, error) {
	return c.bracket(schemas.Sentence{Words: words, Tags: tags}, false)
}

// BracketText segments, tags and chunks one sentence of running Chinese text,
// which needs a model trained with --raw-text.
func (c *Chunker) BracketText(text string) (schemas.Sentence, error) {
	if strings.TrimSpace(text) == "" {
		return schemas.Sentence{}, nil
	}
	return c.bracket(schemas.Sentence{Words: []string{text}}, true)
}

func (c *Chunker) bracket(s schemas.Sentence, raw bool) (schemas.Sentence, error) {
	w, err := c.worker(context.Background())
	if err != nil {
		return schemas.Sentence{}, err
	}
	defer c.idle.Put(w)
	w.batch.Raw = raw
	out, err := w.One(&w.batch, &s)
	if err != nil {
		return schemas.Sentence{}, err
	}
	return corpus.Clone(out), nil
}

// Format writes a sentence as "[NP the/DT dog/NN ] barks/VBZ".
func Format(s schemas.Sentence) string { return corpus.Brackets(&s) }
