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
	return drive(ctx, "run", o.Engine, o.Output, func(d *driver) (func() error, error) {
		r := &wholeJob{driver: d, o: o}
		return r.work, r.plan()
	})
}

// wholeJob is a Run that has been planned.
type wholeJob struct {
	*driver
	o                     RunOptions
	spec                  model.Spec
	use                   model.Use
	input, treebank, gold *planned
}

func (r *wholeJob) plan() (err error) {
	o := &r.o
	if err := cmp.Or(o.Output.needFolder(), r.planCounts(o.Layer, o.MinCount)); err != nil {
		return err
	}
	if o.Notation, err = r.planNotation(o.Notation, o.Output); err != nil {
		return err
	}
	if err := r.planSelection(o.Selection, o.Output); err != nil {
		return err
	}
	if o.MinPrecision > 0 && o.Folds < 0 {
		return usagef("--min-precision needs calibration, which --folds 0 leaves out")
	}
	if r.use, err = r.planUse(nil, o.TagMap); err != nil {
		return err
	}
	if len(o.Treebank.Paths) == 0 {
		r.spec, r.treebank, err = r.planTraining("", o.Training, o.Input)
		r.input = r.treebank
	} else if r.input, err = r.driver.plan("", o.Input, r.ShardSize); err == nil {
		if r.input.untagged() {
			o.RawText = cmp.Or(o.RawText, "crf")
		}
		o.Treebank.Chunks = cmp.Or(o.Treebank.Chunks, o.Input.Chunks)
		r.spec, r.treebank, err = r.planTraining("treebank", o.Training, o.Treebank)
	}
	if err == nil && len(o.Gold.Paths) > 0 {
		r.gold, err = r.driver.plan("gold", o.Gold, wholeFiles)
	}
	return err
}

func (r *wholeJob) work() error {
	m, err := r.trainModel()
	if err != nil {
		return err
	}
	if err := m.canServe(r.input, r.o.Selection); err != nil {
		return fault(err)
	}
	scan := stage.Scan{Output: r.output(r.o.Notation), Tallies: r.nGrams(r.o.Layer, r.o.MinCount), Showcase: true}
	f, read, err := r.bracket(m, r.input, r.o.Selection, scan)
	if err != nil {
		return err
	}
	page, err := r.showcase(m, f, read)
	if err != nil {
		return err
	}
	if page.Title = "Brackets for " + r.input.name; r.gold != nil {
		scores, err := r.scoreModel(m)
		if err != nil {
			return err
		}
		page.Scores = &scores.Summary
	}
	return r.writeReport(page)
}

// trainModel trains a model into model/, which is a MODEL in its own right.
func (r *wholeJob) trainModel() (*modelInUse, error) {
	stored, err := r.train(r.spec, r.treebank)
	if err != nil {
		return nil, err
	}
	m := &modelInUse{new(stored.Header), stage.Apply{Model: r.path(outdir.Model), Use: r.use}}
	own := r.modelManifest()
	if err := stored.Write(r.ctx, m.apply.Model, &own); err != nil {
		return nil, err
	}
	for _, part := range append(own.Parts, manifest.Name) {
		r.out.Parts = append(r.out.Parts, outdir.Model+"/"+part)
	}
	return m, own.Write(r.ctx, m.apply.Model)
}

// scoreModel brackets the gold corpus as the input was, and compares.
func (r *wholeJob) scoreModel(m *modelInUse) (*stage.Scores, error) {
	r.gold.Read.Chunks = cmp.Or(r.gold.Read.Chunks, m.Options.Chunks, r.o.Input.Chunks)
	onGold := *m
	onGold.apply.Use.TagMap = "" // the gold has the treebank's tags
	apply, _, err := r.selectChunks(&onGold, r.gold, r.o.Selection)
	if err != nil {
		return nil, err
	}
	scores, err := r.score(stage.Scoring{Gold: r.gold.Source, Apply: &apply}, r.gold, nil)
	if err != nil {
		return nil, err
	}
	if warning := m.TagWarning(scores.Tags); warning != "" {
		r.warn(r.gold.name + ": " + warning)
	}
	return scores, nil
}
