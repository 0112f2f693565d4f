package pipelines

import (
	"context"

	"github.com/chunkbeam/chunkbeam/internal/stage"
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
	// Sample, if set, writes only so many sentences, in input order. Every sentence
	// is as likely to be drawn as any other, and Seed decides which are.
	Sample int
	Seed   int64
}

// Convert writes a corpus to sentences/ in another format.
func Convert(ctx context.Context, o ConvertOptions) (*Summary, error) {
	return runJob(ctx, "convert", o.Engine, o.Output, o)
}

type convertPlan struct {
	input  *input
	tagger *stage.Apply
	output delivery
}

func (o ConvertOptions) plan(p *planner) (_ plan, err error) {
	var c convertPlan
	if c.output.Notation, err = p.notation(o.Notation, o.Output); err != nil {
		return nil, err
	}
	if o.Sample < 0 {
		return nil, usagef("--sample is %d: want a number of sentences", o.Sample)
	} else if o.Sample > 0 {
		c.output.sample = stage.Sample{Size: o.Sample, Seed: o.Seed}
		p.option("sample", o.Sample)
		p.option("seed", o.Seed)
	}
	c.input, c.tagger, err = p.taggedCorpus(o.Input, o.Model, o.Settings)
	return c, err
}

func (c convertPlan) run(w *workspace) (outcome, error) {
	converted, err := w.writeSentences("convert", c.input, stage.Scan{Source: c.input.Source, Apply: c.tagger}, c.output)
	if err != nil {
		return outcome{}, err
	}
	return converted.outcome, nil
}
