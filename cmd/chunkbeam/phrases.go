package main

import (
	"context"
	"errors"
	"io"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/chunkbeam/chunkbeam/internal/results/phrases"
	"github.com/chunkbeam/chunkbeam/pipelines"
)

func (a *app) phrases() *cobra.Command {
	var o pipelines.PhrasesOptions
	return a.job(&cobra.Command{
		Use:   "phrases INPUT...",
		Short: "List the phrases of a corpus, with their counts",
		Long: `Phrases prints the commonest phrases, with their number of documents and φ².
Text that is only tagged is bracketed on the way.`,
		Example: `  chunkbeam phrases brown.zip --label NP --min-words 2
  chunkbeam phrases result --label NP --drop-determiners --fold-case --min-count 5 --sort phi2
  chunkbeam phrases corpus.conllu --lemmas --as csv --out terms`,
		Args: needs(anInput),
	}, &o.Engine, func(f flags) {
		f.group("Main", func() {
			f.StringSliceVar(&o.Labels, "label", nil, "only phrases with these `labels`, as in NP or NP,VP")
			f.IntVar(&o.MinWords, "min-words", 0, "only phrases of at least `N` words")
			f.IntVar(&o.MaxWords, "max-words", 0, "only phrases of at most `N` words")
			f.BoolVar(&o.DropDeterminers, "drop-determiners", false, "take the, a, my and their like off the front")
			f.BoolVar(&o.DropPronouns, "drop-pronouns", false, "leave out pronouns that stand alone")
			f.listing(&o.Listing)
			f.output(&o.Output, "folder that gets all rows in phrases/, or - to print them as CSV")
			f.choice(&o.As, "as", "format of all rows (default parquet)", "parquet", "csv")
		})
		f.chunking(&o.Chunking)
		f.reading(&o.Input)
	}, func(ctx context.Context, args []string) (*pipelines.Summary, error) {
		o.Input.Paths = args
		o.Output = toStandardOutput(o.Output, o.As)
		summary, err := pipelines.Phrases(ctx, o)
		if err != nil {
			return nil, err
		}
		return summary, a.printList(summary, o.Output)
	})
}

// toStandardOutput makes --as csv without --out mean --out -.
func toStandardOutput(out pipelines.Output, as string) pipelines.Output {
	if as == "csv" && out.Dir == "" {
		out.Dir = "-"
	}
	return out
}

// printList prints the first rows of a frequency list, unless JSON or all rows go to standard output.
func (a *app) printList(s *pipelines.Summary, out pipelines.Output) error {
	if a.json || out.Dir == "-" || len(s.Phrases) == 0 {
		return nil
	}
	_, err := io.WriteString(a.stdout, phrases.Table(s.Phrases).String())
	return err
}

func (f flags) listing(l *pipelines.Listing) {
	f.BoolVar(&l.Lemmas, "lemmas", false, "count by lemmas")
	f.BoolVar(&l.FoldCase, "fold-case", false, "count in lower case")
	f.Int64Var(&l.MinCount, "min-count", 0, "only rows that occur at least `N` times")
	f.choice(&l.Sort, "sort", "order of the rows (default count)", phrases.Orders...)
	f.Func("top", "print the first `N` rows (default "+strconv.Itoa(pipelines.DefaultTop)+")", func(v string) (err error) {
		if l.Top, err = strconv.Atoi(v); err != nil || l.Top < 0 {
			return errors.New("want a whole number")
		} else if l.Top == 0 {
			l.Top = -1
		}
		return nil
	})
}

func (f flags) chunking(c *pipelines.Chunking) {
	f.group("Choosing chunks", func() {
		f.StringVarP(&c.Model, "model", "m", "", "bracket with this model (default the input's chunks, or a built-in model)")
		f.Float64Var(&c.MinPrecision, "min-precision", 0, "keep only as many chunks as let the expected precision reach this, such as 0.95")
		f.StringVar(&c.TagMap, "tag-map", "", "table from the input's tags to the model's, as map-tags writes it")
	})
	f.settings(&c.Settings, atBracket)
}
