package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/chunkbeam/chunkbeam/pipelines"
)

func (a *app) run() *cobra.Command {
	var o pipelines.RunOptions
	return a.job(&cobra.Command{
		Use:   "run INPUT... --out DIR",
		Short: "Bracket a corpus, list its phrases and write a report",
		Long: `Run brackets INPUT, lists its phrases and n-grams, and writes report.html. It uses
the built-in model that fits, or trains on --treebank or on an INPUT with chunks.`,
		Example: `  chunkbeam run tagged/ --out result
  chunkbeam run tagged/ --treebank train.txt --gold test.txt --out result
  chunkbeam run news.txt --format raw --treebank train.txt --min-precision 0.95 --out result`,
		Args: needs(anInput),
	}, &o.Engine, func(f flags) {
		f.group("Main", func() {
			f.output(&o.Output, "output folder")
			f.StringVarP(&o.Model, "model", "m", "", modelHelp)
			f.corpus(&o.Treebank, "treebank", "trees or chunks to train on; may be repeated")
			f.corpus(&o.Gold, "gold", "trees or chunks to score the model on, and to refit --min-precision to; may be repeated")
			f.notation(&o.Notation)
			f.Int64Var(&o.MinCount, "min-count", 1, "leave out rarer chunk n-grams")
		})
		f.require("out")
		f.reading(&o.Input)
		f.training(&o.Training)
		f.selection(&o.Selection)
		f.settings(&o.Settings, anySetting)
	}, func(ctx context.Context, args []string) (*pipelines.Summary, error) {
		o.Input.Paths, o.Treebank.MaxRejects, o.Gold.MaxRejects = args, o.Input.MaxRejects, o.Input.MaxRejects
		return pipelines.Run(ctx, o)
	})
}
