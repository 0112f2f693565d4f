// Package transforms holds Beam composites for your own pipelines: reading
// corpora, counting n-grams and bracketing. They work on bounded collections
// in the global window.
//
// An element costs Beam far more than a token costs these transforms, so count
// shards where you can, and sentences where you already have them.
//
// Importing the package lets every path be a gs:// or s3:// URL, or one of any
// file system that is registered with Beam.
package transforms

import (
	"context"
	"fmt"
	"reflect"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/schemas"
)

var (
	shardType    = reflect.TypeFor[schemas.Shard]()
	sentenceType = reflect.TypeFor[schemas.Sentence]()
)

func init() {
	for _, t := range []reflect.Type{shardType, sentenceType, reflect.TypeFor[schemas.Reject](), reflect.TypeFor[schemas.NGram](), reflect.TypeFor[schemas.ChunkNGram]()} {
		beam.RegisterType(t)
	}
	beam.RegisterDoFn(&readFn{})
	register.Emitter1[schemas.Sentence]()
	register.Emitter1[schemas.Reject]()
}

// Reading says how to read a corpus, as the flags of the same names do. Empty
// fields are detected for each file.
type Reading struct {
	Format, Encoding, Chunks, Columns, TagColumn string
}

func (r Reading) options() corpus.Options {
	return corpus.Options{Format: r.Format, Encoding: r.Encoding, Chunks: r.Chunks, Columns: r.Columns, TagColumn: r.TagColumn}
}

// ShardParams are the parameters of Shards.
type ShardParams struct {
	// Paths holds files, folders, globs or URLs.
	Paths   []string
	Reading Reading
	// ShardSize is the input bytes per shard; 0 picks one from the input's size.
	ShardSize int64
}

// Shards lists a corpus, as the pipeline is built, and returns it as a
// PCollection<schemas.Shard> spread over the workers.
func Shards(ctx context.Context, s beam.Scope, p ShardParams) (beam.PCollection, error) {
	if err := p.Reading.options().Validate(); err != nil {
		return beam.PCollection{}, err
	}
	layout, err := corpus.Plan(ctx, p.Paths, p.Reading.options(), p.ShardSize)
	if err != nil {
		return beam.PCollection{}, err
	}
	s = s.Scope("Shards")
	return beam.Reshuffle(s, beam.CreateList(s, layout.Shards)), nil
}

// Read turns a PCollection<schemas.Shard> into a PCollection<schemas.Sentence>,
// and a PCollection<schemas.Reject> of what could not be read. Give it the
// Reading that Shards had. Where Shards split a file, a reject's line counts
// from the start of its shard.
func Read(s beam.Scope, shards beam.PCollection, r Reading) (sentences, rejects beam.PCollection, err error) {
	if err := holds(shards, shardType); err != nil {
		return sentences, rejects, err
	}
	sentences, rejects = beam.ParDo2(s.Scope("Read"), &readFn{r}, shards)
	return sentences, rejects, r.options().Validate()
}

func holds(c beam.PCollection, want reflect.Type) error {
	if !c.IsValid() || c.Type().Type() != want {
		return fmt.Errorf("the input is %v, want a PCollection<%v>", c, want)
	}
	return nil
}

type readFn struct{ Reading Reading }

func (f *readFn) ProcessElement(ctx context.Context, shard schemas.Shard, emit func(schemas.Sentence), reject func(schemas.Reject)) error {
	_, err := corpus.Read(ctx, shard, f.Reading.options(), corpus.Visitor{
		Sentence: func(s *schemas.Sentence, _ int64) error {
			emit(corpus.Clone(s))
			return nil
		},
		Reject: func(r schemas.Reject) error {
			reject(r)
			return nil
		},
	})
	return err
}
