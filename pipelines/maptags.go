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
	return runJob(ctx, "map-tags", o.Engine, o.Output, o)
}

type mapTagsPlan struct{ from, to *input }

func (o MapTagsOptions) plan(p *planner) (_ plan, err error) {
	if o.Output.Dir == "" {
		return nil, errNoOut
	}
	var m mapTagsPlan
	m.from, err = p.corpus(mainInput, o.Input, o.ShardSize)
	if err == nil {
		m.to, err = p.corpus("to", o.To, o.ShardSize)
	}
	return m, err
}

func (m mapTagsPlan) run(w *workspace) (out outcome, err error) {
	pairs := map[*input]keycount.Source{}
	for _, in := range []*input{m.to, m.from} {
		table := &stage.WordTags{}
		counted, err := w.survey(in, table)
		if err != nil {
			return out, err
		}
		out.add(counted.outcome)
		pairs[in] = keycount.Merged(w.ctx, table.Runs())
	}
	learned, err := tagmap.Learn(pairs[m.from], pairs[m.to])
	if err != nil {
		return out, fault(err)
	}
	out.wrote(outdir.TagMap)
	if err := store.WriteFile(w.ctx, w.path(outdir.TagMap), []byte(learned.Format())); err != nil {
		return out, err
	}
	return out, w.print(outdir.TagMap)
}
