package pipelines

import (
	"cmp"
	"context"

	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/internal/stage"
	"github.com/chunkbeam/chunkbeam/internal/store/manifest"
	"github.com/chunkbeam/chunkbeam/internal/store/outdir"
)

// RunOptions are the options of Run.
type RunOptions struct {
	Engine
	Training
	Selection
	Notation
	// Input is bracketed and counted. Without a Treebank it is trained on too.
	Input Input
	// Treebank is trained on, and Gold scored on, if they have Paths. Their
	// Chunks default to that of Input.
	Treebank, Gold Input
	Output         Output
	// MinCount leaves rarer chunk n-grams out.
	MinCount int64
}

// Run does the whole job: it trains a model, brackets and counts the input,
// scores the model, and writes report.html.
func Run(ctx context.Context, o RunOptions) (*Summary, error) {
	return runJob(ctx, "run", o.Engine, o.Output, o)
}

type runPlan struct {
	training   trainPlan
	bracketing bracketPlan // whose model comes from training
	use        model.Use
	nGrams     nGrams
	gold       *input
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
	if o.MinPrecision > 0 && o.Folds < 0 {
		return nil, usagef("--min-precision needs calibration, which --folds 0 leaves out")
	}
	if r.use, err = p.use(nil, o.TagMap); err != nil {
		return nil, err
	}
	if len(o.Treebank.Paths) == 0 {
		r.training, err = p.training("", o.Training, o.Input)
		b.input = r.training.input
	} else if b.input, err = p.corpus("", o.Input, o.ShardSize); err == nil {
		if b.input.untagged() {
			o.RawText = cmp.Or(o.RawText, "crf")
		}
		o.Treebank.Chunks = cmp.Or(o.Treebank.Chunks, o.Input.Chunks)
		r.training, err = p.training("treebank", o.Training, o.Treebank)
	}
	if err == nil && len(o.Gold.Paths) > 0 {
		r.gold, err = p.corpus("gold", o.Gold, wholeFiles)
	}
	return r, err
}

func (r runPlan) run(w *workspace) (out outcome, err error) {
	b := r.bracketing
	if b.model, out, err = r.trainModel(w); err != nil {
		return out, err
	}
	if err := b.model.canServe(b.input, b.selection); err != nil {
		return out, fault(err)
	}

	bracketed, err := b.bracket(w, stage.Scan{Tallies: r.nGrams.tallies(w.dir.Path), Showcase: true})
	if err != nil {
		return out, err
	}
	out.add(bracketed.outcome)
	page, err := w.showcase(b.model, bracketed)
	if err != nil {
		return out, err
	}
	page.Title = "Brackets for " + b.input.name

	if r.gold != nil {
		scores, scored, err := b.scoreOn(w, *r.gold)
		if err != nil {
			return out, err
		}
		out.add(scored)
		page.Scores = &scores.Summary
	}
	return w.withReport(out, page)
}

// trainModel trains a model into model/, which is a MODEL in its own right.
func (r runPlan) trainModel(w *workspace) (*modelInUse, outcome, error) {
	stored, out, err := r.training.train(w)
	if err != nil {
		return nil, out, err
	}
	m := &modelInUse{new(stored.Header), stage.Apply{Model: w.path(outdir.Model), Use: r.use}}
	own := manifest.Manifest{Recipe: w.recipe, Counts: out.Counts}
	own.Command = "train"
	if err := stored.Write(w.ctx, m.apply.Model, &own); err != nil {
		return nil, out, err
	}
	for _, part := range append(own.Parts, manifest.Name) {
		out.wrote(outdir.Model + "/" + part)
	}
	if err := own.Write(w.ctx, m.apply.Model); err != nil {
		return nil, out, err
	}
	_, info, err := model.ReadHeader(w.ctx, m.apply.Model)
	m.apply.Use.Version = info.Version
	return m, out, err
}

// scoreOn brackets a gold corpus as the input was, and compares.
func (b bracketPlan) scoreOn(w *workspace, gold input) (*stage.Scores, outcome, error) {
	m := *b.model
	m.apply.Use.TagMap = "" // the gold has the treebank's tags
	gold.Read.Chunks = cmp.Or(gold.Read.Chunks, m.Options.Chunks, b.input.Read.Chunks)
	apply, _, err := w.selectChunks(&m, &gold, b.selection)
	if err != nil {
		return nil, outcome{}, err
	}
	scores, out, err := w.score(stage.Scoring{Gold: gold.Source, Apply: &apply}, &gold, nil)
	if err != nil {
		return nil, out, err
	}
	if warning := m.TagWarning(scores.Tags); warning != "" {
		out.warn(gold.name + ": " + warning)
	}
	return scores, out, nil
}
