package main

import (
	"github.com/spf13/cobra"

	"github.com/chunkbeam/chunkbeam/pipelines"
)

func (a *app) count() *cobra.Command {
	var o pipelines.CountOptions
	c := a.command(&cobra.Command{
		Use:   "count INPUT... --out DIR",
		Short: "Count the n-grams of tags and of chunks",
		Long: `Count writes the unigrams, bigrams and trigrams of tags to pos_ngrams/, and if
the input has chunks, theirs to chunk_ngrams/.`,
		Example: `  chunkbeam count brown.zip --out counts
  chunkbeam count 'trees/*.txt.gz' --layer 2 --chunks base --min-count 5 --out counts`,
		Args: needs(anInput),
	})
	g := c.group(mainGroup)
	g.requiredOutput(&o.Output, "output folder")
	g.IntVar(&o.Layer, "layer", 0, "cut tags to their first N characters (default whole tags)")
	g.Int64Var(&o.MinCount, "min-count", 1, "leave out rarer chunk n-grams")
	g.model(&o.Model, taggerHelp)
	c.readingText(&o.Input)
	c.grouping(&o.Grouping)
	o.Settings = c.methodSettings(forRawText)
	return job(c, &o, &o.Engine, pipelines.Count)
}
