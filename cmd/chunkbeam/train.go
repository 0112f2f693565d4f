package main

import (
	"github.com/spf13/cobra"

	"github.com/chunkbeam/chunkbeam/pipelines"
)

func (a *app) train() *cobra.Command {
	var o pipelines.TrainOptions
	c := a.command(&cobra.Command{
		Use:   "train INPUT... --out MODEL",
		Short: "Make a model from a treebank, or from tagged text alone",
		Long: "Train makes a model. Given trees or chunks, it also calibrates the model's\nconfidences on held-out folds." +
			listChoices("Methods", a.catalog.Methods) + listChoices("Presets", a.catalog.Presets),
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
	})
	g := c.group(mainGroup)
	g.requiredOutput(&o.Output, "folder of the model")
	c.training(&o.Training)
	c.reading(&o.Input)
	g.corpus(&o.Gold, "gold", "corrected sentences of your own text, to calibrate on and not to learn from")
	return job(c, &o, &o.Engine, pipelines.Train)
}
