package transforms

import (
	"context"
	"fmt"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/chunkbeam/chunkbeam/chunker"
	"github.com/chunkbeam/chunkbeam/internal/base/pool"
	"github.com/chunkbeam/chunkbeam/internal/model"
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
	var info store.Info
	if _, err = chunker.Load(ctx, p.Model, p.Options); err == nil {
		_, info, err = model.ReadHeader(ctx, p.Model)
	}
	if err != nil {
		return beam.PCollection{}, err
	}
	p.Model = info.Path
	return beam.ParDo(s.Scope("Bracket"), &bracketFn{Params: p, Version: info.Version}, sentences), nil
}

// chunkers holds one copy of each model for all the DoFns of a process.
var chunkers pool.Shared[chunker.Chunker]

type bracketFn struct {
	Params  BracketParams
	Version string

	chunker *chunker.Chunker
}

func (f *bracketFn) Setup(ctx context.Context) (err error) {
	f.chunker, err = chunkers.Get(fmt.Sprintf("%s %#v", f.Version, f.Params), func() (*chunker.Chunker, error) {
		if _, info, err := model.ReadHeader(ctx, f.Params.Model); err != nil {
			return nil, err
		} else if info.Version != f.Version {
			return nil, fmt.Errorf("the model %s has changed since the pipeline was built (build and run it again)", f.Params.Model)
		}
		return chunker.Load(ctx, f.Params.Model, f.Params.Options)
	})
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
