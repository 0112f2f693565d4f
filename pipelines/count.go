package pipelines

import (
	"cmp"
	"context"

	"github.com/chunkbeam/chunkbeam/internal/stage"
)

// CountOptions are the options of Count.
type CountOptions struct {
	Engine
	Input  Input
	Output Output
	// Layer cuts tags to a POS layer; 0 keeps them whole.
	Layer int
	// MinCount leaves rarer chunk n-grams out.
	MinCount int64
	// Model segments and tags raw input first, under Settings.
	Model    string
	Settings map[string]string
}

// Count writes the tag unigrams, bigrams and trigrams of a corpus to
// pos_ngrams/ and, if it has chunks, theirs to chunk_ngrams/.
func Count(ctx context.Context, o CountOptions) (*Summary, error) {
	return runJob(ctx, "count", o.Engine, o.Output, o)
}

type countPlan struct {
	input  *input
	tagger *stage.Apply
	nGrams nGrams
}

func (o CountOptions) plan(p *planner) (_ plan, err error) {
	c := countPlan{nGrams: nGrams{o.Layer, o.MinCount}}
	if err := cmp.Or(o.Output.needFolder(), p.nGrams(c.nGrams)); err != nil {
		return nil, err
	}
	c.input, c.tagger, err = p.taggedCorpus(o.Input, o.Model, o.Settings)
	return c, err
}

func (c countPlan) run(w *workspace) (outcome, error) {
	scan := stage.Scan{Source: c.input.withoutTrees(), Apply: c.tagger, Tallies: c.nGrams.tallies(w.dir.Path)}
	counted, err := w.scanInput("count", c.input, scan)
	if err != nil {
		return outcome{}, err
	}
	return counted.outcome, nil
}

// nGrams says how n-grams are counted.
type nGrams struct {
	layer    int
	minCount int64
}

func (p *planner) nGrams(n nGrams) error {
	if n.layer < 0 || n.minCount < 0 {
		return usagef("--layer and --min-count cannot be negative")
	}
	p.option("layer", n.layer)
	if n.minCount > 1 {
		p.option("min-count", n.minCount)
	}
	return nil
}

func (n nGrams) tallies(dir string) []stage.Tally {
	return []stage.Tally{
		{Kind: stage.TagNGrams, Dir: dir, Layer: n.layer},
		{Kind: stage.ChunkNGrams, Dir: dir, Layer: n.layer, MinCount: n.minCount},
	}
}
