package main

import (
	"strconv"

	"github.com/spf13/cobra"

	"github.com/chunkbeam/chunkbeam/internal/results/terms"
	"github.com/chunkbeam/chunkbeam/pipelines"
)

func (a *app) terms() *cobra.Command {
	var o pipelines.TermsOptions
	c := a.command(&cobra.Command{
		Use:   "terms INPUT...",
		Short: "Rank the terms of a corpus",
		Long: `Terms prints the words and phrases that a corpus is about, from raw or tagged text.
It sets the corpus against general text, or against one of your own.`,
		Example: `  chunkbeam terms reports/
  chunkbeam terms reports/ --no-names --as csv > terms.csv
  chunkbeam terms articles.jsonl --by year
  chunkbeam terms this-year/ --against last-year/`,
		Args: needs(anInput),
	})
	g := c.group(mainGroup)
	g.corpus(&o.Against, "against", "a corpus to set the input against, in place of general text")
	g.BoolVar(&o.NoNames, "no-names", false, "leave out proper names")
	g.Int64Var(&o.MinCount, "min-count", 0, "only terms that occur at least `N` times (default 1 to 5, by the size of the corpus)")
	g.countOrNone(&o.Top, "top", "print the first `N` rows (default "+strconv.Itoa(pipelines.DefaultTop)+")")
	g.output(&o.Output, "folder that gets all rows in terms/, or - to print them as CSV")
	g.choice(&o.As, "as", "format of all rows (default parquet)", "parquet", "csv")
	c.chunking(&o.Chunking)
	c.readingText(&o.Input)
	c.grouping(&o.Grouping)
	c.PersistentPreRun = func(*cobra.Command, []string) { printCSV(&o.Output, o.As) }
	c.printResults = func(s *pipelines.Summary) error {
		if a.json || o.Output.Dir == "-" || len(s.Terms) == 0 {
			return a.printSummary(c.resultsWriter(), s)
		}
		return a.print(terms.Table(s.Terms, o.By).String())
	}
	return job(c, &o, &o.Engine, pipelines.Terms)
}
