package pipelines

import (
	"cmp"
	"context"

	"github.com/chunkbeam/chunkbeam/internal/stage"
)

// CountOptions are the options of Count.
type CountOptions struct {
	Engine
	Grouping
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
	*analysis
	nGrams nGrams
}

func (o CountOptions) plan(p *planner) (plan, error) {
	grams := nGrams{o.Layer, o.MinCount}
	if err := cmp.Or(o.Output.needFolder(), p.nGrams(grams)); err != nil {
		return nil, err
	}
	a, err := p.resolveTags(o.Input, o.Model, o.Settings, o.Grouping)
	return countPlan{a, grams}, err
}

func (c countPlan) run(w *workspace) (outcome, error) {
	tags, chunks := c.nGrams.sinks(w)
	scan := c.scan(w, c.input.withoutTrees(), false, false).Into(&stage.Totals{})
	for _, g := range []*stage.NGrams{tags, chunks} {
		if by := c.input.selection.by; by != "" {
			scan.Into(&stage.GroupedNGrams{Chunks: g.Chunks, Dir: g.Dir, By: by, Layer: g.Layer, MinCount: g.MinCount})
		} else {
			scan.Into(g)
		}
	}
	counted, err := c.analysis.run(w, "count", scan)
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
	if n.minCount == 1 {
		p.setDefault("min-count", "")
	}
	return nil
}

func (n nGrams) sinks(w *workspace) (tags, chunks *stage.NGrams) {
	return &stage.NGrams{Dir: w.dir.Path, Layer: n.layer}, &stage.NGrams{Chunks: true, Dir: w.dir.Path, Layer: n.layer, MinCount: n.minCount}
}
