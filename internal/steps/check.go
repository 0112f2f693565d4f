package steps

import (
	"context"
	"fmt"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
)

// Check refuses sentences that no reader would give. It comes first where they are a user's own.
type Check struct{}

// Start implements Step.
func (*Check) Start(context.Context) (Applier, error) {
	return Func(func(b *Batch) error {
		for i := range b.Sentences {
			switch words, tags := b.Sentences[i].Words, b.Sentences[i].Tags; {
			case len(tags) != 0 && len(tags) != len(words):
				return fmt.Errorf("%d words have %d tags (give one tag per word)", len(words), len(tags))
			case len(words) > corpus.MaxTokens:
				return fmt.Errorf("a sentence has %d words, and the limit is %d (split it)", len(words), corpus.MaxTokens)
			case slices.Contains(words, "") || slices.Contains(tags, ""):
				return fmt.Errorf("a word or tag is empty in %q (leave that token out)", words)
			}
		}
		return nil
	}), nil
}
