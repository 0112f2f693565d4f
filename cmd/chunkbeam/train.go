package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/chunkbeam/chunkbeam/pipelines"
)

func (a *app) train() *cobra.Command {
	var o pipelines.TrainOptions
	return a.job(&cobra.Command{
		Use:   "train INPUT... --out MODEL",
		Short: "Make a model from a treebank, or from tagged text alone",
		Long: "Train makes a model. Given trees or chunks, it also calibrates the model's\nconfidences on held-out folds." +
			listed("Methods", a.catalog.Methods) + listed("Presets", a.catalog.Presets),
		Example: `  chunkbeam train treebank.txt --out model
  chunkbeam train treebank.txt --method btm,ngram --layer 2 --out model
  chunkbeam train train.conll --method crf,svm,tbl --vote phrase --out model
  chunkbeam train treebank.txt more-tagged/ --chunks base --raw-text crf --out model`,
		Args: needs(anInput),
	}, &o.Engine, func(f flags) {
		f.group("Main", func() { f.output(&o.Output, "folder of the model") })
		f.require("out")
		f.training(&o.Training)
		f.reading(&o.Input)
		f.settings(&o.Settings, anySetting)
	}, func(ctx context.Context, args []string) (*pipelines.Summary, error) {
		o.Input.Paths = args
		return pipelines.Train(ctx, o)
	})
}
