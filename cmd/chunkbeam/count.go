package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/chunkbeam/chunkbeam/pipelines"
)

func (a *app) count() *cobra.Command {
	var o pipelines.CountOptions
	return a.job(&cobra.Command{
		Use:   "count INPUT... --out DIR",
		Short: "Count the n-grams of tags and of chunks",
		Long: `Count writes the unigrams, bigrams and trigrams of tags to pos_ngrams/, and if
the input has chunks, theirs to chunk_ngrams/.`,
		Example: `  chunkbeam count brown.zip --out counts
  chunkbeam count 'trees/*.txt.gz' --layer 2 --chunks base --min-count 5 --out counts`,
		Args: needs(anInput),
	}, &o.Engine, func(f flags) {
		f.group("Main", func() {
			f.output(&o.Output, "output folder")
			f.IntVar(&o.Layer, "layer", 0, "cut tags to their first N characters (default whole tags)")
			f.Int64Var(&o.MinCount, "min-count", 1, "leave out rarer chunk n-grams")
			f.StringVar(&o.Model, "model", "", taggerHelp)
		})
		f.require("out")
		f.reading(&o.Input)
		f.settings(&o.Settings, forRawText)
	}, func(ctx context.Context, args []string) (*pipelines.Summary, error) {
		o.Input.Paths = args
		return pipelines.Count(ctx, o)
	})
}
