package pipelines

import (
	"cmp"
	"context"
	"io"
	"os"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/stage"
	"github.com/chunkbeam/chunkbeam/internal/store"
)

// ConvertOptions are the options of Convert.
type ConvertOptions struct {
	Engine
	Notation
	Input  Input
	Output Output
	// Model segments and tags raw input first, under Settings.
	Model    string
	Settings map[string]string
}

// Convert writes a corpus to sentences/ in another format.
func Convert(ctx context.Context, o ConvertOptions) (*Summary, error) {
	return runJob(ctx, "convert", o.Engine, o.Output, o)
}

type convertPlan struct {
	input    *input
	tagger   *stage.Apply
	notation Notation
}

func (o ConvertOptions) plan(p *planner) (_ plan, err error) {
	var c convertPlan
	if c.notation, err = p.notation(o.Notation, o.Output); err != nil {
		return nil, err
	}
	c.input, c.tagger, err = p.taggedCorpus(o.Input, o.Model, o.Settings)
	return c, err
}

func (c convertPlan) run(w *workspace) (outcome, error) {
	converted, err := w.scanInput("convert", c.input, stage.Scan{Source: c.input.Source, Apply: c.tagger, Output: w.output(c.notation)})
	if err != nil {
		return outcome{}, err
	}
	return converted.outcome, w.print(converted.parts()...)
}

var errNoOut = usagef("--out is needed: a folder, or - for standard output")

// notation checks a notation and fills in its defaults.
func (p *planner) notation(n Notation, out Output) (Notation, error) {
	switch {
	case out.Dir == "":
		return n, errNoOut
	case out.Dir != standardStream:
		n.As = cmp.Or(n.As, "parquet")
	case n.As == "parquet":
		return n, usagef("--out - prints text, so it needs --as conll, brackets, jsonl, tagged or penn")
	default:
		n.As = cmp.Or(n.As, "brackets")
	}
	if _, err := corpus.NewWriter(io.Discard, n.As, n.Scheme); err != nil {
		return n, usage(err)
	}
	p.option("as", n.As)
	p.option("scheme", n.Scheme)
	return n, nil
}

func (w *workspace) output(n Notation) *stage.Output {
	return &stage.Output{Dir: w.dir.Path, As: n.As, Scheme: n.Scheme}
}

// print copies files of the output to standard output, if they are not kept.
func (w *workspace) print(names ...string) error {
	if w.kept {
		return nil
	}
	for _, name := range names {
		file, err := store.Open(w.ctx, w.path(name), 0, -1)
		if err != nil {
			return err
		}
		_, err = io.Copy(cmp.Or[io.Writer](w.Stdout, os.Stdout), file)
		file.Close()
		if err := cmp.Or(err, w.ctx.Err()); err != nil {
			return err
		}
	}
	return nil
}
