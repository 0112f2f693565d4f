package transforms

import (
	"bytes"
	"context"
	"encoding/gob"
	"fmt"
	"slices"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/learn/ngramcount"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/schemas"
)

func init() {
	beam.RegisterDoFn(&countShardFn{})
	beam.RegisterDoFn(&countSentenceFn{})
	beam.RegisterDoFn(&sumTagsFn{})
	beam.RegisterDoFn(&sumChunksFn{})
	register.Emitter2[int, []byte]()
	register.Emitter1[schemas.NGram]()
	register.Emitter1[schemas.ChunkNGram]()
	register.Iter1[[]byte]()
}

var rejectCounter = beam.NewCounter("chunkbeam", "rejects")

// CountParams are the parameters of CountTags and CountChunks.
type CountParams struct {
	// Reading is the one that Shards had, if the input is shards. Sentences that
	// cannot be read then go to the Beam counter chunkbeam.rejects; Read gives them in full.
	Reading Reading
	// Layer cuts tags to a POS layer; 0 keeps them whole.
	Layer int
	// MinCount leaves rarer n-grams out.
	MinCount int64
	// Partitions is how many ways the keys are split; 0 is 16. The n-grams of a
	// partition must fit in a worker's memory.
	Partitions int
}

// CountTags turns a PCollection of schemas.Shard or schemas.Sentence into a
// PCollection<schemas.NGram> of the tag unigrams, bigrams and trigrams.
func CountTags(s beam.Scope, in beam.PCollection, p CountParams) (beam.PCollection, error) {
	return count(s.Scope("CountTags"), in, counting{Params: p}, &sumTagsFn{p.MinCount})
}

// CountChunks is CountTags for chunks, and gives a PCollection<schemas.ChunkNGram>.
func CountChunks(s beam.Scope, in beam.PCollection, p CountParams) (beam.PCollection, error) {
	return count(s.Scope("CountChunks"), in, counting{Params: p, Chunks: true}, &sumChunksFn{p.MinCount})
}

func count(s beam.Scope, in beam.PCollection, c counting, sum any) (beam.PCollection, error) {
	if p := c.Params; p.Layer < 0 || p.Partitions < 0 {
		return beam.PCollection{}, fmt.Errorf("count: layer is %d and partitions %d, want 0 or more", p.Layer, p.Partitions)
	} else if p.Partitions == 0 {
		c.Params.Partitions = 16
	}
	var fn any = &countShardFn{c}
	if holds(in, shardType) != nil {
		if err := holds(in, sentenceType); err != nil {
			return beam.PCollection{}, fmt.Errorf("%w, or of %v", err, shardType)
		}
		fn = &countSentenceFn{Counting: c}
	}
	return beam.ParDo(s, sum, beam.GroupByKey(s, beam.ParDo(s, fn, in))), c.Params.Reading.options().Validate()
}

// counting says what the DoFns count.
type counting struct {
	Params CountParams
	Chunks bool
}

// maxPartial bounds the keys of a partial table, and so the size of an element.
const maxPartial = 1 << 14

// partials is a keycount.Sink that emits a partial table whenever one is full.
type partials struct {
	keycount.Counter
	tables []keycount.Map
	emit   func(int, []byte)
	err    error
}

func (c counting) start(emit func(int, []byte)) *partials {
	p := &partials{tables: make([]keycount.Map, c.Params.Partitions), emit: emit}
	if p.Counter = ngramcount.Tags(c.Params.Layer)(p); c.Chunks {
		p.Counter = ngramcount.Chunks(c.Params.Layer)(p)
	}
	return p
}

func (p *partials) Add(key []byte, n int64) {
	i := keycount.Partition(key, len(p.tables))
	if p.tables[i] == nil {
		p.tables[i] = keycount.Map{}
	}
	if p.tables[i].Add(key, n); len(p.tables[i]) >= maxPartial {
		p.send(i)
	}
}

func (p *partials) send(partition int) {
	var buf bytes.Buffer
	if len(p.tables[partition]) > 0 && p.err == nil {
		p.err = gob.NewEncoder(&buf).Encode(p.tables[partition])
		p.emit(partition, buf.Bytes())
	}
	p.tables[partition] = nil
}

func (p *partials) finish() error {
	p.Flush()
	for i := range p.tables {
		p.send(i)
	}
	return p.err
}

type countShardFn struct{ Counting counting }

func (f *countShardFn) ProcessElement(ctx context.Context, shard schemas.Shard, emit func(int, []byte)) error {
	p, options := f.Counting.start(emit), f.Counting.Params.Reading.options()
	options.SkipTrees = true
	_, err := corpus.Read(ctx, shard, options, corpus.Visitor{
		Sentence: func(s *schemas.Sentence, _ int64) error {
			p.Count(s)
			return p.err
		},
		Reject: func(schemas.Reject) error {
			rejectCounter.Inc(ctx, 1)
			return nil
		},
	})
	if err != nil {
		return err
	}
	return p.finish()
}

type countSentenceFn struct {
	Counting counting

	bundle *partials
}

func (f *countSentenceFn) StartBundle(emit func(int, []byte)) { f.bundle = f.Counting.start(emit) }

func (f *countSentenceFn) ProcessElement(s schemas.Sentence, emit func(int, []byte)) error {
	outside := func(c schemas.Chunk) bool { return c.Start < 0 || c.End <= c.Start || c.End > len(s.Tags) }
	if len(s.Tags) > corpus.MaxTokens || f.Counting.Chunks && slices.ContainsFunc(s.Chunks, outside) {
		return fmt.Errorf("%s, offset %d: the sentence has more than %d tags, or a chunk outside them", s.Source, s.Offset, corpus.MaxTokens)
	}
	f.bundle.emit = emit
	f.bundle.Count(&s)
	return f.bundle.err
}

func (f *countSentenceFn) FinishBundle(emit func(int, []byte)) error {
	f.bundle.emit = emit
	return f.bundle.finish()
}

type sumTagsFn struct{ MinCount int64 }

func (f *sumTagsFn) ProcessElement(_ int, tables func(*[]byte) bool, emit func(schemas.NGram)) error {
	return sum(tables, f.MinCount, ngramcount.TagRow, emit)
}

type sumChunksFn struct{ MinCount int64 }

func (f *sumChunksFn) ProcessElement(_ int, tables func(*[]byte) bool, emit func(schemas.ChunkNGram)) error {
	return sum(tables, f.MinCount, ngramcount.ChunkRow, emit)
}

func sum[Row any](tables func(*[]byte) bool, minCount int64, row func([]byte, int64) Row, emit func(Row)) error {
	total := keycount.Map{}
	for encoded := []byte(nil); tables(&encoded); {
		var partial keycount.Map
		if err := gob.NewDecoder(bytes.NewReader(encoded)).Decode(&partial); err != nil {
			return err
		}
		for key, n := range partial {
			total[key] += n
		}
	}
	return total.Each(func(key []byte, n int64) error {
		if n >= minCount {
			emit(row(key, n))
		}
		return nil
	})
}
