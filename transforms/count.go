package transforms

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/learn/ngramcount"
	"github.com/chunkbeam/chunkbeam/internal/stage"
	"github.com/chunkbeam/chunkbeam/internal/steps"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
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
// spill to their temporary folders, and each bundle sends one table to the
// shuffle. So memory follows the number of different n-grams, and not the corpus.
func CountTags(s beam.Scope, in beam.PCollection, p CountParams) (beam.PCollection, error) {
	tags, _, err := count(s.Scope("CountTags"), in, false, p)
	return tags, err
}

// CountChunks is CountTags for chunks, and gives a PCollection<schemas.ChunkNGram>.
func CountChunks(s beam.Scope, in beam.PCollection, p CountParams) (beam.PCollection, error) {
	_, chunks, err := count(s.Scope("CountChunks"), in, true, p)
	return chunks, err
}

func count(s beam.Scope, in beam.PCollection, ofChunks bool, p CountParams) (tags, chunks beam.PCollection, err error) {
	if p.Layer < 0 || p.Partitions < 0 {
		return tags, chunks, fmt.Errorf("count: layer is %d and partitions %d, want 0 or more", p.Layer, p.Partitions)
	}
	scan := stage.NewScan(stage.Source{Read: p.Reading.options()})
	scan.Read.SkipTrees, scan.Partitions = true, cmp.Or(p.Partitions, 16)
	grams := &stage.NGrams{Chunks: ofChunks, Layer: p.Layer}
	var counting any
	if holds(in, shardType) == nil {
		counting = &countShardsFn{scanner{Encoded: encoded(scan.Then(&steps.NeedTags{}).Into(&stage.Totals{}, grams))}}
	} else if err := holds(in, sentenceType); err == nil {
		counting = &countSentencesFn{Scan: scanner{Encoded: encoded(scan.Into(grams))}, Chunks: ofChunks}
	} else {
		return tags, chunks, fmt.Errorf("%w, or of %v", err, shardType)
	}
	tags, chunks = beam.ParDo2(s, &sumFn{ofChunks, p.MinCount}, beam.GroupByKey(s, beam.ParDo(s, counting, in)))
	return tags, chunks, scan.Read.Validate()
}

type countShardsFn struct{ Scan scanner }

func (f *countShardsFn) StartBundle(ctx context.Context, _ emitPartial) error {
	return f.Scan.start(ctx)
}

func (f *countShardsFn) ProcessElement(ctx context.Context, shard schemas.Shard, _ emitPartial) error {
	return f.Scan.add(ctx, shard)
}

func (f *countShardsFn) FinishBundle(ctx context.Context, emit emitPartial) error {
	return f.Scan.emitTables(ctx, emit)
}

func (f *countShardsFn) Teardown() error { return f.Scan.removeDir() }

type countSentencesFn struct {
	Scan   scanner
	Chunks bool

	flow *stage.Flow
}

func (f *countSentencesFn) StartBundle(ctx context.Context, _ emitPartial) error {
	err := f.Scan.start(ctx)
	if err == nil {
		f.flow, err = f.Scan.worker.Flow(ctx, f.Scan.dir)
	}
	return err
}

func (f *countSentencesFn) ProcessElement(s schemas.Sentence, _ emitPartial) error {
	outside := func(c schemas.Chunk) bool { return c.Start < 0 || c.End <= c.Start || c.End > len(s.Tags) }
	if len(s.Tags) > corpus.MaxTokens || f.Chunks && slices.ContainsFunc(s.Chunks, outside) {
		return fmt.Errorf("%s, offset %d: the sentence has more than %d tags, or a chunk outside them", s.Source, s.Offset, corpus.MaxTokens)
	}
	return f.flow.Add(&s)
}

func (f *countSentencesFn) FinishBundle(ctx context.Context, emit emitPartial) error {
	done, err := f.flow.Commit()
	if err != nil {
		return err
	}
	f.Scan.done = append(f.Scan.done, done)
	return f.Scan.emitTables(ctx, emit)
}

func (f *countSentencesFn) Teardown() error { return f.Scan.removeDir() }

// emitTables emits the bundle's counts, a packed table for each partition.
func (s *scanner) emitTables(ctx context.Context, emit emitPartial) error {
	return s.finish(ctx, func(units []*stage.UnitReceipt) error {
		for key, runs := range stage.JoinPartials(units) {
			sum, err := keycount.Merge(ctx, runs, store.Join(s.dir, fmt.Sprint("sum-", key)))
			if err != nil {
				return err
			}
			table, err := keycount.Pack(sum)
			if err != nil {
				return err
			}
			emit(key, table)
		}
		return nil
	})
}

// sumFn sums the packed tables of one partition, on its worker's disk.
type sumFn struct {
	Chunks   bool
	MinCount int64
}

func (f *sumFn) ProcessElement(ctx context.Context, _ int, tables func(*[]byte) bool, tags emitTags, chunks emitChunks) (err error) {
	dir, err := os.MkdirTemp("", "chunkbeam-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	var runs stage.Runs
	for table := []byte(nil); tables(&table); {
		run, err := keycount.SavePacked(ctx, store.Join(dir, fmt.Sprint(len(runs))), table)
		if err != nil {
			return err
		}
		runs = append(runs, run)
	}
	sum, err := keycount.Merge(ctx, runs, store.Join(dir, "sum"))
	if err != nil {
		return err
	}
	return sum.Each(func(gram []byte, n int64) error {
		switch {
		case n < f.MinCount:
		case f.Chunks:
			chunks(ngramcount.ChunkRow(gram, n))
		default:
			tags(ngramcount.TagRow(gram, n))
		}
		return nil
	})
}
