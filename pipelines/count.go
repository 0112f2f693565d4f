package pipelines

import (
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
	return drive(ctx, "count", o.Engine, o.Output, func(d *driver) (func() error, error) {
		if err := o.Output.needFolder(); err != nil {
			return nil, err
		}
		if err := d.planCounts(o.Layer, o.MinCount); err != nil {
			return nil, err
		}
		input, tagger, err := d.planTagged(o.Input, o.Model, o.Settings)
		return func() error {
			scan := stage.Scan{Source: input.withoutTrees(), Apply: tagger, Tallies: d.nGrams(o.Layer, o.MinCount)}
			_, _, err := d.mainScan("count", input, scan)
			return err
		}, err
	})
}

func (o Output) needFolder() error {
	if o.Dir == "" || o.Dir == standardStream {
		return usagef("this job writes several files, so --out must name a folder")
	}
	return nil
}

func (d *driver) planCounts(layer int, minCount int64) error {
	if layer < 0 || minCount < 0 {
		return usagef("--layer and --min-count cannot be negative")
	}
	d.option("layer", layer)
	if minCount > 1 {
		d.option("min-count", minCount)
	}
	return nil
}

func (d *driver) nGrams(layer int, minCount int64) []stage.Tally {
	return []stage.Tally{
		{Kind: stage.TagNGrams, Dir: d.dir.Path, Layer: layer},
		{Kind: stage.ChunkNGrams, Dir: d.dir.Path, Layer: layer, MinCount: minCount},
	}
}
