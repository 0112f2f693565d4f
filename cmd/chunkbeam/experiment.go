package main

import (
	"context"
	"strings"

	"github.com/spf13/cobra"

	"github.com/chunkbeam/chunkbeam/pipelines"
)

func (a *app) experiment() *cobra.Command {
	var o pipelines.ExperimentOptions
	names := namesOf(a.catalog.Experiments)
	return a.job(&cobra.Command{
		Use:   "experiment NAME INPUT... --out DIR",
		Short: "Make the papers' tables from your treebank",
		Long: "Experiment cross-validates on a treebank, and writes results/, tables.md and\nreport.html." +
			listed("Experiments", a.catalog.Experiments),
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
	}, &o.Engine, func(f flags) {
		f.group("Main", func() {
			f.output(&o.Output, "output folder")
			f.IntVar(&o.Folds, "folds", 0, "number of folds (default 10; 5 for compare, 3 for voting)")
			f.corpus(&o.Test, "test", "one test set, in place of folds; may be repeated")
			f.Int64Var(&o.Seed, "seed", 0, "seed of the folds and of all other randomness")
			f.IntVar(&o.Layer, "layer", 0, "cut tags to their first N characters, where the experiment does not vary it")
			f.StringVar(&o.Method, "method", "", "systems for compare; + joins a cascade or vote (default crf,tbl,btm+ngram)")
			f.Float64Var(&o.MinPrecision, "min-precision", 0, "make each system of compare drop its doubtful chunks")
		})
		f.require("out")
		f.reading(&o.Input)
		f.settings(&o.Settings, anySetting)
	}, func(ctx context.Context, args []string) (*pipelines.Summary, error) {
		o.Name, o.Input.Paths, o.Test.MaxRejects = args[0], args[1:], o.Input.MaxRejects
		return pipelines.Experiment(ctx, o)
	})
}
