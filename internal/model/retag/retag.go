// Package retag gives chunked sentences the tags of a tagger, errors and all,
// so that a learner can meet in training what it will meet in use.
package retag

import (
	"context"
	"maps"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/sample"
	"github.com/chunkbeam/chunkbeam/internal/base/slice"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tagset"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tree"
	"github.com/chunkbeam/chunkbeam/internal/learn/chain"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/lexicon"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/tagger"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// maxWords bounds what a tagger learns from. More would cost time and remove few errors.
const maxWords = 200_000

// Tag trains a tagger on one or more sentences, and returns a copy of text with its tags.
func Tag(ctx context.Context, train, text []schemas.Sentence, o method.Options) ([]schemas.Sentence, error) {
	m, err := learn(ctx, train, o)
	if err != nil {
		return nil, err
	}
	t, tagged := m.NewTagger(), slices.Clone(text)
	for i := range tagged {
		s := &tagged[i]
		tags := t.Tag(make([]string, 0, len(s.Words)), s.Words)
		for k, tag := range s.Tags {
			if tagset.IsMark(tag) || tagset.IsMark(tags[k]) {
				tags[k] = tag // clauses stay as they are
			}
		}
		if o.Chunks == "top" || o.Chunks == tree.All {
			s.Chunks = relabelled(s, tags)
		}
		s.Tags = tags
	}
	return tagged, ctx.Err()
}

// relabelled gives the new tag to each bare word of a top layer, whose label is its tag.
func relabelled(s *schemas.Sentence, tags []string) []schemas.Chunk {
	chunks := slices.Clone(s.Chunks)
	for i, c := range chunks {
		if c.End == c.Start+1 && c.Label == s.Tags[c.Start] {
			chunks[i].Label = tags[c.Start]
		}
	}
	return chunks
}

func learn(ctx context.Context, train []schemas.Sentence, o method.Options) (*tagger.Model, error) {
	counts := tagset.Count[int](train)
	words := slice.Sum(maps.Values(counts))
	tags := lexicon.NewTagset(counts, o.CKIP)
	var data []lexicon.Sentence
	for i, s := range train {
		if !sample.Spread(i, maxWords, words) {
			continue
		}
		ids := make([]int32, len(s.Tags))
		for k, tag := range s.Tags {
			ids[k] = tags.Tags.Find(tag)
		}
		data = append(data, lexicon.Sentence{Words: s.Words, Tags: ids, Fold: i * lexicon.Folds / len(train)})
	}
	return tagger.TrainCRF(ctx, lexicon.New(tags, data), data, chain.Config{Seed: o.Seed, Threads: o.Threads()})
}
