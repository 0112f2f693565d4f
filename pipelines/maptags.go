package pipelines

import (
	"context"

	"github.com/chunkbeam/chunkbeam/internal/model/tagmap"
	"github.com/chunkbeam/chunkbeam/internal/stage"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/internal/store/outdir"
)

// MapTagsOptions are the options of MapTags.
type MapTagsOptions struct {
	Engine
	// Input has the tags to map, and To those to map them to.
	Input, To Input
	Output    Output
}

// MapTags learns a map from one corpus's tags to another's, from the words that
// they share, and writes it as tag-map.tsv for Selection.TagMap.
func MapTags(ctx context.Context, o MapTagsOptions) (*Summary, error) {
	return drive(ctx, "map-tags", o.Engine, o.Output, func(d *driver) (func() error, error) {
		if o.Output.Dir == "" {
			return nil, errNoOut
		}
		from, err := d.plan("", o.Input, d.ShardSize)
		if err != nil {
			return nil, err
		}
		to, err := d.plan("to", o.To, d.ShardSize)
		return func() error { return d.mapTags(from, to) }, err
	})
}

func (d *driver) mapTags(from, to *planned) error {
	pairs := func(p *planned) (keycount.Source, error) {
		f, _, err := d.firstPass(p, stage.Scan{Tallies: []stage.Tally{{Kind: stage.WordTags}}})
		if err != nil {
			return nil, err
		}
		return keycount.Merged(d.ctx, f.totals[0].Runs), nil
	}
	target, err := pairs(to)
	if err != nil {
		return err
	}
	source, err := pairs(from)
	if err != nil {
		return err
	}
	learned, err := tagmap.Learn(source, target)
	if err != nil {
		return fault(err)
	}
	d.out.Parts = append(d.out.Parts, outdir.TagMap)
	if err := store.WriteFile(d.ctx, d.path(outdir.TagMap), []byte(learned.Format())); err != nil {
		return err
	}
	return d.print(outdir.TagMap)
}
