package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/chunkbeam/chunkbeam/pipelines"
)

func (a *app) inspect() *cobra.Command {
	var o pipelines.InspectOptions
	cmd := &cobra.Command{
		Use:   "inspect MODEL|DIR [SENTENCE]",
		Short: "Show what is in a model or an output, or why a sentence gets its brackets",
		Long: `Inspect lists what a model learned, or what an output folder holds. Given a
sentence, it shows which pattern, template, rule or φ² curve decided it.`,
		Example: `  chunkbeam inspect model --top 20
  chunkbeam inspect result
  chunkbeam inspect model --sentence 'the/DT dog/NN barks/VBZ ./.'`,
		Args: needs("MODEL or DIR"),
		RunE: func(cmd *cobra.Command, args []string) error {
			a.started = true
			o.Path, o.Sentence = args[0], strings.TrimSpace(o.Sentence+" "+strings.Join(args[1:], " "))
			text, err := pipelines.Inspect(cmd.Context(), o)
			if err == nil {
				_, err = fmt.Fprint(a.stdout, text)
			}
			return err
		},
	}
	f := a.flagsOf(cmd)
	f.group("Main", func() {
		f.IntVar(&o.Top, "top", 10, "rows in each table")
		f.StringVar(&o.Sentence, "sentence", "", "a sentence to bracket and explain")
		f.choice(&o.Format, "format", "format of the sentence (default detected)", a.catalog.Formats...)
		f.StringVar(&o.TagMap, "tag-map", "", "table from the sentence's tags to the model's")
	})
	f.settings(&o.Settings, atBracket)
	return cmd
}
