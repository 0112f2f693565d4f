package transforms

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/stage"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// CountParams are the parameters of CountTags and CountChunks.
type CountParams struct {
	// Reading is the one that Shards had, if the input is shards. Sentences that
	// cannot be read then go to the Beam counter chunkbeam.rejects; Read gives them in full.
	Reading Reading
	// Layer cuts tags to a POS layer; 0 keeps them whole.
	Layer int
	// MinCount leaves rarer n-grams out.
	MinCount int64
	// Partitions is how many ways the keys are split; 0 is 16.
	Partitions int
}

// CountTags turns a PCollection of schemas.Shard or schemas.Sentence into a
// PCollection<schemas.NGram> of the tag unigrams, bigrams and trigrams. Workers
// spill to their temporary folders, so memory does not grow with the corpus.
func CountTags(s beam.Scope, in beam.PCollection, p CountParams) (beam.PCollection, error) {
	tags, _, err := count(s.Scope("CountTags"), in, stage.TagNGrams, p)
	return tags, err
}

// CountChunks is CountTags for chunks, and gives a PCollection<schemas.ChunkNGram>.
func CountChunks(s beam.Scope, in beam.PCollection, p CountParams) (beam.PCollection, error) {
	_, chunks, err := count(s.Scope("CountChunks"), in, stage.ChunkNGrams, p)
	return chunks, err
}

func count(s beam.Scope, in beam.PCollection, kind string, p CountParams) (tags, chunks beam.PCollection, err error) {
	if p.Layer < 0 || p.Partitions < 0 {
		return tags, chunks, fmt.Errorf("count: layer is %d and partitions %d, want 0 or more", p.Layer, p.Partitions)
	}
	work, err := private(p.Reading, stage.Scan{
		Tallies: []stage.Tally{{Kind: kind, Layer: p.Layer, MinCount: p.MinCount}}, Partitions: cmp.Or(p.Partitions, 16),
	})
	if err != nil {
		return tags, chunks, err
	}
	var partials beam.PCollection
	if holds(in, shardType) == nil {
		partials, _, _ = Process(s, in, work)
	} else if err := holds(in, sentenceType); err == nil {
		partials = beam.ParDo(s, &countSentencesFn{Stage: work.handle()}, in)
	} else {
		return tags, chunks, fmt.Errorf("%w, or of %v", err, shardType)
	}
	tags, chunks = Merge(s, partials, work)
	return tags, chunks, nil
}

// countSentencesFn is processFn for sentences that are elements already.
type countSentencesFn struct {
	Stage stageHandle

	counters *stage.Counters
}

func (f *countSentencesFn) StartBundle(ctx context.Context, _ func(int, []byte)) (err error) {
	if err = f.Stage.open(ctx); err == nil {
		f.counters, err = f.Stage.worker.NewCounters(ctx)
	}
	return err
}

func (f *countSentencesFn) ProcessElement(s schemas.Sentence, _ func(int, []byte)) error {
	outside := func(c schemas.Chunk) bool { return c.Start < 0 || c.End <= c.Start || c.End > len(s.Tags) }
	countsChunks := f.Stage.worker.Scan.Tallies[0].Kind == stage.ChunkNGrams
	if len(s.Tags) > corpus.MaxTokens || countsChunks && slices.ContainsFunc(s.Chunks, outside) {
		return fmt.Errorf("%s, offset %d: the sentence has more than %d tags, or a chunk outside them", s.Source, s.Offset, corpus.MaxTokens)
	}
	f.counters.Count(&s)
	return f.counters.Err()
}

func (f *countSentencesFn) FinishBundle(ctx context.Context, emit func(int, []byte)) error {
	partials, err := f.counters.Close()
	if err != nil {
		return err
	}
	return f.Stage.send(ctx, partials, emit)
}

func (f *countSentencesFn) Teardown() error { return f.Stage.close() }
