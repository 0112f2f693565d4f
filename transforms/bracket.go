package transforms

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/chunkbeam/chunkbeam/chunker"
	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/steps"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// BracketParams are the parameters of Bracket.
type BracketParams struct {
	// Model is the model's folder, which every worker must reach, or builtin:NAME. If it
	// is empty, untagged text gets the built-in model of its language.
	Model   string
	Options chunker.Options
	// Raw says that each sentence's one word is running text, as Read gives it for raw documents.
	Raw bool
}

// Bracket turns a PCollection<schemas.Sentence> into one with the model's
// chunks. It opens the model once as the pipeline is built, to report a faulty
// one early. The model must fit in each worker's memory.
func Bracket(ctx context.Context, s beam.Scope, sentences beam.PCollection, p BracketParams) (beam.PCollection, error) {
	if err := holds(sentences, sentenceType); err != nil {
		return beam.PCollection{}, err
	}
	list, err := chunking(ctx, p.Model, p.Options)
	if err != nil {
		return beam.PCollection{}, err
	}
	fn := &bracketFn{Steps: encoded(list), Raw: p.Raw}
	return beam.ParDo(s.Scope("Bracket"), fn, sentences), nil
}

// chunking returns the steps for any sentences, or only for tagged ones if the model cannot follow a tagger.
func chunking(ctx context.Context, model string, o chunker.Options) (steps.List, error) {
	library, err := steps.NewLibrary(ctx, model, steps.Options(o))
	if err != nil {
		return nil, err
	}
	list, err := library.Untagged()
	if err != nil && o.Language+o.LineEnds == "" {
		return append(steps.List{&steps.NeedTags{}}, library.Tagged...), nil
	}
	return append(list, &steps.DropMarkers{}), err
}

type bracketFn struct {
	Steps string
	Raw   bool

	chain steps.Chain
	batch steps.Batch
}

func (f *bracketFn) Setup(ctx context.Context) error {
	var list steps.List
	err := json.Unmarshal([]byte(f.Steps), &list)
	if err == nil {
		f.chain, err = steps.Start(ctx, list)
	}
	return err
}

func (f *bracketFn) ProcessElement(in schemas.Sentence) (schemas.Sentence, error) {
	f.batch.Reset()
	if f.Raw && len(in.Words) == 1 && len(in.Tags) == 0 {
		f.batch.AddText(&in, in.Words[0])
	} else {
		f.batch.Add(&in)
	}
	if err := f.chain.Apply(&f.batch); err != nil {
		return in, fmt.Errorf("%s, offset %d: %w", in.Source, in.Offset, err)
	}
	if len(f.batch.Sentences) == 0 { // it had no words
		return schemas.Sentence{Source: in.Source, Offset: in.Offset, ID: in.ID, Document: in.Document}, nil
	}
	return corpus.Clone(&f.batch.Sentences[0]), nil
}
