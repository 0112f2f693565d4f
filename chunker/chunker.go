// Package chunker brackets sentences with a model that chunkbeam trained. It
// does not link Beam or any cloud client.
package chunker

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/model"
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
	model      *model.Model
	cutoff     float64
	whole      bool
	bracketers sync.Pool
}

// Load opens the model in a folder, or in the output folder of a run.
func Load(ctx context.Context, path string, o Options) (*Chunker, error) {
	use, _, err := model.ReadUse(ctx, o.Settings, o.TagMap)
	if err != nil {
		return nil, err
	}
	m, err := model.Load(ctx, path, use)
	if err != nil {
		return nil, err
	}
	c := &Chunker{model: m, whole: o.WholeSentences}
	c.bracketers.New = func() any { return m.NewBracketer(true) }
	if c.cutoff, err = m.Cutoff(o.MinPrecision, o.WholeSentences); err != nil {
		return nil, err
	}
	return c, nil
}

// Method names the model's method, such as "crf" or "btm,ngram".
func (c *Chunker) Method() string { return c.model.Name() }

// Bracket chunks one sentence. Without tags it tags the words first, which
// needs a model trained with --raw-text. If the model declines the sentence,
// the result has no Method.
func (c *Chunker) Bracket(words, tags []string) (schemas.Sentence, error) {
	switch {
	case len(tags) != 0 && len(tags) != len(words):
		return schemas.Sentence{}, fmt.Errorf("%d words have %d tags (give one tag per word)", len(words), len(tags))
	case len(words) > corpus.MaxTokens:
		return schemas.Sentence{}, fmt.Errorf("a sentence has %d words, and the limit is %d (split it)", len(words), corpus.MaxTokens)
	case slices.Contains(words, "") || slices.Contains(tags, ""):
		return schemas.Sentence{}, fmt.Errorf("a word or tag is empty in %q (leave that token out)", words)
	}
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
	b := c.bracketers.Get().(*model.Bracketer)
	defer c.bracketers.Put(b)
	if len(s.Tags) == 0 && len(s.Words) > 0 {
		if err := b.Tag(&s, raw); err != nil {
			return schemas.Sentence{}, err
		}
	}
	b.Bracket(&s)
	model.Keep(&s, c.cutoff, c.whole)
	return corpus.Clone(&s), nil
}

// Format writes a sentence as "[NP the/DT dog/NN ] barks/VBZ".
func Format(s schemas.Sentence) string { return corpus.Brackets(&s) }
