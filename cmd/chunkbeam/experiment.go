package main

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/chunkbeam/chunkbeam/pipelines"
)

func (a *app) experiment() *cobra.Command {
	var o pipelines.ExperimentOptions
	names := namesOf(a.catalog.Experiments)
	c := a.command(&cobra.Command{
		Use:   "experiment NAME INPUT... --out DIR",
		Short: "Make the papers' tables from your treebank",
		Long: "Experiment cross-validates on a treebank, and writes results/, tables.md and\nreport.html." +
			listChoices("Experiments", a.catalog.Experiments),
		Example: `  chunkbeam experiment btm treebank.txt --out btm
  chunkbeam experiment voting train.conll --test test.conll --out voting
  chunkbeam experiment compare treebank.txt --method crf,btm+ngram,phrase:crf+svm+tbl --out compare`,
		Args: needs("NAME ("+strings.Join(names, ", ")+")", anInput),
		ValidArgsFunction: func(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
			if len(args) == 0 {
				return names, cobra.ShellCompDirectiveNoFileComp
			}
			return nil, cobra.ShellCompDirectiveDefault
		},
	})
	g := c.group(mainGroup)
	c.firstArgument = &o.Name
	c.reading(&o.Input)
	g.requiredOutput(&o.Output, "output folder")
	g.IntVar(&o.Folds, "folds", 0, "number of folds (default 10; 5 for compare, 3 for voting)")
	g.corpus(&o.Test, "test", "one test set, in place of folds")
	g.Int64Var(&o.Seed, "seed", 0, "seed of the folds and of all other randomness")
	g.IntVar(&o.Layer, "layer", 0, "cut tags to their first N characters, where the experiment does not vary it")
	g.StringVar(&o.Method, "method", "", "systems for compare; + joins a cascade or vote (default crf,tbl,btm+ngram)")
	g.Float64Var(&o.MinPrecision, "min-precision", 0, "make each system of compare drop its doubtful chunks")
	o.Settings = c.methodSettings(anySetting)
	return job(c, &o, &o.Engine, pipelines.Experiment)
}
