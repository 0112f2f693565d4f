package steps

import (
	"context"
	"sync"

	"github.com/chunkbeam/chunkbeam/internal/learn/ngramcount"
	"github.com/chunkbeam/chunkbeam/internal/model"
)

// Bracket gives tagged sentences a model's chunks.
type Bracket struct {
	Model Model
	// ByFile names the files, by Sentence.Source, that get another built-in model.
	ByFile map[string]string `json:",omitempty"`
	// Confidence asks for calibrated confidences, which take time.
	Confidence bool
	// LimitTags refuses input with more different tags than any tagset has.
	LimitTags bool

	inUse sync.Map // holds each model from one unit of work to the next
}

// Start implements Step.
func (s *Bracket) Start(ctx context.Context) (Applier, error) {
	main, err := s.newBracketer(ctx, s.Model)
	return &bracketing{Bracket: s, ctx: ctx, main: main, byPath: map[string]*model.Bracketer{"": main, s.Model.Path: main}}, err
}

func (s *Bracket) newBracketer(ctx context.Context, named Model) (*model.Bracketer, error) {
	m, err := named.Load(ctx)
	if err != nil {
		return nil, err
	}
	s.inUse.Store(named.Path, m)
	return m.NewBracketer(s.Confidence), nil
}

type bracketing struct {
	*Bracket
	ctx    context.Context
	main   *model.Bracketer
	byPath map[string]*model.Bracketer
}

func (s *bracketing) forFile(source string) (*model.Bracketer, error) {
	path := s.ByFile[source]
	if s.byPath[path] == nil {
		bracketer, err := s.newBracketer(s.ctx, Model{path, model.Use{Settings: s.Model.Use.Settings}})
		if err != nil {
			return nil, err
		}
		s.byPath[path] = bracketer
	}
	return s.byPath[path], nil
}

func (s *bracketing) Apply(b *Batch) (err error) {
	var bracketer *model.Bracketer
	for i := range b.Sentences {
		sentence := &b.Sentences[i]
		if i == 0 || sentence.Source != b.Sentences[i-1].Source {
			bracketer, err = s.forFile(sentence.Source)
			if err != nil {
				return err
			}
		}
		bracketer.Bracket(sentence)
		sentence.Chunks, sentence.Brackets = b.Spans(sentence.Chunks), b.Spans(sentence.Brackets)
		if s.LimitTags && bracketer.DistinctTags() > ngramcount.MaxTags {
			return ngramcount.ErrTooManyTags
		}
	}
	return nil
}

// Keep drops the chunks that are less confident than Cutoff, or with Whole such sentences.
type Keep struct {
	Cutoff float64
	Whole  bool
}

// Start implements Step.
func (k *Keep) Start(context.Context) (Applier, error) {
	return Func(func(b *Batch) error {
		for i := range b.Sentences {
			model.Keep(&b.Sentences[i], k.Cutoff, k.Whole)
		}
		return nil
	}), nil
}
