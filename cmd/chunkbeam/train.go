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
  chunkbeam train treebank.txt --taught parsed.conllu --tagger-errors --out model
  chunkbeam train treebank.txt more-tagged/ --chunks base --raw-text crf --out model`,
		Args: func(cmd *cobra.Command, args []string) error {
			if len(o.Taught.Paths) > 0 {
				return nil
			}
			return needs(anInput)(cmd, args)
		},
	}, &o.Engine, func(f flags) {
		f.group("Main", func() {
			f.output(&o.Output, "folder of the model")
			f.corpus(&o.Gold, "gold", "corrected sentences of your own text, to calibrate on and not to learn from; may be repeated")
		})
		f.require("out")
		f.training(&o.Training)
		f.reading(&o.Input)
		f.settings(&o.Settings, anySetting)
	}, func(ctx context.Context, args []string) (*pipelines.Summary, error) {
		o.Input.Paths, o.Gold.MaxRejects = args, o.Input.MaxRejects
		return pipelines.Train(ctx, o)
	})
}
