package steps

import (
	"context"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Thin keeps one sentence or passage in Stride, by a hash of its place.
type Thin struct{ Stride uint64 }

func (t *Thin) keeps(offset int64) bool {
	return (uint64(offset)*0x9E3779B97F4A7C15>>32)%max(t.Stride, 1) == 0
}

// Start implements Step.
func (t *Thin) Start(context.Context) (Applier, error) {
	return Func(func(b *Batch) error {
		b.Passages = slices.DeleteFunc(b.Passages, func(p corpus.Passage) bool { return !t.keeps(p.Offset + int64(p.Start)) })
		b.keep(func(s *schemas.Sentence) bool { return t.keeps(s.Offset) })
		return nil
	}), nil
}
