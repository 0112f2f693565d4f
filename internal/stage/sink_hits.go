package stage

import (
	"context"

	"github.com/chunkbeam/chunkbeam/internal/base/sample"
	"github.com/chunkbeam/chunkbeam/internal/query"
	"github.com/chunkbeam/chunkbeam/internal/results/concordance"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/outdir"
	"github.com/chunkbeam/chunkbeam/internal/store/parquetfile"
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
	part := u.partName(outdir.Hits, "parquet")
	file, found := u.create(store.Join(t.Dir, part)), false
	rows := parquetfile.NewWriter[schemas.Hit](file)
	add := func(s *schemas.Sentence) error {
		for _, hit := range s.Chunks {
			found = true
			if _, err := rows.Write([]schemas.Hit{concordance.Row(s, matchOf(hit))}); err != nil {
				return err
			}
		}
		return nil
	}
	return eachSentence{add, func() (Receipt, error) {
		if !found {
			return Receipt{}, nil
		}
		if err := rows.Close(); err != nil {
			return Receipt{}, err
		}
		return Receipt{Part: part}, file.commit()
	}}, nil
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
