package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/chunkbeam/chunkbeam/pipelines"
)

func (a *app) mapTags() *cobra.Command {
	var o pipelines.MapTagsOptions
	return a.job(&cobra.Command{
		Use:   "map-tags INPUT... --to PATH --out DIR",
		Short: "Learn a map from one tagset to another",
		Long: `Map-tags learns which tag of --to each tag of INPUT stands for, from the words
that the two corpora share. Edit the table if you like, and give it to bracket.`,
		Example: `  chunkbeam map-tags brown.zip --to train.conll --out map
  chunkbeam bracket brown.zip --model model --tag-map map/tag-map.tsv --out result`,
		Args: needs(anInput),
	}, &o.Engine, func(f flags) {
		f.group("Main", func() {
			f.corpus(&o.To, "to", "a corpus with the model's tags; may be repeated")
			f.output(&o.Output, "folder for tag-map.tsv, or - to print it")
		})
		f.require("to", "out")
		f.reading(&o.Input)
	}, func(ctx context.Context, args []string) (*pipelines.Summary, error) {
		o.Input.Paths, o.To.MaxRejects = args, o.Input.MaxRejects
		return pipelines.MapTags(ctx, o)
	})
}
