package main

import (
	"cmp"

	"github.com/spf13/cobra"

	"github.com/chunkbeam/chunkbeam/pipelines"
)

func (a *app) bracket() *cobra.Command {
	var o pipelines.BracketOptions
	c := a.command(&cobra.Command{
		Use:   "bracket INPUT... [--out DIR]",
		Short: "Bracket a tagged corpus",
		Long: `Bracket applies a model to every sentence, and prints them or writes them to sentences/.
Without --model it picks the built-in one that fits the tags and the language.`,
		Example: `  chunkbeam bracket tagged.txt
  chunkbeam bracket tagged/ --model model --min-precision 0.99 --review 200 --out result
  chunkbeam bracket news.txt --format raw --model model --as conll --out -`,
		Args: needs(anInput),
	})
	g := c.group(mainGroup)
	g.model(&o.Model, modelHelp)
	g.output(&o.Output, textOutHelp+" (default -)")
	g.notation(&o.Notation)
	c.selection(&o.Selection)
	c.readingText(&o.Input)
	g.corpus(&o.Gold, "gold", "corrected sentences of your text, to which --min-precision is refitted")
	o.Settings = c.methodSettings(atBracket)
	c.PersistentPreRun = func(*cobra.Command, []string) { o.Output.Dir = cmp.Or(o.Output.Dir, "-") }
	return job(c, &o, &o.Engine, pipelines.Bracket)
}
