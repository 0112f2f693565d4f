package steps

import (
	"context"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/pool"
	"github.com/chunkbeam/chunkbeam/internal/results/phrases"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Listed keeps only the chunks which are in a finished list.
type Listed struct {
	phrases.Options
	// Ranked is the list's runs.
	Ranked []keycount.Run

	set pool.Lazy[*phrases.Set]
}

// Start implements Step.
func (l *Listed) Start(ctx context.Context) (Applier, error) {
	set, err := l.set.Get(func() (*phrases.Set, error) { return l.ReadSet(keycount.Merged(ctx, l.Ranked)) })
	return Func(func(b *Batch) error {
		for i := range b.Sentences {
			s := &b.Sentences[i]
			s.Chunks = slices.DeleteFunc(s.Chunks, func(c schemas.Chunk) bool { return !set.Has(s, c) })
		}
		return nil
	}), err
}
