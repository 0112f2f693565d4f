package steps

import (
	"cmp"
	"context"
	"errors"

	"github.com/chunkbeam/chunkbeam/internal/rawtext/lemma"
)

// Tag gives tags to the sentences that have none.
type Tag struct{ *Text }

// Start implements Step.
func (t *Tag) Start(ctx context.Context) (Applier, error) {
	taggerOf := byLanguage(ctx, t.Text, func(p *Pack) Tagger { return p.NewTagger() })
	var tags []string
	return Func(func(b *Batch) error {
		for i := range b.Sentences {
			s := &b.Sentences[i]
			if len(s.Tags) > 0 || len(s.Words) == 0 {
				continue
			}
			tagger, err := taggerOf(s.Language)
			if err != nil {
				return err
			}
			tags = tagger.Tag(tags[:0], s.Words)
			s.Tags = b.Texts(tags)
		}
		return nil
	}), nil
}

// Lemmas gives lemmas to the sentences that have none, in the languages that have them.
type Lemmas struct{ *Text }

// Start implements Step.
func (l *Lemmas) Start(ctx context.Context) (Applier, error) {
	lemmatiserOf := byLanguage(ctx, l.Text, func(p *Pack) *lemma.Lemmatiser {
		if p.Lemmas == nil {
			return nil
		}
		return p.Lemmas.NewLemmatiser()
	})
	var lemmas []string
	return Func(func(b *Batch) error {
		for i := range b.Sentences {
			s := &b.Sentences[i]
			if len(s.Lemmas) > 0 || len(s.Words) == 0 {
				continue
			}
			lemmatiser, err := lemmatiserOf(cmp.Or(s.Language, l.Main))
			if err != nil {
				return err
			}
			if lemmatiser != nil {
				lemmas = lemmatiser.Lemmas(lemmas[:0], s.Words, s.Tags)
				s.Lemmas = b.Texts(lemmas)
			}
		}
		return nil
	}), nil
}

// Untag drops the input's tags, so that Tag gives its own.
type Untag struct{}

// Start implements Step.
func (*Untag) Start(context.Context) (Applier, error) {
	return Func(func(b *Batch) error {
		for i := range b.Sentences {
			b.Sentences[i].Tags, b.Sentences[i].Tree = nil, ""
		}
		return nil
	}), nil
}

// NeedTags refuses a sentence without tags, where nothing will give it any.
type NeedTags struct{}

// ErrUntagged is the error of NeedTags.
var ErrUntagged = errors.New("the input has no tags " +
	"(if it is words between spaces, pass --format words; or tag it first, with chunkbeam convert)")

// Start implements Step.
func (*NeedTags) Start(context.Context) (Applier, error) {
	return Func(func(b *Batch) error {
		for i := range b.Sentences {
			if len(b.Sentences[i].Tags) < len(b.Sentences[i].Words) {
				return ErrUntagged
			}
		}
		return nil
	}), nil
}
