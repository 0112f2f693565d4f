package stage

import (
	"context"

	"github.com/chunkbeam/chunkbeam/internal/base/sample"
	"github.com/chunkbeam/chunkbeam/internal/query"
	"github.com/chunkbeam/chunkbeam/internal/results/concordance"
	"github.com/chunkbeam/chunkbeam/internal/store/outdir"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// The sinks of a search follow steps.Find, so a sentence's chunks are its hits.

func matchOf(hit schemas.Chunk) query.Match { return query.Match{Start: hit.Start, End: hit.End} }

// HitCount counts the hits.
type HitCount struct{ total int64 }

// Hits returns the result.
func (c *HitCount) Hits() int64 { return c.total }

// Open implements Sink.
func (*HitCount) Open(*Unit) (Writer, error) {
	var hits int
	return summing(&hits, func(s *schemas.Sentence) { hits += len(s.Chunks) }), nil
}

// Merge implements Sink.
func (c *HitCount) Merge(_ context.Context, r Receipt) error {
	return mergeWith(r, func(next *int64) { c.total += *next })
}

// HitTable writes each unit's hits, if it has any, as a part of the table in Dir.
type HitTable struct {
	noResult
	Dir string
}

// Open implements Sink.
func (t *HitTable) Open(u *Unit) (Writer, error) {
	hit := func(s *schemas.Sentence, i int) schemas.Hit { return concordance.Row(s, matchOf(s.Chunks[i])) }
	return newRowWriter(u, t.Dir, outdir.Hits, hit), nil
}

// HitSample keeps Size hits: a random sample by Seed, or else the first.
type HitSample struct {
	LineStyle
	Size   int
	Random bool
	Seed   int64

	total sample.Lowest[concordance.Drawn]
}

// Hits returns the result, in the order of the corpus.
func (h *HitSample) Hits() []concordance.Drawn { return h.total.InOrder() }

// Open implements Sink.
func (h *HitSample) Open(u *Unit) (Writer, error) {
	drawn := sample.Lowest[concordance.Drawn]{Size: h.Size}
	add := func(s *schemas.Sentence) error {
		var sentenceKey, key uint64
		if h.Random && len(s.Chunks) > 0 {
			sentenceKey = concordance.SentenceKey(h.Seed, s)
		}
		for _, hit := range s.Chunks {
			if h.Random {
				key = concordance.MatchKey(sentenceKey, matchOf(hit))
			}
			if drawn.Wants(key) {
				drawn.Add(key, concordance.Drawn{Hit: concordance.Row(s, matchOf(hit)), Line: h.appendLine(nil, s, hit)})
			}
		}
		return nil
	}
	return eachSentence{add, func() (Receipt, error) { return saveSample(u, &drawn) }}, nil
}

// Merge implements Sink.
func (h *HitSample) Merge(ctx context.Context, r Receipt) error {
	h.total.Size = h.Size
	if !h.total.Wants(0) {
		return nil
	}
	return mergeSample(ctx, r, &h.total)
}
