package steps

import (
	"context"
	"slices"

	"github.com/chunkbeam/chunkbeam/schemas"
)

// Thin keeps one sentence in Stride, by a hash of its place.
type Thin struct{ Stride uint64 }

// Start implements Step.
func (t *Thin) Start(context.Context) (Applier, error) {
	dropped := func(s schemas.Sentence) bool { return (uint64(s.Offset)*0x9E3779B97F4A7C15>>32)%max(t.Stride, 1) != 0 }
	return Func(func(b *Batch) error {
		b.Sentences = slices.DeleteFunc(b.Sentences, dropped)
		return nil
	}), nil
}
