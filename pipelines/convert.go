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
	// Model segments and tags raw input first, under Settings. The default is the built-in one of each language.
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
	*analysis
	output delivery
}

func (o ConvertOptions) plan(p *planner) (plan, error) {
	notation, err := p.notation(o.Notation, o.Output)
	if err != nil {
		return nil, err
	}
	if o.Sample < 0 {
		return nil, usagef("--sample is %d: want a number of sentences", o.Sample)
	}
	a, err := p.resolveTags(o.Input, o.Model, o.Settings, Grouping{})
	return convertPlan{a, delivery{notation, o.Sample, o.Seed}}, err
}

func (c convertPlan) run(w *workspace) (outcome, error) {
	scan := c.scan(w, c.input.Source, false, c.output.As == "parquet" && c.output.sample == 0)
	converted, err := c.writeSentences(w, "convert", scan, c.output, &stage.TagSurvey{})
	if err != nil {
		return outcome{}, err
	}
	return converted.outcome, nil
}
