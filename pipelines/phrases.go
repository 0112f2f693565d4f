package pipelines

import (
	"cmp"
	"context"
	"io"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/results/phrases"
	"github.com/chunkbeam/chunkbeam/internal/stage"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/internal/store/outdir"
	"github.com/chunkbeam/chunkbeam/internal/store/parquetfile"
)

// PhrasesOptions are the options of Phrases. With none set, every chunk counts, by its words as they are spelled.
type PhrasesOptions struct {
	Engine
	Chunking
	Listing
	Input Input
	// Output, if it has a Dir, gets all rows. As is parquet or csv; standard output gets CSV.
	Output Output
	As     string
	// Labels, unless empty, lists the labels that count.
	Labels []string `recipe:"label"`
	// MinWords and MaxWords bound the length of a phrase; 0 is no bound.
	MinWords, MaxWords int
	// DropDeterminers takes determiners off the front, and DropPronouns leaves out a pronoun that stands alone.
	DropDeterminers, DropPronouns bool
}

// Listing says how a frequency list is made.
type Listing struct {
	// Lemmas counts by lemmas, and FoldCase in lower case.
	Lemmas, FoldCase bool
	// MinCount leaves rarer rows out.
	MinCount int64
	// Sort is count (the default), documents or phi2.
	Sort string
	// Top is how many rows Summary.Phrases gets: 0 is DefaultTop, and a negative number none.
	Top int
}

// DefaultTop is how many rows of a frequency list are shown.
const DefaultTop = 20

// Phrases lists the phrases of a corpus, at every depth that it has, with
// their counts, their documents and φ². It writes them to phrases/.
func Phrases(ctx context.Context, o PhrasesOptions) (*Summary, error) {
	return runJob(ctx, "phrases", o.Engine, o.Output, o)
}

type phrasesPlan struct {
	queryPlan
	list listPlan
}

func (o PhrasesOptions) plan(p *planner) (plan, error) {
	if o.MinWords < 0 || o.MaxWords < 0 || o.MaxWords > 0 && o.MaxWords < o.MinWords {
		return nil, usagef("--min-words is %d and --max-words %d: want numbers from 1, the lesser first", o.MinWords, o.MaxWords)
	}
	list, err := p.listing(o.Listing, o.As, o.Output)
	if err != nil {
		return nil, err
	}
	list.Labels, list.MinWords, list.MaxWords = o.Labels, o.MinWords, o.MaxWords
	list.DropDeterminers, list.DropPronouns = o.DropDeterminers, o.DropPronouns
	d := demands{chunks: true, lemmas: o.Lemmas, labels: o.Labels, dropsTags: o.DropDeterminers || o.DropPronouns}
	q, err := p.query(o.Input, o.Chunking, d)
	return phrasesPlan{q, list}, err
}

func (p phrasesPlan) run(w *workspace) (outcome, error) {
	scan, err := p.begin(w)
	if err != nil {
		return outcome{}, err
	}
	list := p.list.sink(w)
	scan.Into(list)
	counted, err := scan.run(w, "count phrases")
	if err == nil {
		err = w.finishList(counted, list, &scan.out)
	}
	return scan.out, err
}

// listPlan is a frequency list, of phrases or of the matches of a search.
type listPlan struct {
	phrases.Options
	minCount int64
	top      phrases.Top
	as       string
}

// listOfRun is every phrase, with the commonest of each label for the report.
var listOfRun = listPlan{top: phrases.Top{Size: 12, ByLabel: true}, as: "parquet"}

func (p *planner) listing(l Listing, as string, out Output) (list listPlan, err error) {
	switch {
	case l.MinCount < 0:
		return list, usagef("--min-count cannot be negative")
	case l.Sort != "" && !slices.Contains(phrases.Orders, l.Sort):
		return list, usagef("--sort is %q: want %s", l.Sort, strings.Join(phrases.Orders, ", "))
	case out.Dir == standardStream:
		as = cmp.Or(as, "csv")
	}
	list.Options, list.minCount = phrases.Options{Lemmas: l.Lemmas, FoldCase: l.FoldCase}, l.MinCount
	list.top = phrases.Top{Order: l.Sort, Size: max(cmp.Or(l.Top, DefaultTop), 0)}
	list.as, err = p.tableFormat(as, out)
	return list, err
}

func (l listPlan) sink(w *workspace) *stage.Phrases {
	sink := &stage.Phrases{Options: l.Options, MinCount: l.minCount, Top: l.top, Ranked: l.as == "csv"}
	if l.as == "parquet" {
		sink.Dir = w.dir.Path
	}
	return sink
}

// finishList enters the first rows in an outcome. For CSV it writes all rows, in order and in one file.
func (w *workspace) finishList(counted *pass, sink *stage.Phrases, out *outcome) error {
	listed := sink.List()
	out.Phrases = sink.First()
	out.note("the list has %s rows, for %s occurrences", texttable.Count(listed.Distinct), texttable.Count(listed.Occurrences))
	if !sink.Ranked {
		return nil
	}
	ranked, err := keycount.Merge(w.ctx, listed.Ranked, store.Join(counted.Dir, "ranked"))
	if err != nil {
		return err
	}
	part := parquetfile.PartName(outdir.Phrases, 0, "csv")
	if err := store.Write(w.ctx, w.path(part), func(file io.Writer) error { return phrases.WriteCSV(file, ranked) }); err != nil {
		return err
	}
	out.wrote(part)
	return w.print(part)
}
