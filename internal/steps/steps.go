// Package steps holds what is done to sentences between the reader and the
// sinks. A step knows nothing of jobs or files, so the library, the jobs and
// users' pipelines all run the same ones.
package steps

import (
	"context"

	"github.com/chunkbeam/chunkbeam/internal/base/typedjson"
	"github.com/chunkbeam/chunkbeam/schemas"
)

func init() {
	typedjson.Register(
		&Check{},
		&Thin{},
		&Select{},
		&Language{},
		&Split{},
		&DropMarkers{},
		&Tokenise{},
		&Untag{},
		&Tag{},
		&NeedTags{},
		&Lemmas{},
		&Bracket{},
		&Keep{},
		&Nouns{},
		&Filter{},
		&Listed{},
		&Terms{},
		&Find{},
	)
}

// A Step adds to sentences. Its exported fields travel to the workers.
type Step interface {
	// Start loads what the step needs, and returns it ready for one goroutine.
	Start(ctx context.Context) (Applier, error)
}

// An Applier is a step at work. The slices that it puts in a sentence must come from the batch.
type Applier interface {
	Apply(*Batch) error
}

// Func is an Applier that has nothing to report.
type Func func(*Batch) error

// Apply calls f.
func (f Func) Apply(b *Batch) error { return f(b) }

// List is steps in the order in which they run.
type List = typedjson.List[Step]

// Chain is a List at work in one goroutine.
type Chain []Applier

// Start starts every step of a list.
func Start(ctx context.Context, list List) (Chain, error) {
	chain := make(Chain, len(list))
	for i, step := range list {
		applier, err := step.Start(ctx)
		if err != nil {
			return nil, err
		}
		chain[i] = applier
	}
	return chain, nil
}

// Apply runs each step on the batch.
func (c Chain) Apply(b *Batch) error {
	for _, applier := range c {
		if err := applier.Apply(b); err != nil {
			return err
		}
	}
	return nil
}

// One runs the steps on a batch of one sentence. The result is valid until the batch is used again.
func (c Chain) One(b *Batch, s *schemas.Sentence) (*schemas.Sentence, error) {
	b.Reset()
	b.Add(s)
	if err := c.Apply(b); err != nil {
		return nil, err
	}
	return &b.Sentences[0], nil
}
