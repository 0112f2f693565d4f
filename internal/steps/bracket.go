package steps

import (
	"cmp"
	"context"
	"sync"

	"github.com/chunkbeam/chunkbeam/internal/learn/ngramcount"
	"github.com/chunkbeam/chunkbeam/internal/model"
)

// Bracket gives tagged sentences a model's chunks.
type Bracket struct {
	Model Model
	// ByFile names the files, by Sentence.Source, that get another built-in model, and ByLanguage the languages.
	ByFile, ByLanguage map[string]string `json:",omitempty"`
	// Confidence asks for calibrated confidences, which take time.
	Confidence bool
	// LimitTags refuses input with more different tags than any tagset has.
	LimitTags bool

	inUse sync.Map // holds each model from one unit of work to the next
}

// Start implements Step.
func (s *Bracket) Start(ctx context.Context) (Applier, error) {
	b := &bracketing{Bracket: s, ctx: ctx, byPath: map[string]*chunking{}}
	_, err := b.chunking(s.Model.Path)
	return b, err
}

type bracketing struct {
	*Bracket
	ctx    context.Context
	byPath map[string]*chunking
}

// chunking is one model at work.
type chunking struct {
	*model.Bracketer
	language string
}

func (s *bracketing) chunking(path string) (*chunking, error) {
	if c := s.byPath[path]; c != nil {
		return c, nil
	}
	named := s.Model
	if path != named.Path {
		named = Model{path, model.Use{Settings: s.Model.Use.Settings}}
	}
	m, err := named.Load(s.ctx)
	if err != nil {
		return nil, err
	}
	s.inUse.Store(path, m)
	c := &chunking{Bracketer: m.NewBracketer(s.Confidence)}
	if builtin != nil {
		c.language = builtin.LanguageOf(path)
	}
	s.byPath[path] = c
	return c, nil
}

func (s *bracketing) Apply(b *Batch) (err error) {
	var c *chunking
	var source, language string
	for i := range b.Sentences {
		sentence := &b.Sentences[i]
		if len(sentence.Words) == 0 {
			continue
		}
		if c == nil || sentence.Source != source || sentence.Language != language {
			source, language = sentence.Source, sentence.Language
			c, err = s.chunking(cmp.Or(s.ByLanguage[language], s.ByFile[source], s.Model.Path))
			if err != nil {
				return err
			}
		}
		c.Bracket(sentence)
		sentence.Chunks, sentence.Brackets, sentence.Language = b.Spans(sentence.Chunks), b.Spans(sentence.Brackets), cmp.Or(language, c.language)
		if s.LimitTags && c.DistinctTags() > ngramcount.MaxTags {
			return ngramcount.ErrTooManyTags
		}
	}
	return nil
}

func (s *bracketing) report() Report { return Report{Tags: s.byPath[s.Model.Path].TagCounts()} }

// Keep drops the chunks that are less confident than Cutoff, or with Whole such sentences.
type Keep struct {
	Cutoff float64
	Whole  bool
	// ByLanguage, if it has a sentence's language, has its cut-off.
	ByLanguage map[string]float64 `json:",omitempty"`
}

// Start implements Step.
func (k *Keep) Start(context.Context) (Applier, error) {
	return Func(func(b *Batch) error {
		for i := range b.Sentences {
			s := &b.Sentences[i]
			model.Keep(s, cmp.Or(k.ByLanguage[s.Language], k.Cutoff), k.Whole)
		}
		return nil
	}), nil
}
