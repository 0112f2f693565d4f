package pipelines

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"

	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/internal/model/calibrate"
	"github.com/chunkbeam/chunkbeam/internal/results/review"
	"github.com/chunkbeam/chunkbeam/internal/stage"
	"github.com/chunkbeam/chunkbeam/internal/store/manifest"
)

// BracketOptions are the options of Bracket.
type BracketOptions struct {
	Engine
	Notation
	Selection
	Input  Input
	Output Output
	// Model is the folder that Train or Run wrote.
	Model string
	// Settings overrides those of the model's settings that need no training, such as "threshold".
	Settings map[string]string
}

// Bracket applies a model to a corpus and writes it to sentences/.
func Bracket(ctx context.Context, o BracketOptions) (*Summary, error) {
	return drive(ctx, "bracket", o.Engine, o.Output, func(d *driver) (func() error, error) {
		notation, err := d.planNotation(o.Notation, o.Output)
		if err != nil {
			return nil, err
		}
		if err := d.planSelection(o.Selection, o.Output); err != nil {
			return nil, err
		}
		m, err := d.planModel(o.Model, o.Settings, o.TagMap)
		if err != nil {
			return nil, err
		}
		input, err := d.plan("", o.Input, d.ShardSize)
		if err == nil {
			err = m.canServe(input, o.Selection)
		}
		return func() error {
			f, _, err := d.bracket(m, input, o.Selection, stage.Scan{Output: d.output(notation)})
			if err != nil {
				return err
			}
			return d.printSentences(f)
		}, err
	})
}

// modelInUse is a model that workers will load by path.
type modelInUse struct {
	*model.Header
	apply stage.Apply
}

// planModel checks a stored model and enters it in the recipe.
func (d *driver) planModel(path string, settings map[string]string, tagMap string) (*modelInUse, error) {
	if path == "" {
		return nil, usagef("--model is needed (make one with chunkbeam train)")
	}
	use, err := d.planUse(settings, tagMap)
	if err != nil {
		return nil, err
	}
	stored, info, err := model.Read(d.ctx, path)
	if err != nil {
		return nil, err
	}
	header := stored.Header // not a pointer into stored, so that its files can be freed
	m := &modelInUse{&header, stage.Apply{Model: info.Path, Use: use}}
	warnings, err := m.CheckUse(m.apply.Use)
	d.warn(warnings...)
	d.option("model", info.Path)
	d.out.Inputs = append(d.out.Inputs, info)
	return m, err
}

// planTagged lists the input of a job that needs tags but makes no chunks, and
// returns how to tag it if it has none.
func (d *driver) planTagged(in Input, modelPath string, settings map[string]string) (*planned, *stage.Apply, error) {
	input, err := d.plan("", in, d.ShardSize)
	switch {
	case err != nil:
		return nil, nil, err
	case input.untagged() && modelPath == "":
		return nil, nil, usage(stage.ErrUntagged)
	case modelPath == "":
		return input, nil, nil
	case !input.untagged():
		return nil, nil, usagef("--model only segments and tags here, so it needs --format raw or words (to chunk, use chunkbeam bracket)")
	}
	m, err := d.planModel(modelPath, settings, "")
	if err != nil {
		return nil, nil, err
	}
	m.apply.TagOnly = true
	return input, &m.apply, m.canServe(input, Selection{})
}

// planSelection checks a selection.
func (d *driver) planSelection(s Selection, out Output) error {
	switch {
	case s.MinPrecision < 0 || s.MinPrecision >= 1 || math.IsNaN(s.MinPrecision):
		return usagef("--min-precision is %g: want a share below 1, such as 0.95", s.MinPrecision)
	case s.WholeSentences && s.MinPrecision == 0:
		return usagef("--whole-sentences needs --min-precision")
	case s.Review < 0 || s.Review > review.MaxQueue:
		return usagef("--review is %d: want 0 to %d sentences", s.Review, review.MaxQueue)
	case s.Review > 0 && out.Dir == standardStream:
		return usagef("--review writes files, so --out must name a folder")
	}
	d.option("min-precision", s.MinPrecision)
	d.option("whole-sentences", s.WholeSentences)
	d.option("review", s.Review)
	return nil
}

