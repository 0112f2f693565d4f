package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/chunkbeam/chunkbeam/pipelines"
)

func (a *app) search() *cobra.Command {
	var o pipelines.SearchOptions
	return a.job(&cobra.Command{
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
	}, &o.Engine, func(f flags) {
		f.group("Main", func() {
			f.BoolVar(&o.Count, "count", false, "print only the number of hits")
			f.IntVar(&o.Limit, "limit", 0, "only the first `N` hits")
			f.IntVar(&o.Sample, "sample", 0, "only `N` hits, drawn at random")
			f.Int64Var(&o.Seed, "seed", 0, "seed of the sample")
			f.BoolVar(&o.Frequency, "frequency", false, "list the different matches with their counts")
			f.IntVar(&o.Width, "width", pipelines.DefaultWidth, "`columns` of context on each side")
			f.output(&o.Output, "folder that gets the hits in hits/, or the frequency list in phrases/")
			f.choice(&o.As, "as", "format of the table (default parquet; csv also prints)", "parquet", "csv")
		})
		f.group("Frequency list", func() { f.listing(&o.Listing) })
		f.chunking(&o.Chunking)
		f.reading(&o.Input)
	}, func(ctx context.Context, args []string) (*pipelines.Summary, error) {
		o.Pattern, o.Input.Paths = args[0], args[1:]
		if o.Frequency {
			o.Output = toStandardOutput(o.Output, o.As)
		}
		summary, err := a.runSearch(ctx, o)
		switch {
		case err != nil:
		case summary.Hits == nil: // it ended at its limit, with little to sum up
			a.quiet = true
		case o.Count && !a.json:
			_, err = fmt.Fprintln(a.stdout, *summary.Hits)
		default:
			err = a.printList(summary, o.Output)
		}
		return summary, err
	})
}

func (a *app) runSearch(ctx context.Context, o pipelines.SearchOptions) (*pipelines.Summary, error) {
	if o.Output.Dir != "" && o.Output.Dir != "-" {
		return pipelines.Search(ctx, o)
	}
	stdout := a.stdout
	if a.json && !o.Frequency && !o.Count { // the hits have standard output
		a.stdout = a.stderr
	}
	return whileRead(ctx, stdout, func(ctx context.Context) (*pipelines.Summary, error) { return pipelines.Search(ctx, o) })
}
