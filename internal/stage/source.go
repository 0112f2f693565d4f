package stage

import (
	"context"
	"errors"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Source is a corpus with the way to read it.
type Source struct {
	Shards []schemas.Shard
	Read   corpus.Options
	// Raw lets it be running text, which a scan's steps must then split.
	Raw bool `json:",omitempty"`
	// SliceBytes, if positive, lets a scan cut a large compressed file into slices of this size.
	SliceBytes int64 `json:",omitempty"`
}

// Bytes returns the size of the corpus as it is stored.
func (src Source) Bytes() (bytes int64) {
	for _, shard := range src.Shards {
		bytes += int64(weightOf(shard))
	}
	return bytes
}

// LoadChunked returns the chunked sentences whose numbers keep accepts.
func (src Source) LoadChunked(ctx context.Context, keep func(i int64) bool) ([]schemas.Sentence, error) {
	var seen int64
	return src.Load(ctx, func(s *schemas.Sentence) bool {
		if s.Method == "" {
			return false
		}
		seen++
		return keep(seen - 1)
	}, -1)
}

var errEnough = errors.New("enough sentences")

// Load returns the sentences that keep accepts, or all if it is nil, in input
// order. It stops at limit of them, unless that is negative.
func (src Source) Load(ctx context.Context, keep func(*schemas.Sentence) bool, limit int) ([]schemas.Sentence, error) {
	var sentences []schemas.Sentence
	visitor := corpus.Visitor{Sentence: func(s *schemas.Sentence, _ int64) error {
		if keep == nil || keep(s) {
			sentences = append(sentences, corpus.Clone(s))
		}
		if len(sentences) == limit {
			return errEnough
		}
		return nil
	}}
	for _, shard := range src.Shards {
		if _, err := corpus.Read(ctx, shard, src.Read, visitor); errors.Is(err, errEnough) {
			break
		} else if err != nil {
			return nil, err
		}
	}
	return sentences, nil
}
