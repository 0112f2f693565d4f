package transforms

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/chunkbeam/chunkbeam/chunker"
	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/steps"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// BracketParams are the parameters of Bracket.
type BracketParams struct {
	// Model is the model's folder, which every worker must reach.
	Model   string
	Options chunker.Options
	// Raw says that each sentence's one word is running text, as Read gives it
	// under the format "raw".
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
	fn := &bracketFn{Steps: encoded(slices.Insert(list, 0, steps.Step(&steps.Check{}))), Raw: p.Raw}
	return beam.ParDo(s.Scope("Bracket"), fn, sentences), nil
}

func chunking(ctx context.Context, model string, o chunker.Options) (steps.List, error) {
	m, err := steps.Open(ctx, model, steps.Options(o))
	if err != nil {
		return nil, err
	}
	return m.Chunking(steps.Options(o))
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
	f.batch.Raw = f.Raw && len(in.Words) == 1
	out, err := f.chain.One(&f.batch, &in)
	if err != nil {
		return in, fmt.Errorf("%s, offset %d: %w", in.Source, in.Offset, err)
	}
	return corpus.Clone(out), nil
}
