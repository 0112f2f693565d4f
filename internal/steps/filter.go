package steps

import (
	"context"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/nominal"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Nouns puts whole noun phrases in place of each sentence's chunks.
type Nouns struct{}

// Start implements Step.
func (*Nouns) Start(context.Context) (Applier, error) {
	var sentence nominal.Sentence
	var spans []schemas.Chunk
	return Func(func(b *Batch) error {
		for i := range b.Sentences {
			s := &b.Sentences[i]
			sentence.Load(s)
			spans = sentence.Nouns(spans[:0])
			s.Chunks, s.Brackets = b.Spans(spans), nil
		}
		return nil
	}), nil
}

// Filter keeps, as a sentence's chunks, its phrases at any depth that a user asks for.
type Filter struct {
	// Labels, unless empty, lists the labels that count.
	Labels []string `json:",omitempty"`
	// MinWords and MaxWords bound the length once determiners are dropped; 0 is no bound.
	MinWords, MaxWords int
	// DropDeterminers takes determiners off the front, and DropPronouns leaves out a pronoun that stands alone.
	DropDeterminers, DropPronouns bool
}

// Start implements Step.
func (f *Filter) Start(context.Context) (Applier, error) {
	var sentence nominal.Sentence
	return Func(func(b *Batch) error {
		for i := range b.Sentences {
			s := &b.Sentences[i]
			if f.DropDeterminers || f.DropPronouns {
				sentence.Load(s)
			}
			if len(s.Brackets) > 0 {
				s.Chunks, s.Brackets = s.Brackets, nil
			}
			s.Chunks = f.keep(&sentence, s.Chunks)
		}
		return nil
	}), nil
}

func (f *Filter) keep(s *nominal.Sentence, chunks []schemas.Chunk) []schemas.Chunk {
	if len(f.Labels)+f.MinWords+f.MaxWords == 0 && !f.DropDeterminers && !f.DropPronouns {
		return chunks
	}
	kept := chunks[:0]
	for _, c := range chunks {
		if len(f.Labels) > 0 && !slices.Contains(f.Labels, c.Label) {
			continue
		}
		if f.DropDeterminers {
			c.Start = s.AfterDeterminers(c)
		}
		words := c.End - c.Start
		fits := words >= max(f.MinWords, 1) && (f.MaxWords == 0 || words <= f.MaxWords)
		if fits && (!f.DropPronouns || !s.IsPronoun(c.Start, c.End)) {
			kept = append(kept, c)
		}
	}
	return kept
}
