package main

import (
	"strconv"

	"github.com/spf13/cobra"

	"github.com/chunkbeam/chunkbeam/internal/results/phrases"
	"github.com/chunkbeam/chunkbeam/pipelines"
)

func (a *app) phrases() *cobra.Command {
	var o pipelines.PhrasesOptions
	c := a.command(&cobra.Command{
		Use:   "phrases INPUT...",
		Short: "List the phrases of a corpus, with their counts",
		Long: `Phrases prints the commonest phrases, with their number of documents and φ².
Raw or tagged text is bracketed on the way.`,
		Example: `  chunkbeam phrases articles.jsonl.zst --nouns --min-words 2
  chunkbeam phrases articles.jsonl.zst --nouns --each --out result
  chunkbeam phrases result --label NP --drop-determiners --fold-case --min-count 5 --sort phi2
  chunkbeam phrases corpus.conllu --lemmas --as csv --out terms`,
		Args: needs(anInput),
	})
	g := c.group(mainGroup)
	g.BoolVar(&o.Nouns, "nouns", false, "list whole noun phrases, in place of chunks")
	g.BoolVar(&o.Each, "each", false, "give a row for each occurrence, with its document and offsets, in mentions/")
	g.StringSliceVar(&o.Labels, "label", nil, "only phrases with these `labels`, as in NP or NP,VP")
	g.IntVar(&o.MinWords, "min-words", 0, "only phrases of at least `N` words")
	g.IntVar(&o.MaxWords, "max-words", 0, "only phrases of at most `N` words")
	g.BoolVar(&o.DropDeterminers, "drop-determiners", false, "take the, my, 's, numbers and their like off the front")
	g.BoolVar(&o.DropPronouns, "drop-pronouns", false, "leave out pronouns that stand alone")
	g.listing(&o.Listing)
	g.output(&o.Output, "folder that gets all rows in phrases/, or - to print them as CSV")
	g.choice(&o.As, "as", "format of all rows (default parquet)", "parquet", "csv")
	c.chunking(&o.Chunking)
	c.readingText(&o.Input)
	c.grouping(&o.Grouping)
	c.PersistentPreRun = func(*cobra.Command, []string) {
		printCSV(&o.Output, o.As)
		if o.Each && o.Output.Dir == "" {
			o.Output.Dir = "-"
		}
	}
	c.printResults = func(s *pipelines.Summary) error { return c.printList(s, o.By) }
	return job(c, &o, &o.Engine, pipelines.Phrases)
}

// printCSV makes --as csv without --out mean --out -.
func printCSV(out *pipelines.Output, as string) {
	if as == "csv" && out.Dir == "" {
		out.Dir = "-"
	}
}

// printList prints the first rows of a frequency list, unless JSON or all rows go to standard output.
func (c *command) printList(s *pipelines.Summary, by string) error {
	if c.app.json || c.output.Dir == "-" || len(s.Phrases) == 0 {
		return c.app.printSummary(c.resultsWriter(), s)
	}
	return c.app.print(phrases.Table(s.Phrases, by).String())
}

func (g group) listing(l *pipelines.Listing) {
	g.BoolVar(&l.Lemmas, "lemmas", false, "count by lemmas")
	g.BoolVar(&l.FoldCase, "fold-case", false, "count without regard to case")
	g.Int64Var(&l.MinCount, "min-count", 0, "only rows that occur at least `N` times")
	g.choice(&l.Sort, "sort", "order of the rows (default count)", phrases.Orders...)
	g.countOrNone(&l.Top, "top", "print the first `N` rows (default "+strconv.Itoa(pipelines.DefaultTop)+")")
}

func (c *command) chunking(o *pipelines.Chunking) {
	g := c.choosing(&o.MinPrecision, &o.TagMap)
	g.model(&o.Model, "bracket with this model (default the input's chunks, or a built-in model)")
	o.Settings = c.methodSettings(atBracket)
}
