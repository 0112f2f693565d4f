package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/chunkbeam/chunkbeam/pipelines"
)

func (a *app) consistency() *cobra.Command {
	var o pipelines.ConsistencyOptions
	return a.job(&cobra.Command{
		Use:   "consistency INPUT... --out DIR",
		Short: "Find strings that a corpus divides into words in more than one way",
		Long: `Consistency lists the strings that are one word in some places and two in
others, with their counts and places. It leaves out numerals and measures.
With --lexicon it also lists the words of yours that the corpus always splits.`,
		Example: `  chunkbeam consistency treebank.txt --out check
  chunkbeam consistency segmented.txt --format words --lexicon words.txt --out -`,
		Args: needs(anInput),
	}, &o.Engine, func(f flags) {
		f.group("Main", func() {
			f.output(&o.Output, "folder for consistency.tsv, or - to print it")
			f.StringVar(&o.Lexicon, "lexicon", "", "file of words, one to a line")
			f.IntVar(&o.Examples, "examples", 5, "most places to give for each form")
		})
		f.require("out")
		f.reading(&o.Input)
	}, func(ctx context.Context, args []string) (*pipelines.Summary, error) {
		o.Input.Paths = args
		return pipelines.Consistency(ctx, o)
	})
}
