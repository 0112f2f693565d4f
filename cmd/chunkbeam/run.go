package main

import (
	"github.com/spf13/cobra"

	"github.com/chunkbeam/chunkbeam/pipelines"
)

func (a *app) run() *cobra.Command {
	var o pipelines.RunOptions
	c := a.command(&cobra.Command{
		Use:   "run INPUT... --out DIR",
		Short: "Bracket a corpus, list its phrases and write a report",
		Long: `Run brackets INPUT, lists its phrases and n-grams, and writes report.html. It uses
the built-in model that fits, or trains on --treebank or on an INPUT with chunks.`,
		Example: `  chunkbeam run tagged/ --out result
  chunkbeam run tagged/ --treebank train.txt --gold test.txt --out result
  chunkbeam run news.txt --format raw --treebank train.txt --min-precision 0.95 --out result`,
		Args: needs(anInput),
	})
	g := c.group(mainGroup)
	g.requiredOutput(&o.Output, "output folder")
	g.model(&o.Model, modelHelp)
	g.notation(&o.Notation)
	g.Int64Var(&o.MinCount, "min-count", 1, "leave out rarer chunk n-grams")
	c.readingText(&o.Input)
	g.corpus(&o.Treebank, "treebank", "trees or chunks to train on")
	g.corpus(&o.Gold, "gold", "trees or chunks to score the model on, and to refit --min-precision to")
	c.training(&o.Training)
	c.selection(&o.Selection)
	return job(c, &o, &o.Engine, pipelines.Run)
}
