package pipelines

import (
	"cmp"
	"context"

	"github.com/chunkbeam/chunkbeam/internal/stage"
)

// RunOptions are the options of Run.
type RunOptions struct {
	Engine
	Training
	Selection
	Notation
	// Input is bracketed and counted. With no Treebank, Model or method it gets the
	// built-in model that fits it, unless it has chunks. Otherwise it is trained on too.
	Input Input
	// Model is the folder of a model, or builtin:NAME, to use in place of training.
	Model string
	// Treebank is trained on, and Gold scored on, if they have Paths. Their
	// Chunks default to that of Input.
	Treebank, Gold Input
	Output         Output
	// MinCount leaves rarer chunk n-grams out.
	MinCount int64
}

// Run does the whole job: it trains or picks a model, brackets and counts the input,
// scores the model, and writes report.html.
func Run(ctx context.Context, o RunOptions) (*Summary, error) {
	return runJob(ctx, "run", o.Engine, o.Output, o)
}

type runPlan struct {
	bracketing bracketPlan
	nGrams     nGrams
}

func (o RunOptions) plan(p *planner) (_ plan, err error) {
	r := runPlan{nGrams: nGrams{o.Layer, o.MinCount}, bracketing: bracketPlan{selection: o.Selection}}
	b := &r.bracketing
	if err := cmp.Or(o.Output.needFolder(), p.nGrams(r.nGrams)); err != nil {
		return nil, err
	}
	if b.notation, err = p.notation(o.Notation, o.Output); err != nil {
		return nil, err
	}
	if err := p.selection(o.Selection, o.Output); err != nil {
		return nil, err
	}
	if o.MinPrecision > 0 && o.Folds < 0 && len(o.Gold.Paths) == 0 {
		return nil, usagef("--min-precision needs calibration, which --folds 0 leaves out")
	}
	if b.input, b.source, err = o.planModel(p); err != nil {
		return nil, err
	}
	*b, err = p.withGold(*b, o.Gold)
	return r, err
}

func (o RunOptions) planModel(p *planner) (in *input, source modelSource, err error) {
	training := o.Training
	if training.Settings = nil; o.Model != "" && (len(o.Treebank.Paths) > 0 || training.namesAMethod()) {
		return nil, source, usagef("--model is used as it is, so leave out --treebank, --method and the other flags of training")
	}
	if len(o.Treebank.Paths) == 0 {
		request := modelRequest{path: o.Model, settings: o.Settings, tagMap: o.TagMap, training: o.Training, mayLearn: true}
		return p.corpusAndModel(o.Input, request)
	}
	if source.use, err = p.use(nil, o.TagMap); err != nil {
		return nil, source, err
	}
	if in, err = p.corpus("", o.Input, o.ShardSize); err != nil {
		return nil, source, err
	}
	if in.untagged() {
		o.RawText = cmp.Or(o.RawText, "crf")
	}
	o.Treebank.Chunks = cmp.Or(o.Treebank.Chunks, o.Input.Chunks)
	planned, err := p.training("treebank", o.Training, o.Treebank)
	source.training = &planned
	return in, source, err
}

func (r runPlan) run(w *workspace) (outcome, error) {
	b, out, err := r.bracketing.withModel(w, true)
	if err != nil {
		return out, err
	}

	tallies := append(r.nGrams.tallies(w.dir.Path), listOfRun.tally(w))
	bracketed, err := b.bracket(w, stage.Scan{Tallies: tallies, Showcase: true})
	if err != nil {
		return out, err
	}
	out.add(bracketed.outcome)
	page, err := w.showcase(b.model, bracketed)
	if err != nil {
		return out, err
	}
	page.Title = "Brackets for " + b.input.name

	if b.gold.input != nil {
		scores, scored, err := b.score(w)
		if err != nil {
			return out, err
		}
		out.add(scored)
		page.Scores = &scores.Summary
	}
	return w.withReport(out, page)
}

// score brackets the gold corpus as the input was, and compares.
func (b bracketPlan) score(w *workspace) (*stage.Scores, outcome, error) {
	m, gold := b.gold.model, b.gold.input
	apply, _, err := w.selectChunks(m, gold, b.selection)
	if err != nil {
		return nil, outcome{}, err
	}
	scores, out, err := w.score(stage.Scoring{Gold: gold.Source, Apply: &apply}, gold, nil)
	if err != nil {
		return nil, out, err
	}
	if warning := m.TagWarning(scores.Tags); warning != "" {
		out.warn(gold.name + ": " + warning)
	}
	return scores, out, nil
}
