package main

import (
	"context"
	"strings"

	"github.com/spf13/cobra"

	"github.com/chunkbeam/chunkbeam/pipelines"
)

func (a *app) inspect() *cobra.Command {
	var o pipelines.InspectOptions
	var reading pipelines.Input
	c := a.command(&cobra.Command{
		Use:   "inspect FILE|MODEL|DIR [SENTENCE]",
		Short: "Show how a corpus would be read, or what a model or an output holds",
		Long: `Inspect shows how a corpus would be read: its format, encoding, columns, tagset,
language and first sentences, and the model that would be used. It reads only the start.

It also lists what a model learned, or what an output folder holds. Given a
sentence, it shows which pattern, template, rule or φ² curve decided it.`,
		Example: `  chunkbeam inspect corpus.csv
  chunkbeam inspect model --top 20
  chunkbeam inspect result
  chunkbeam inspect model --sentence 'the/DT dog/NN barks/VBZ ./.'`,
		Args: needs("FILE, MODEL or DIR"),
	})
	g := c.group(mainGroup)
	g.IntVar(&o.Top, "top", 10, "rows in each table")
	g.StringVar(&o.Sentence, "sentence", "", "a sentence to bracket and explain")
	g.StringVar(&o.TagMap, "tag-map", "", "table from the sentence's tags to the model's")
	c.group("Reading").format("", &reading)
	c.group("Reading").documents(&o.TextColumn, &o.IDColumn)
	o.Settings = c.methodSettings(atBracket)
	return c.plain(func(ctx context.Context, args []string) error {
		o.Path, o.Sentence = args[0], strings.TrimSpace(o.Sentence+" "+strings.Join(args[1:], " "))
		o.Format, o.Encoding, o.Chunks = reading.Format, reading.Encoding, reading.Chunks
		o.Columns, o.TagColumn = reading.Columns, reading.TagColumn
		text, err := pipelines.Inspect(ctx, o)
		if err != nil {
			return err
		}
		return a.print(text)
	})
}
