package transforms

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/internal/steps"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/manifest"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Reading says how to read a corpus, as the flags of the same names do. Empty
// fields are detected for each file.
type Reading struct {
	Format, Encoding, Chunks, Columns, TagColumn string
	TextColumn, IDColumn                         string
}

func (r Reading) options() corpus.Options {
	return corpus.Options{
		Format: r.Format, Encoding: r.Encoding, Chunks: r.Chunks, Columns: r.Columns, TagColumn: r.TagColumn,
		TextColumn: r.TextColumn, IDColumn: r.IDColumn,
	}
}

// ShardParams are the parameters of Shards.
type ShardParams struct {
	// Paths holds files, folders, globs or URLs.
	Paths   []string
	Reading Reading
	// ShardSize is the input bytes per shard; 0 picks one from the input's size.
	ShardSize int64
}

// Shards returns a corpus as a PCollection<schemas.Shard>, spread over the
// workers. It lists the corpus as the pipeline is built, to report a wrong path
// early. The graph holds only the paths, so a worker lists it again, and fails
// if it has changed in between.
func Shards(ctx context.Context, s beam.Scope, p ShardParams) (beam.PCollection, error) {
	layout, err := corpus.Plan(ctx, p.Paths, p.Reading.options(), p.ShardSize)
	if err != nil {
		return beam.PCollection{}, err
	}
	here, err := os.Getwd()
	if err != nil {
		return beam.PCollection{}, err
	}
	return spread(s.Scope("Shards"), &planFn{Params: p, Folder: here, Digest: digestOf(layout)}), nil
}

// spread gives every worker some of the shards that list emits.
func spread(s beam.Scope, list any) beam.PCollection {
	return beam.Reshuffle(s, beam.ParDo(s, list, beam.Impulse(s)))
}

func digestOf(layout *corpus.Layout) string { return manifest.Recipe{Inputs: layout.Files}.ID() }

type planFn struct {
	Params ShardParams
	// Folder is the working folder of the program that built the pipeline.
	Folder, Digest string
}

func (f *planFn) ProcessElement(ctx context.Context, _ []byte, emit func(schemas.Shard)) error {
	paths, typed := slices.Clone(f.Params.Paths), map[string]string{}
	if here, _ := os.Getwd(); here != f.Folder {
		for i, path := range paths {
			if store.IsLocal(path) && !filepath.IsAbs(path) {
				paths[i] = filepath.Join(f.Folder, path)
				typed[paths[i]] = path
			}
		}
	}
	layout, err := corpus.Plan(ctx, paths, f.Params.Reading.options(), f.Params.ShardSize)
	if err != nil {
		return err
	}
	if digestOf(layout) != f.Digest {
		return fmt.Errorf("%s changed after the pipeline was built, or a worker sees other files there (build and run it again)",
			strings.Join(f.Params.Paths, ", "))
	}
	for _, shard := range layout.Shards {
		for i, piece := range shard.Pieces {
			if len(typed) > 0 && store.IsLocal(piece.Source) { // rows name a file as its user did
				relative, _ := filepath.Rel(f.Folder, piece.Source)
				shard.Pieces[i].Source = cmp.Or(typed[piece.Source], relative, piece.Source)
			}
		}
		emit(shard)
	}
	return nil
}

// Read turns a PCollection<schemas.Shard> into a PCollection<schemas.Sentence>,
// and a PCollection<schemas.Reject> of what could not be read. Give it the
// Reading that Shards had. Where Shards split a file, a reject's line counts
// from the start of its shard. Raw documents give sentences whose one word is
// their text, for Bracket.
func Read(s beam.Scope, shards beam.PCollection, r Reading) (sentences, rejects beam.PCollection, err error) {
	if err := holds(shards, shardType); err != nil {
		return sentences, rejects, err
	}
	sentences, rejects = beam.ParDo2(s.Scope("Read"), &readFn{r}, shards)
	return sentences, rejects, r.options().Validate()
}

type readFn struct{ Reading Reading }

func (f *readFn) ProcessElement(ctx context.Context, shard schemas.Shard, emit func(schemas.Sentence), reject func(schemas.Reject)) error {
	text, err := steps.NewText(nil, model.Use{}, steps.Options{})
	if err != nil {
		return err
	}
	text.AnyLanguage = true
	splitting, err := steps.Start(ctx, steps.List{&steps.Language{Text: text}, &steps.Split{Text: text}})
	if err != nil {
		return err
	}
	var batch steps.Batch
	_, err = corpus.Read(ctx, shard, f.Reading.options(), corpus.Visitor{
		Passage: func(p *corpus.Passage) error {
			batch.Reset()
			batch.AddPassage(p)
			err := splitting.Apply(&batch)
			for _, s := range batch.Sentences {
				if s.Text != "" {
					s.Words = []string{s.Text}
					emit(corpus.Clone(&s))
				}
			}
			return err
		},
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
