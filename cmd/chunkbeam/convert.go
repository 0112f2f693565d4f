package main

import (
	"github.com/spf13/cobra"

	"github.com/chunkbeam/chunkbeam/pipelines"
)

func (a *app) convert() *cobra.Command {
	var o pipelines.ConvertOptions
	c := a.command(&cobra.Command{
		Use:   "convert INPUT... --out DIR",
		Short: "Write a corpus, or chunkbeam's own output, in another format",
		Long:  "Convert writes a corpus to sentences/ in another format. With --model it segments\nand tags raw text, and stops there.",
		Example: `  chunkbeam convert wsj/ --chunks flat --as conll --out - > wsj.conll
  chunkbeam convert result --as brackets --out - | head
  chunkbeam convert corpus/ --sample 5000 --as conllu --out - > sample.conllu
  chunkbeam convert news.txt --format raw --model model --as tagged --out tagged`,
		Args: needs(anInput),
	})
	g := c.group(mainGroup)
	g.requiredOutput(&o.Output, textOutHelp)
	g.notation(&o.Notation)
	g.IntVar(&o.Sample, "sample", 0, "write only `N` sentences, drawn evenly from the whole corpus")
	g.Int64Var(&o.Seed, "seed", 0, "seed of --sample")
	g.model(&o.Model, taggerHelp)
	c.readingText(&o.Input)
	o.Settings = c.methodSettings(forRawText)
	return job(c, &o, &o.Engine, pipelines.Convert)
}
