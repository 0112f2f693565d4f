package main

import (
	"github.com/spf13/cobra"

	"github.com/chunkbeam/chunkbeam/pipelines"
)

func (a *app) consistency() *cobra.Command {
	var o pipelines.ConsistencyOptions
	c := a.command(&cobra.Command{
		Use:   "consistency INPUT... --out DIR",
		Short: "Find strings that a corpus divides into words in more than one way",
		Long: `Consistency lists the strings that are one word in some places and two in
others, with their counts and places. It leaves out numerals and measures.
With --lexicon it also lists the words of yours that the corpus always splits.`,
		Example: `  chunkbeam consistency treebank.txt --out check
  chunkbeam consistency segmented.txt --format words --lexicon words.txt --out -`,
		Args: needs(anInput),
	})
	g := c.group(mainGroup)
	g.requiredOutput(&o.Output, "folder for consistency.tsv, or - to print it")
	g.StringVar(&o.Lexicon, "lexicon", "", "file of words, one to a line")
	g.IntVar(&o.Examples, "examples", 5, "most places to give for each form")
	c.reading(&o.Input)
	return job(c, &o, &o.Engine, pipelines.Consistency)
}
