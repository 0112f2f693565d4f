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
	"github.com/chunkbeam/chunkbeam/internal/stage"
	"github.com/chunkbeam/chunkbeam/internal/steps"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/outdir"
	"github.com/chunkbeam/chunkbeam/schemas"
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
	sentences, err := p.sink(ctx)
	if err := cmp.Or(holds(shards, shardType), err, p.Reading.options().Validate()); err != nil {
		return parts, rejects, err
	}
	src, list := stage.Source{Read: p.Reading.options(), Raw: p.Model != ""}, steps.List{&steps.NeedTags{}}
	if p.Model != "" {
		src.Read.SkipTrees = true
		list, err = chunking(ctx, p.Model, p.Options)
		if err != nil {
			return parts, rejects, err
		}
	}
	scan := stage.NewScan(src, list...).Into(sentences, &stage.Totals{})
	parts, rejects = beam.ParDo2(s.Scope("Write"), &writeFn{Scan: scanner{Encoded: encoded(scan)}, Dir: sentences.Dir}, shards)
	return parts, rejects, nil
}

func (p WriteParams) sink(ctx context.Context) (_ *stage.Sentences, err error) {
	o := &stage.Sentences{As: cmp.Or(p.As, "parquet"), Scheme: p.Scheme}
	if _, err := corpus.NewWriter(io.Discard, o.As, o.Scheme); err != nil {
		return nil, err
	}
	if p.Dir == "" {
		return nil, errors.New("write: Dir is empty, want a folder or URL")
	}
	o.Dir, err = store.Abs(p.Dir)
	if err != nil {
		return nil, err
	}
	table := store.Join(o.Dir, outdir.Sentences)
	earlier, err := store.List(ctx, table)
	if len(earlier) > 0 {
		err = fmt.Errorf("%s holds parts already, which would mix with the new ones (remove them, or choose another folder)", table)
	}
	return o, err
}

type writeFn struct {
	Scan scanner
	Dir  string
}

func (f *writeFn) StartBundle(ctx context.Context, _ func(string), _ func(schemas.Reject)) error {
	return f.Scan.start(ctx)
}

func (f *writeFn) ProcessElement(ctx context.Context, shard schemas.Shard, _ func(string), _ func(schemas.Reject)) error {
	return f.Scan.add(ctx, shard)
}

func (f *writeFn) FinishBundle(ctx context.Context, part func(string), reject func(schemas.Reject)) error {
	return f.Scan.finish(ctx, func(units []*stage.UnitReceipt) error {
		for _, unit := range units {
			if name := unit.Sinks[0].Part; name != "" {
				part(store.Join(f.Dir, name))
			}
			if unit.Counts.Rejected == 0 {
				continue
			}
			if err := stage.EachUnitReject(ctx, f.Scan.dir, unit.Unit, func(r schemas.Reject) error { reject(r); return nil }); err != nil {
				return err
			}
		}
		return nil
	})
}

func (f *writeFn) Teardown() error { return f.Scan.removeDir() }
