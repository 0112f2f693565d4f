package pipelines

import (
	"cmp"
	"context"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/consistency"
	"github.com/chunkbeam/chunkbeam/internal/stage"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/internal/store/outdir"
)

// ConsistencyOptions are the options of Consistency.
type ConsistencyOptions struct {
	Engine
	// Input is any corpus that is divided into words, with tags or without.
	Input  Input
	Output Output
	// Lexicon is the path of a list of words, to find those that the corpus always splits.
	Lexicon string
	// Examples is the most places that are given for a form; 0 is 5.
	Examples int
}

// Consistency finds the strings that a corpus has as one word in some places and
// as two in others, and writes their counts and places to consistency.tsv.
func Consistency(ctx context.Context, o ConsistencyOptions) (*Summary, error) {
	return runJob(ctx, "consistency", o.Engine, o.Output, o)
}

type consistencyPlan struct {
	input    *input
	lexicon  string // the text of the list
	examples int
}

func (o ConsistencyOptions) plan(p *planner) (_ plan, err error) {
	c := consistencyPlan{examples: cmp.Or(o.Examples, 5)}
	if c.examples < 0 {
		return nil, usagef("--examples cannot be negative")
	}
	p.option("examples", c.examples)
	if o.Lexicon != "" {
		use, err := p.use(map[string]string{"lexicon": o.Lexicon}, "")
		if err != nil {
			return nil, err
		}
		c.lexicon = use.Settings["lexicon"]
	}
	if c.input, err = p.corpus("", o.Input, o.ShardSize); err == nil && c.input.Read.Format == "raw" {
		err = usagef("raw text is not divided into words, so there is nothing to check (for words between spaces, use --format words)")
	}
	return c, err
}

func (c consistencyPlan) run(w *workspace) (out outcome, err error) {
	tally := stage.Tally{Kind: stage.Forms, Lexicon: c.lexicon}
	scan := stage.Scan{Source: c.input.withoutTrees(), Untagged: true, Tallies: []stage.Tally{tally}}
	counted, err := w.scanInput("count words and pairs", c.input, scan)
	if err != nil {
		return out, err
	}
	out, tally.Earlier = counted.outcome, [][]keycount.Run{counted.totals[0].Runs}
	findings, err := consistency.ParseLexicon(c.lexicon).Find(keycount.Merged(w.ctx, tally.Earlier[0]))
	if err != nil {
		return out, err
	}

	scan.Tallies = []stage.Tally{tally}
	noted, err := w.stage("find their places", stage.Stage{Scan: &scan})
	if err != nil {
		return out, err
	}
	if err := consistency.AddPlaces(findings, keycount.Merged(w.ctx, noted.totals[0].Runs), c.examples); err != nil {
		return out, err
	}

	var listed, minority int64
	for _, f := range findings {
		if minority += f.Minority(); f.Listed {
			listed++
		}
	}
	out.note("strings that are one word in some places and two in others: %s; occurrences in a rarer form: %s",
		texttable.Count(int64(len(findings))-listed), texttable.Count(minority))
	if c.lexicon != "" {
		out.note("words of the lexicon that are always split: %s", texttable.Count(listed))
	}
	if w.kept && len(findings) > 0 {
		out.tables = texttable.Text([]texttable.Table{consistency.Describe(findings, 10)})
	}
	table, err := consistency.TSV(findings)
	if err != nil {
		return out, err
	}
	out.wrote(outdir.Consistency)
	if err := store.WriteFile(w.ctx, w.path(outdir.Consistency), table); err != nil {
		return out, err
	}
	return out, w.print(outdir.Consistency)
}
