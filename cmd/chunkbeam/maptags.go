package main

import (
	"github.com/spf13/cobra"

	"github.com/chunkbeam/chunkbeam/pipelines"
)

func (a *app) mapTags() *cobra.Command {
	var o pipelines.MapTagsOptions
	c := a.command(&cobra.Command{
		Use:   "map-tags INPUT... --to PATH --out DIR",
		Short: "Learn a map from one tagset to another",
		Long: `Map-tags learns which tag of --to each tag of INPUT stands for, from the words
that the two corpora share. Edit the table if you like, and give it to bracket.`,
		Example: `  chunkbeam map-tags brown.zip --to train.conll --out map
  chunkbeam bracket brown.zip --model model --tag-map map/tag-map.tsv --out result`,
		Args: needs(anInput),
	})
	g := c.group(mainGroup)
	c.reading(&o.Input)
	g.corpus(&o.To, "to", "a corpus with the model's tags")
	g.require("to")
	g.requiredOutput(&o.Output, "folder for tag-map.tsv, or - to print it")
	return job(c, &o, &o.Engine, pipelines.MapTags)
}
