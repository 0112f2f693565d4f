package steps

import (
	"context"

	"github.com/chunkbeam/chunkbeam/internal/query"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Find puts the matches of a pattern in place of each sentence's chunks.
type Find struct{ Pattern string }

// Start implements Step.
func (f *Find) Start(context.Context) (Applier, error) {
	parsed, err := query.Parse(f.Pattern)
	if err != nil {
		return nil, err
	}
	searcher := parsed.NewSearcher()
	var hits []schemas.Chunk
	return Func(func(b *Batch) error {
		for i := range b.Sentences {
			s := &b.Sentences[i]
			hits = hits[:0]
			for _, m := range searcher.Find(s) {
				hits = append(hits, schemas.Chunk{Start: m.Start, End: m.End})
			}
			s.Chunks, s.Brackets = b.Spans(hits), nil
		}
		return nil
	}), nil
}
