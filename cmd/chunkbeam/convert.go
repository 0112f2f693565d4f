package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/chunkbeam/chunkbeam/pipelines"
)

func (a *app) convert() *cobra.Command {
	var o pipelines.ConvertOptions
	return a.job(&cobra.Command{
		Use:   "convert INPUT... --out DIR",
		Short: "Write a corpus, or chunkbeam's own output, in another format",
		Long:  "Convert writes a corpus to sentences/ in another format. With --model it segments\nand tags raw text, and stops there.",
		Example: `  chunkbeam convert wsj/ --chunks flat --as conll --out - > wsj.conll
  chunkbeam convert result --as brackets --out - | head
  chunkbeam convert corpus/ --sample 5000 --as conllu --out - > sample.conllu
  chunkbeam convert news.txt --format raw --model model --as tagged --out tagged`,
		Args: needs(anInput),
	}, &o.Engine, func(f flags) {
		f.group("Main", func() {
			f.output(&o.Output, textOutHelp)
			f.notation(&o.Notation)
			f.IntVar(&o.Sample, "sample", 0, "write only `N` sentences, drawn evenly from the whole corpus")
			f.Int64Var(&o.Seed, "seed", 0, "seed of --sample")
			f.StringVar(&o.Model, "model", "", taggerHelp)
		})
		f.require("out")
		f.reading(&o.Input)
		f.settings(&o.Settings, forRawText)
	}, func(ctx context.Context, args []string) (*pipelines.Summary, error) {
		o.Input.Paths = args
		return pipelines.Convert(ctx, o)
	})
}
