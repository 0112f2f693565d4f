package steps

import (
	"context"

	"github.com/chunkbeam/chunkbeam/internal/nominal"
	"github.com/chunkbeam/chunkbeam/internal/results/terms"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Terms puts the candidates for terms in place of each sentence's chunks, and what they are counted by in place of its lemmas.
type Terms struct {
	// Language is that of the sentences that have none.
	Language string
}

// Start implements Step.
func (t *Terms) Start(context.Context) (Applier, error) {
	finder := nominal.TermFinder{Language: t.Language}
	var sentence nominal.Sentence
	var spans []schemas.Chunk
	var words []string
	return Func(func(b *Batch) error {
		for i := range b.Sentences {
			s := &b.Sentences[i]
			sentence.Load(s)
			spans, words = finder.Find(&sentence, spans[:0]), finder.TermWords(&sentence, words[:0])
			s.Chunks, s.Brackets, s.Lemmas = b.Spans(spans), nil, b.Texts(words)
		}
		return nil
	}), nil
}

// Frequencies returns those of a language's words in general text. They are empty if it has none.
func Frequencies(code string) (*terms.Frequencies, error) {
	if builtin == nil {
		return &terms.Frequencies{}, nil
	}
	return builtin.Frequencies(code)
}
