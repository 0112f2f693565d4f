package pipelines

import (
	"cmp"
	"context"
	"fmt"
	"strconv"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/model"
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
	p.setDefault("examples", strconv.Itoa(c.examples))
	if o.Lexicon != "" {
		text, info, err := model.ReadText(p.ctx, o.Lexicon)
		if err != nil {
			return nil, fmt.Errorf("--lexicon: %w", err)
		}
		c.lexicon, p.recipe.Inputs = text, append(p.recipe.Inputs, info)
	}
	c.input, err = p.corpus(mainInput, o.Input, o.ShardSize)
	if err == nil && c.input.Read.Format == "raw" {
		err = usagef("raw text is not divided into words, so there is nothing to check (for words between spaces, use --format words)")
	}
	return c, err
}

func (c consistencyPlan) run(w *workspace) (out outcome, err error) {
	forms := &stage.Forms{Lexicon: c.lexicon}
	counted, err := w.scan("count words and pairs", c.input, stage.NewScan(c.input.withoutTrees()).Into(&stage.Totals{}, forms), mainWork)
	if err != nil {
		return out, err
	}
	out = counted.outcome
	out.Chunks = counted.reading.chunks()
	findings, err := consistency.ParseLexicon(c.lexicon).Find(keycount.Merged(w.ctx, forms.Runs()))
	if err != nil {
		return out, err
	}

	places := &stage.Forms{Lexicon: c.lexicon, Earlier: forms.Runs()}
	scan := stage.NewScan(c.input.withoutTrees()).Into(places)
	if _, err := w.stage("find their places", scan, bySize(scan)); err != nil {
		return out, err
	}
	if err := consistency.AddPlaces(findings, keycount.Merged(w.ctx, places.Runs()), c.examples); err != nil {
		return out, err
	}

	var listed, minority int64
	for _, f := range findings {
		minority += f.Minority()
		if f.Listed {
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
