package main

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"github.com/chunkbeam/chunkbeam/pipelines"
)

func (a *app) bracket() *cobra.Command {
	var o pipelines.BracketOptions
	return a.job(&cobra.Command{
		Use:   "bracket INPUT... [--out DIR]",
		Short: "Bracket a tagged corpus",
		Long: `Bracket applies a model to every sentence, and prints them or writes them to sentences/.
Without --model it picks the built-in one that fits the tags and the language.`,
		Example: `  chunkbeam bracket tagged.txt
  chunkbeam bracket tagged/ --model model --min-precision 0.99 --review 200 --out result
  chunkbeam bracket news.txt --format raw --model model --as conll --out -`,
		Args: needs(anInput),
	}, &o.Engine, func(f flags) {
		f.group("Main", func() {
			f.StringVarP(&o.Model, "model", "m", "", modelHelp)
			f.output(&o.Output, textOutHelp+" (default -)")
			f.notation(&o.Notation)
			f.corpus(&o.Gold, "gold", "corrected sentences of your text, to which --min-precision is refitted; may be repeated")
		})
		f.cmd.PreRun = func(*cobra.Command, []string) { o.Output.Dir = cmp.Or(o.Output.Dir, "-") }
		f.selection(&o.Selection)
		f.reading(&o.Input)
		f.settings(&o.Settings, atBracket)
	}, func(ctx context.Context, args []string) (*pipelines.Summary, error) {
		o.Input.Paths, o.Gold.MaxRejects = args, o.Input.MaxRejects
		return pipelines.Bracket(ctx, o)
	})
}