// planUse checks the choices for applying a model, and reads the files that they name.
func (d *driver) planUse(settings map[string]string, tagMap string) (model.Use, error) {
	if err := model.CheckSettings(settings, true); err != nil {
		return model.Use{}, usage(err)
	}
	maps.Copy(d.out.Options, settings)
	d.option("tag-map", tagMap)
	use, files, err := model.ReadUse(d.ctx, settings, tagMap)
	d.out.Inputs = append(d.out.Inputs, files...)
	return use, err
}

// canServe reports, before any work, why the model cannot do what is asked.
func (m *modelInUse) canServe(input *planned, s Selection) error {
	if input.untagged() && m.RawText == "" {
		return model.ErrNoTagger
	}
	_, err := m.Cutoff(s.MinPrecision, s.WholeSentences)
	return err
}

// bracket completes a scan so that it applies the model, and runs it.
func (d *driver) bracket(m *modelInUse, input *planned, s Selection, scan stage.Scan) (*finished, reading, error) {
	apply, promise, err := d.selectChunks(m, input, s)
	if err != nil {
		return nil, reading{}, err
	}
	shown := scan.Output.As == "parquet" || scan.Output.As == "jsonl"
	apply.Confidence = shown || scan.Showcase || promise != nil || s.Review > 0
	scan.Source, scan.Apply, scan.Review = input.withoutTrees(), &apply, s.Review > 0
	d.out.Method, d.out.Chunks, d.out.Promise = m.Name(), m.Options.Chunks, promise
	f, r, err := d.mainScan("bracket", input, scan)
	if err != nil {
		return nil, r, err
	}
	warning := m.TagWarning(f.tags())
	if warning == "" && apply.Confidence && m.Calibration != nil {
		warning = m.Calibration.Unlike(f.confidences())
	}
	if d.warn(warning); s.Review > 0 {
		err = d.writeReview(f, s.Review)
	}
	return f, r, err
}

func (f *finished) tags() model.TagCounts {
	all := model.TagCounts{}
	for _, receipt := range f.receipts {
		all.Add(receipt.Tags)
	}
	return all
}

func (f *finished) confidences() *calibrate.Histogram {
	all := &calibrate.Histogram{}
	for _, receipt := range f.receipts {
		if receipt.Confidences != nil {
			all.Merge(receipt.Confidences)
		}
	}
	return all
}

// weighBytes is about how much of a corpus is bracketed to find a cut-off.
const weighBytes = 32 << 20

// selectChunks returns how to apply the model to a corpus. For a precision to
// reach, it first brackets the corpus, or an even sample of a large one, to
// see which confidences it gets.
func (d *driver) selectChunks(m *modelInUse, input *planned, s Selection) (stage.Apply, *manifest.Promise, error) {
	apply := m.apply
	if s.MinPrecision == 0 {
		return apply, nil, nil
	}
	weigh := apply
	weigh.Confidence = true
	scan := stage.Scan{Source: input.withoutTrees(), Apply: &weigh, Stride: uint64(input.bytes / weighBytes)}
	f, err := d.stage("weigh confidences", stage.Stage{Scan: &scan})
	if err != nil || f.counts.Written == 0 {
		return apply, nil, err // the next pass reports an empty corpus
	}
	cut, err := f.confidences().Cutoff(m.Calibration, s.MinPrecision, s.WholeSentences)
	if err != nil {
		if warning := m.TagWarning(f.tags()); warning != "" {
			err = errors.Join(err, errors.New(warning))
		}
		return apply, nil, fault(fmt.Errorf("%s: %w", input.name, err))
	}
	apply.Cutoff, apply.Whole = cut.Cutoff, s.WholeSentences
	return apply, &manifest.Promise{Asked: s.MinPrecision, Cutoff: cut.Cutoff, Precision: cut.Precision, Recall: cut.Recall}, nil
}
