package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/chunkbeam/chunkbeam/pipelines"
)

func (a *app) search() *cobra.Command {
	var o pipelines.SearchOptions
	c := a.command(&cobra.Command{
		Use:   "search PATTERN INPUT...",
		Short: "Show words, tags or phrases in their context",
		Long: `Search prints a concordance. PATTERN is plain words or CQL, in single quotes.
Where matches overlap, the one that starts first wins, and of those the longest.
  "walk.*" %c                     a word, by regular expression, in any case
  [lemma="be" & tag!="VBZ"]       conditions on word, tag and lemma, with & | !
  []                              any word
  ( | )  ?  *  +  {2}  {1,3}      groups, choices and repeats
  <NP/>   <NP> … </NP>            any NP; an NP with exactly these words
  <NP>   </NP>   <s>   </s>       alone: the start or end of an NP, or of the sentence
  … within <NP/>                  only inside an NP`,
		Example: `  chunkbeam search 'New York' corpus/ | head
  chunkbeam search '[tag="JJ.*"]+ [lemma="time"]' corpus.conllu --frequency
  chunkbeam search '<NP> [tag="DT"] []{3,} </NP> "of"' result --sample 50`,
		Args: needs("a PATTERN", anInput),
	})
	g := c.group(mainGroup)
	g.BoolVar(&o.Count, "count", false, "print only the number of hits")
	g.IntVar(&o.Limit, "limit", 0, "only the first `N` hits")
	g.IntVar(&o.Sample, "sample", 0, "only `N` hits, drawn at random")
	g.Int64Var(&o.Seed, "seed", 0, "seed of the sample")
	g.BoolVar(&o.Frequency, "frequency", false, "list the different matches with their counts")
	g.IntVar(&o.Width, "width", pipelines.DefaultWidth, "`columns` of context on each side")
	g.output(&o.Output, "folder that gets the hits in hits/, or the frequency list in phrases/")
	g.choice(&o.As, "as", "format of the table (default parquet; csv also prints)", "parquet", "csv")
	c.group("Frequency list").listing(&o.Listing)
	c.firstArgument = &o.Pattern
	c.chunking(&o.Chunking)
	c.readingText(&o.Input)
	c.grouping(&o.Grouping)
	c.PersistentPreRun = func(*cobra.Command, []string) {
		if o.Frequency || o.By != "" {
			printCSV(&o.Output, o.As)
		}
	}
	c.printResults = func(s *pipelines.Summary) error {
		if s.Hits == nil { // it ended at its limit, with little to sum up
			a.quiet = true
		}
		switch {
		case o.Count && o.By == "" && !a.json && s.Hits != nil:
			return a.print(fmt.Sprintln(*s.Hits))
		case o.Output.Dir == "" && !o.Frequency && !o.Count && o.By == "": // the hits have standard output
			return a.printSummary(a.stderr, s)
		}
		return c.printList(s, o.By)
	}
	return job(c, &o, &o.Engine, a.runSearch)
}

func (a *app) runSearch(ctx context.Context, o pipelines.SearchOptions) (*pipelines.Summary, error) {
	if o.Output.Dir != "" && o.Output.Dir != "-" {
		return pipelines.Search(ctx, o)
	}
	return whileRead(ctx, a.stdout, func(ctx context.Context) (*pipelines.Summary, error) { return pipelines.Search(ctx, o) })
}
