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
	"github.com/chunkbeam/chunkbeam/internal/steps"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/internal/store/outdir"
	"github.com/chunkbeam/chunkbeam/internal/store/parquetfile"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// PhrasesOptions are the options of Phrases. With none set, every chunk counts, by its words as they are spelled.
type PhrasesOptions struct {
	Engine
	Chunking
	Listing
	Grouping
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
	// Nouns lists whole noun phrases in place of chunks.
	Nouns bool
	// Each writes a row for each occurrence to mentions/, in place of the list. Without a Dir it prints them as CSV.
	Each bool
}

// Listing says how a frequency list is made.
type Listing struct {
	// Lemmas counts by lemmas, and FoldCase in Unicode's case folding.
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
// their counts, their documents and φ². It writes them to phrases/, or their occurrences to mentions/.
func Phrases(ctx context.Context, o PhrasesOptions) (*Summary, error) {
	return runJob(ctx, "phrases", o.Engine, o.Output, o)
}

type phrasesPlan struct {
	queryPlan
	list listPlan
	each bool
}

func (o PhrasesOptions) plan(p *planner) (plan, error) {
	if o.MinWords < 0 || o.MaxWords < 0 || o.MaxWords > 0 && o.MaxWords < o.MinWords {
		return nil, usagef("--min-words is %d and --max-words %d: want numbers from 1, the lesser first", o.MinWords, o.MaxWords)
	}
	if o.Each && (o.By != "" || o.Sort != "") {
		return nil, usagef("--each lists every occurrence in order, so leave out --by and --sort (documents/ has the metadata to join)")
	}
	if o.Each && o.Output.Dir == "" {
		o.Output.Dir = standardStream
	}
	list, err := p.listing(o.Listing, o.By, o.As, o.Output)
	if err != nil {
		return nil, err
	}
	d := demands{chunks: true, lemmas: o.Lemmas, labels: o.Labels, dropsTags: o.DropDeterminers || o.DropPronouns, mentions: o.Each}
	q, err := p.query(mainInput, o.Input, o.Chunking, o.Grouping, d)
	if err != nil {
		return nil, err
	}
	if o.Nouns {
		q.rechunk = steps.List{&steps.Nouns{}}
	}
	q.rows = steps.List{&steps.Filter{
		Labels: o.Labels, MinWords: o.MinWords, MaxWords: o.MaxWords, DropDeterminers: o.DropDeterminers, DropPronouns: o.DropPronouns,
	}}
	return phrasesPlan{q, list, o.Each}, nil
}

func (p phrasesPlan) run(w *workspace) (outcome, error) {
	scan, err := p.begin(w)
	if err != nil {
		return outcome{}, err
	}
	if p.each {
		err = p.writeMentions(w, scan)
		return scan.out, err
	}
	list := p.list.sink(w)
	scan.Then(p.rows...).Into(list)
	counted, err := scan.run(w, "count phrases")
	if err == nil {
		err = w.finishList(counted, list, &scan.out)
	}
	return scan.out, err
}

// writeMentions writes every occurrence. Under a least count it first makes the list, in a pass of its own.
func (p phrasesPlan) writeMentions(w *workspace, scan *queryScan) error {
	rows := p.rows
	if p.list.minCount > 1 {
		list := &stage.Phrases{Options: p.list.Options, MinCount: p.list.minCount, Ranked: true}
		scan.restart(w, false)
		if _, err := w.stage("count phrases", scan.Then(rows...).Into(list), largeAside); err != nil {
			return err
		}
		rows = append(rows, &steps.Listed{Options: list.Options, Ranked: list.List().Ranked})
		scan.restart(w, w.kept)
	}
	mentions, count := &stage.Mentions{Language: p.language}, &stage.HitCount{}
	if p.list.as == "parquet" {
		mentions.Dir = w.dir.Path
	}
	scan.Then(rows...).Into(mentions, count)
	found, err := scan.run(w, "find phrases")
	if err != nil {
		return err
	}
	scan.out.note("mentions: %s", texttable.Count(count.Hits()))
	if len(found.Parts[mentions]) > 0 {
		return nil
	}
	part := parquetfile.PartName(outdir.Mentions, 0, p.list.as)
	scan.out.wrote(part)
	if mentions.Dir != "" {
		return parquetfile.WriteRows[schemas.Mention](w.ctx, w.path(part), nil) // so that the table is there
	}
	err = store.Write(w.ctx, w.path(part), func(file io.Writer) error {
		write := func(lines []byte) error { _, err := file.Write(lines); return err }
		lines := stage.LineReader{Dir: found.Dir, Shards: len(scan.Shards)}
		return cmp.Or(write([]byte(stage.MentionsHeader)), lines.Each(w.ctx, write))
	})
	return cmp.Or(err, w.print(part))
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

func (p *planner) listing(l Listing, by, as string, out Output) (list listPlan, err error) {
	switch {
	case l.MinCount < 0:
		return list, usagef("--min-count cannot be negative")
	case l.Sort != "" && !slices.Contains(phrases.Orders, l.Sort):
		return list, usagef("--sort is %q: want %s", l.Sort, strings.Join(phrases.Orders, ", "))
	case out.Dir == standardStream:
		as = cmp.Or(as, "csv")
	}
	list.Options, list.minCount = phrases.Options{Lemmas: l.Lemmas, FoldCase: l.FoldCase, By: by}, l.MinCount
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
	write := func(file io.Writer) error { return phrases.WriteCSV(file, ranked, sink.By != "") }
	if err := store.Write(w.ctx, w.path(part), write); err != nil {
		return err
	}
	out.wrote(part)
	return w.print(part)
}
