package pipelines

import (
	"cmp"
	"context"
	"io"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/corpus/escape"
	"github.com/chunkbeam/chunkbeam/internal/results/terms"
	"github.com/chunkbeam/chunkbeam/internal/stage"
	"github.com/chunkbeam/chunkbeam/internal/steps"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/internal/store/outdir"
	"github.com/chunkbeam/chunkbeam/internal/store/parquetfile"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// TermsOptions are the options of Terms.
type TermsOptions struct {
	Engine
	Chunking
	// Grouping.By sets each group against the rest.
	Grouping
	Input Input
	// Against, if it has Paths, is the corpus that the input is set against, in place of general text.
	Against Input
	// Output, if it has a Dir, gets all rows in order. As is parquet or csv; standard output gets CSV.
	Output Output
	As     string
	// NoNames leaves out proper names.
	NoNames bool
	// MinCount leaves rarer terms out. The default is 1, or 2 above a million words, or 5 above ten million.
	MinCount int64
	// Top is how many rows Summary.Terms gets of each group: 0 is DefaultTop, and a negative number none.
	Top int
}

// Terms ranks the terms of a corpus, and writes them to terms/.
func Terms(ctx context.Context, o TermsOptions) (*Summary, error) {
	return runJob(ctx, "terms", o.Engine, o.Output, o)
}

type termsPlan struct {
	TermsOptions
	input, against queryPlan
}

func (o TermsOptions) plan(p *planner) (_ plan, err error) {
	switch {
	case o.MinCount < 0:
		return nil, usagef("--min-count cannot be negative")
	case o.By != "" && len(o.Against.Paths) > 0:
		return nil, usagef("--by sets each group against the rest, so leave out --against (or pick one group with --where)")
	case o.Output.Dir == standardStream:
		o.As = cmp.Or(o.As, "csv")
	}
	t := termsPlan{TermsOptions: o}
	t.As, err = p.tableFormat(o.As, o.Output)
	if err == nil && len(o.Against.Paths) > 0 {
		o.Against.Language, o.Against.LineEnds = cmp.Or(o.Against.Language, o.Input.Language), cmp.Or(o.Against.LineEnds, o.Input.LineEnds)
		t.against, err = p.query("against", o.Against, o.Chunking, Grouping{}, demands{chunks: true, terms: true})
	}
	if err != nil {
		return nil, err
	}
	t.input, err = p.query(mainInput, o.Input, o.Chunking, o.Grouping, demands{chunks: true, terms: true})
	return t, err
}

// candidates returns the steps that find them. Tagged input without lemmas gets those of its language.
func (q queryPlan) candidates() steps.List {
	if q.text != nil {
		return steps.List{&steps.Terms{}}
	}
	return steps.List{&steps.Lemmas{Text: &steps.Text{AnyLanguage: true, Main: q.language}}, &steps.Terms{Language: q.language}}
}

func (t termsPlan) run(w *workspace) (out outcome, err error) {
	scan, err := t.input.begin(w)
	if err != nil {
		return out, err
	}
	sink := &stage.Terms{By: t.By, MinCount: t.MinCount, NoNames: t.NoNames}
	scan.Then(t.input.candidates()...).Into(sink)
	if t.against.analysis != nil {
		out, err = t.countReference(w, scan.Scan, sink)
		if err != nil {
			return out, err
		}
	}
	counted, err := scan.run(w, "rank terms")
	if err != nil {
		return out, err
	}
	out.add(scan.out)
	if general, _ := steps.Frequencies(t.input.language); t.By == "" && sink.Reference == nil && general.Tokens == 0 {
		out.warn("there are no word frequencies for this language, so the terms are ranked by their counts " +
			"(--against takes a corpus of your own)")
	}
	ranked, err := keycount.Merge(w.ctx, sink.Ranked(), store.Join(counted.Dir, "ranked"))
	if err != nil {
		return out, err
	}
	return out, t.deliver(w, ranked, &out)
}

// countReference counts the corpus that the input is set against, and tells the input's sink of it.
func (t termsPlan) countReference(w *workspace, main *stage.Scan, sink *stage.Terms) (outcome, error) {
	scan, err := t.against.begin(w)
	if err != nil {
		return outcome{}, err
	}
	reference := &stage.ReferenceTerms{}
	scan.Then(t.against.candidates()...).Into(reference).SharePartitions(main)
	counted, err := scan.run(w, "count "+t.against.input.name)
	if err == nil {
		sink.Reference, sink.ReferenceWords = reference.Runs(), counted.Counts.Tokens
	}
	return scan.out, err
}

// deliver enters the first rows in an outcome, and writes them all as one file.
func (t termsPlan) deliver(w *workspace, ranked keycount.Source, out *outcome) error {
	top := max(cmp.Or(t.Top, DefaultTop), 0)
	each := func(add func(schemas.Term) error) error {
		var rows int64
		inGroup := map[string]int{}
		err := ranked.Each(func(key []byte, _ int64) error {
			term := terms.Unrank(key)
			rows++
			if inGroup[term.Group] < top {
				out.Terms = append(out.Terms, term)
				inGroup[term.Group]++
			}
			return add(term)
		})
		out.note("the list has %s rows", texttable.Count(rows))
		return err
	}
	if t.As == "" {
		return each(func(schemas.Term) error { return nil })
	}
	part := parquetfile.PartName(outdir.Terms, 0, t.As)
	out.wrote(part)
	if t.As == "parquet" {
		return parquetfile.Write(w.ctx, w.path(part), each)
	}
	err := store.Write(w.ctx, w.path(part), func(file io.Writer) error {
		header := []any{"term", "forms", "count", "documents", "score", "name", "keyness", "group"}
		if t.By == "" {
			header = header[:7]
		}
		table := escape.NewCSV(file, header...)
		return cmp.Or(each(func(r schemas.Term) error {
			return table.Row([]any{r.Term, strings.Join(r.Forms, " | "), r.Count, r.Documents, r.Score, r.Name, r.Keyness, r.Group}[:len(header)]...)
		}), table.Flush())
	})
	return cmp.Or(err, w.print(part))
}
