package transforms

import (
	"context"
	"fmt"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/chunkbeam/chunkbeam/chunker"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// BracketParams are the parameters of Bracket.
type BracketParams struct {
	// Model is the model's folder, which every worker must reach. So must any
	// file that Options names, by a path that is absolute or a URL.
	Model   string
	Options chunker.Options
	// Raw says that each sentence's one word is running text, as Read gives it
	// under the format "raw".
	Raw bool
}

// Bracket turns a PCollection<schemas.Sentence> into one with the model's
// chunks. It opens the model once as the pipeline is built, to report a faulty
// one early. The model must fit in each worker's memory.
func Bracket(ctx context.Context, s beam.Scope, sentences beam.PCollection, p BracketParams) (_ beam.PCollection, err error) {
	if err := holds(sentences, sentenceType); err != nil {
		return beam.PCollection{}, err
	}
	if _, err = chunker.Load(ctx, p.Model, p.Options); err == nil {
		p.Model, err = store.Abs(p.Model)
	}
	if err != nil {
		return beam.PCollection{}, err
	}
	return beam.ParDo(s.Scope("Bracket"), &bracketFn{Params: p}, sentences), nil
}

type bracketFn struct {
	Params BracketParams

	chunker *chunker.Chunker
}

func (f *bracketFn) Setup(ctx context.Context) (err error) {
	f.chunker, err = chunker.Load(ctx, f.Params.Model, f.Params.Options)
	return err
}

func (f *bracketFn) ProcessElement(in schemas.Sentence) (out schemas.Sentence, err error) {
	if f.Params.Raw && len(in.Words) == 1 && len(in.Tags) == 0 {
		out, err = f.chunker.BracketText(in.Words[0])
	} else {
		out, err = f.chunker.Bracket(in.Words, in.Tags)
	}
	if err != nil {
		return out, fmt.Errorf("%s, offset %d: %w", in.Source, in.Offset, err)
	}
	out.Source, out.Offset, out.ID = in.Source, in.Offset, in.ID
	return out, nil
}
