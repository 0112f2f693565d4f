package pipelines

import (
	"context"
	"errors"
	"fmt"

	"github.com/chunkbeam/chunkbeam/internal/stage"
	"github.com/chunkbeam/chunkbeam/internal/store/manifest"
)

// BracketOptions are the options of Bracket.
type BracketOptions struct {
	Engine
	Notation
	Selection
	Input Input
	// Gold, if it has Paths, holds corrected sentences of the input's kind. MinPrecision is refitted to them.
	Gold   Input
	Output Output
	// Model is the folder that Train or Run wrote, or builtin:NAME. The default is
	// the built-in model that fits the input, or else a profile of its tagset.
	Model string
	// Settings overrides those of the model's settings that need no training, such as "threshold".
	Settings map[string]string
}

// Bracket applies a model to a corpus and writes it to sentences/.
func Bracket(ctx context.Context, o BracketOptions) (*Summary, error) {
	return runJob(ctx, "bracket", o.Engine, o.Output, o)
}

type bracketPlan struct {
	input     *input
	source    modelSource
	model     *modelInUse // once it has been obtained
	gold      goldPlan
	selection Selection
	notation  Notation
}

func (o BracketOptions) plan(p *planner) (_ plan, err error) {
	b := bracketPlan{selection: o.Selection}
	if b.notation, err = p.notation(o.Notation, o.Output); err != nil {
		return nil, err
	}
	if err := p.selection(o.Selection, o.Output); err != nil {
		return nil, err
	}
	if len(o.Gold.Paths) > 0 && o.MinPrecision == 0 {
		return nil, usagef("--gold refits --min-precision here, so it needs that (to score a model, use chunkbeam run or evaluate)")
	}
	b.input, b.source, err = p.corpusAndModel(o.Input, modelRequest{path: o.Model, settings: o.Settings, tagMap: o.TagMap})
	if err != nil {
		return nil, err
	}
	return p.withGold(b, o.Gold)
}

func (b bracketPlan) run(w *workspace) (outcome, error) {
	b, out, err := b.withModel(w, false)
	if err != nil {
		return out, err
	}
	bracketed, err := b.bracket(w, stage.Scan{})
	if err == nil {
		out.add(bracketed.outcome)
	}
	return out, err
}

// withModel returns the plan with its model, which it may have to train. With keep, that goes to model/.
func (b bracketPlan) withModel(w *workspace, keep bool) (_ bracketPlan, out outcome, err error) {
	if b.model, out, err = b.source.obtain(w, keep); err != nil {
		return b, out, err
	}
	b, refitted, err := b.refit(w)
	out.add(refitted)
	return b, out, err
}

// bracket completes a scan so that it applies the model and writes the sentences, and runs it.
func (b bracketPlan) bracket(w *workspace, scan stage.Scan) (*pass, error) {
	m, s := b.model, b.selection
	apply, promise, err := w.selectChunks(m, b.input, s)
	if err != nil {
		return nil, err
	}
	apply.Confidence = b.notation.showsConfidence() || scan.Showcase || promise != nil || s.Review > 0
	scan.Source, scan.Apply, scan.Review = b.input.withoutTrees(), &apply, s.Review > 0
	p, err := w.writeSentences("bracket", b.input, scan, delivery{Notation: b.notation})
	if err != nil {
		return nil, err
	}
	p.outcome.Method, p.outcome.Chunks, p.outcome.Promise = m.Name(), m.Options.Chunks, promise
	warning := m.TagWarning(p.gathered.Tags)
	if warning == "" && apply.Confidence && m.Calibration != nil && len(apply.ByFile) == 0 {
		warning = m.Calibration.Unlike(p.gathered.Confidences)
	}
	p.outcome.warn(warning)
	if s.Review == 0 {
		return p, nil
	}
	queued, err := w.writeReview(p.finished, s.Review)
	p.outcome.add(queued)
	return p, err
}

// weighBytes is about how much of a corpus is bracketed to find a cut-off.
const weighBytes = 32 << 20

// selectChunks returns how to apply the model to a corpus. For a precision to
// reach, it first brackets the corpus, or an even sample of a large one, to
// see which confidences it gets.
func (w *workspace) selectChunks(m *modelInUse, in *input, s Selection) (stage.Apply, *manifest.Promise, error) {
	apply := m.apply
	if s.MinPrecision == 0 {
		return apply, nil, nil
	}
	weigh := apply
	weigh.Confidence = true
	part, err := in.excerpts(w.ctx, oneWorkerBytes)
	if err != nil {
		return apply, nil, err
	}
	scan := stage.Scan{Source: part.withoutTrees(), Apply: &weigh, Stride: uint64(part.bytes / weighBytes)}
	f, err := w.stage("weigh confidences", stage.Stage{Scan: &scan})
	if err != nil || f.counts.Written == 0 {
		return apply, nil, err // the next pass reports an empty corpus
	}
	cut, err := f.gathered.Confidences.Cutoff(m.Calibration, s.MinPrecision, s.WholeSentences)
	if err != nil {
		if warning := m.TagWarning(f.gathered.Tags); warning != "" {
			err = errors.Join(err, errors.New(warning))
		}
		return apply, nil, fault(fmt.Errorf("%s: %w", in.name, err))
	}
	apply.Cutoff, apply.Whole = cut.Cutoff, s.WholeSentences
	return apply, &manifest.Promise{
		Asked: s.MinPrecision, Cutoff: cut.Cutoff, Precision: cut.Precision, Recall: cut.Recall, Basis: m.PromiseBasis(),
	}, nil
}
