package main

import (
	"github.com/spf13/cobra"

	"github.com/chunkbeam/chunkbeam/pipelines"
)

func (a *app) evaluate() *cobra.Command {
	var o pipelines.EvaluateOptions
	c := a.command(&cobra.Command{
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
	})
	g := c.group(mainGroup)
	c.reading(&o.Gold)
	g.StringArrayVar(&o.Gold.Paths, "gold", nil, "`PATH` of the right answers; may be repeated")
	g.corpus(&o.Predicted, "predicted", "what is scored")
	g.require("gold", "predicted")
	g.output(&o.Output, "folder for evaluation.json and report.html (default none)")
	g.IntVar(&o.Layer, "layer", 0, "POS layer at which tags are scored too (default 2)")
	g.StringVar(&o.Evalb, "evalb", "", "EVALB parameter file (default Collins's settings)")
	g.model(&o.Model, "model whose training words count as seen (default the one that segmented the text)")
	c.printResults = func(s *pipelines.Summary) error {
		if a.json {
			return a.print(string(s.Evaluation))
		}
		return a.printSummary(a.stdout, s)
	}
	return job(c, &o, &o.Engine, pipelines.Evaluate)
}
