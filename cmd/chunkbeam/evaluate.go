package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/chunkbeam/chunkbeam/pipelines"
)

func (a *app) evaluate() *cobra.Command {
	var o pipelines.EvaluateOptions
	return a.job(&cobra.Command{
		Use:   "evaluate --gold PATH --predicted PATH",
		Short: "Score predicted brackets against gold ones",
		Long: `Evaluate scores chunks, trees, words and tags. Both corpora must spell the same
text in the same order; they may be in any format, and be segmented differently.

The reading flags describe the gold. The predicted corpus has its own, such as
--predicted-format and --predicted-columns.`,
		Example: `  chunkbeam evaluate --gold test.txt --predicted result
  chunkbeam evaluate --gold test.conll --predicted other-tool.conll --json
  chunkbeam evaluate --gold both.txt --columns 1,2,3 --predicted both.txt --predicted-columns 1,2,4`,
		Args: cobra.NoArgs,
	}, &o.Engine, func(f flags) {
		f.group("Main", func() {
			f.StringArrayVar(&o.Gold.Paths, "gold", nil, "`PATH` of the right answers; may be repeated")
			f.corpus(&o.Predicted, "predicted", "what is scored; may be repeated")
			f.output(&o.Output, "folder for evaluation.json and report.html (default none)")
			f.IntVar(&o.Layer, "layer", 0, "POS layer at which tags are scored too (default 2)")
			f.StringVar(&o.Evalb, "evalb", "", "EVALB parameter file (default Collins's settings)")
			f.StringVar(&o.Model, "model", "", "model whose training words count as seen (default the one that segmented the text)")
		})
		f.require("gold", "predicted")
		f.reading(&o.Gold)
	}, func(ctx context.Context, _ []string) (*pipelines.Summary, error) {
		o.Predicted.MaxRejects = o.Gold.MaxRejects
		return pipelines.Evaluate(ctx, o)
	})
}
