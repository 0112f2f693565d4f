package pipelines

import (
	"cmp"
	"context"

	"github.com/chunkbeam/chunkbeam/internal/score"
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
	bracketPlan
	nGrams nGrams
}

func (o RunOptions) plan(p *planner) (plan, error) {
	grams, training := nGrams{o.Layer, o.MinCount}, o.Training
	training.Settings = nil
	switch err := cmp.Or(o.Output.needFolder(), p.nGrams(grams)); {
	case err != nil:
		return nil, err
	case o.MinPrecision > 0 && o.Folds < 0 && len(o.Gold.Paths) == 0:
		return nil, usagef("--min-precision needs calibration, which --folds 0 leaves out")
	case o.Model != "" && (len(o.Treebank.Paths) > 0 || training.namesAMethod()):
		return nil, usagef("--model is used as it is, so leave out --treebank, --method and the other flags of training")
	}
	bracketing := BracketOptions{o.Engine, o.Notation, o.Selection, o.Input, o.Gold, o.Output, o.Model, o.Settings}
	b, err := bracketing.planWith(p, request{training: o.Training, treebank: o.Treebank, mayLearn: true})
	return runPlan{b, grams}, err
}

func (r runPlan) run(w *workspace) (outcome, error) {
	out, err := r.prepare(w, true)
	if err != nil {
		return out, err
	}
	shown := reportSinks{phrases: listOfRun.sink(w), showcase: &stage.Showcase{}}
	shown.tags, shown.chunks = r.nGrams.sinks(w)
	bracketed, err := r.bracket(w, shown.tags, shown.chunks, shown.phrases, shown.showcase)
	if err != nil {
		return out, err
	}
	out.add(bracketed.outcome)
	page, err := w.showcase(r.model, bracketed, shown)
	if err != nil {
		return out, err
	}
	page.Title = "Brackets for " + r.input.name
	if r.gold.input != nil {
		page.Scores, err = r.score(w, &out)
		if err != nil {
			return out, err
		}
	}
	return w.withReport(out, page)
}

// score brackets the gold corpus as the input was, and compares.
func (a *analysis) score(w *workspace, out *outcome) (*score.Summary, error) {
	gold := &analysis{input: a.gold.input, role: brackets, Options: a.Options, model: a.gold.model, text: a.gold.text, retag: true}
	keep, _, err := gold.cutoff(w)
	if err != nil {
		return nil, err
	}
	scoring := &stage.Scoring{Gold: gold.input.Source, Steps: append(gold.steps(true), keep), Model: &gold.model.Model}
	scores, err := w.score(scoring, gold.input, nil, out)
	if err != nil {
		return nil, err
	}
	if warning := gold.model.TagWarning(scores.Tags); warning != "" {
		out.warn(gold.input.name + ": " + warning)
	}
	return &scores.Summary, nil
}
