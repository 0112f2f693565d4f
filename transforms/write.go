package transforms

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/chunkbeam/chunkbeam/chunker"
	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/internal/stage"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/outdir"
)

// WriteParams are the parameters of Write.
type WriteParams struct {
	// Reading is the one that Shards had.
	Reading Reading
	// Dir gets the parts, in sentences/. Every worker must reach it.
	Dir string
	// As is parquet (the default) or a text format, and Scheme is CoNLL's labelling.
	As, Scheme string
	// Model, if set, brackets each sentence under Options.
	Model   string
	Options chunker.Options
}

// Write streams each shard of a PCollection<schemas.Shard> through the model
// into a part of its own, as the command bracket does. A part appears whole,
// under a name that depends only on its shard, so a retry doubles no row. So
// the shards must all come from one call of Shards. Write returns the parts'
// paths as a PCollection<string>, and a PCollection<schemas.Reject>.
func Write(ctx context.Context, s beam.Scope, shards beam.PCollection, p WriteParams) (parts, rejects beam.PCollection, err error) {
	scan := stage.Scan{}
	if scan.Output, err = p.output(ctx); err == nil && p.Model != "" {
		scan.Apply, err = p.apply(ctx)
	}
	work, readErr := private(p.Reading, scan)
	if err := cmp.Or(holds(shards, shardType), err, readErr); err != nil {
		return parts, rejects, err
	}
	_, parts, rejects = Process(s.Scope("Write"), shards, work)
	return parts, rejects, nil
}

func (p WriteParams) output(ctx context.Context) (_ *stage.Output, err error) {
	o := &stage.Output{As: cmp.Or(p.As, "parquet"), Scheme: p.Scheme}
	if _, err := corpus.NewWriter(io.Discard, o.As, o.Scheme); err != nil {
		return nil, err
	}
	if p.Dir == "" {
		return nil, errors.New("write: Dir is empty, want a folder or URL")
	}
	if o.Dir, err = store.Abs(p.Dir); err != nil {
		return nil, err
	}
	table := store.Join(o.Dir, outdir.Sentences)
	earlier, err := store.List(ctx, table)
	if len(earlier) > 0 {
		err = fmt.Errorf("%s holds parts already, which would mix with the new ones (remove them, or choose another folder)", table)
	}
	return o, err
}

func (p WriteParams) apply(ctx context.Context) (*stage.Apply, error) {
	use, _, err := model.ReadUse(ctx, p.Options.Settings, p.Options.TagMap)
	if err != nil {
		return nil, err
	}
	stored, info, err := model.Read(ctx, p.Model)
	if err != nil {
		return nil, err
	}
	if _, err := stored.CheckUse(use); err != nil {
		return nil, err
	}
	use.Version = info.Version
	apply := &stage.Apply{Model: info.Path, Use: use, Confidence: true, Whole: p.Options.WholeSentences}
	apply.Cutoff, err = stored.Cutoff(p.Options.MinPrecision, apply.Whole)
	return apply, err
}
