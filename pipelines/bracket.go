package pipelines

import (
	"context"

	"github.com/chunkbeam/chunkbeam/internal/results/review"
	"github.com/chunkbeam/chunkbeam/internal/stage"
	"github.com/chunkbeam/chunkbeam/internal/steps"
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
	*analysis
	notation Notation
	review   int
}

func (o BracketOptions) plan(p *planner) (plan, error) {
	if len(o.Gold.Paths) > 0 && o.MinPrecision == 0 {
		return nil, usagef("--gold refits --min-precision here, so it needs that (to score a model, use chunkbeam run or evaluate)")
	}
	return o.planWith(p, request{})
}

// planWith plans the bracketing, given what Run adds to the request.
func (o BracketOptions) planWith(p *planner, r request) (b bracketPlan, err error) {
	b.review = o.Review
	b.notation, err = p.notation(o.Notation, o.Output)
	switch {
	case err != nil:
		return b, err
	case o.Review < 0 || o.Review > review.MaxQueue:
		return b, usagef("--review is %d: want 0 to %d sentences", o.Review, review.MaxQueue)
	case o.Review > 0 && o.Output.Dir == standardStream:
		return b, usagef("--review writes files, so --out must name a folder")
	}
	r.need, r.path = needNewChunks, o.Model
	r.Options = steps.Options{Settings: o.Settings, TagMap: o.TagMap, MinPrecision: o.MinPrecision, WholeSentences: o.WholeSentences}
	b.analysis, err = p.resolver(o.Input, r).resolve()
	if err != nil {
		return b, err
	}
	return b, p.addGold(b.analysis, o.Gold)
}

func (b bracketPlan) run(w *workspace) (outcome, error) {
	out, err := b.prepare(w, false)
	if err != nil {
		return out, err
	}
	bracketed, err := b.bracket(w)
	if err == nil {
		out.add(bracketed.outcome)
	}
	return out, err
}

// bracket runs the scan that applies the model and writes the sentences. The sinks, which are for a report, see them too.
func (b bracketPlan) bracket(w *workspace, sinks ...stage.Sink) (*pass, error) {
	keep, promise, err := b.cutoff(w)
	if err != nil {
		return nil, err
	}
	calibrated := b.notation.showsConfidence() || len(sinks) > 0 || promise != nil || b.review > 0
	scan := b.scan(w, b.input.withoutTrees(), calibrated, b.notation.As == "parquet")
	confidences, queue := &stage.Confidences{}, &stage.Review{}
	if calibrated {
		scan.Into(confidences)
	}
	if b.review > 0 {
		scan.Into(queue)
	}
	p, err := b.writeSentences(w, "bracket", scan.Then(keep), delivery{Notation: b.notation}, sinks...)
	if err != nil {
		return nil, err
	}
	m := b.model
	p.outcome.Method, p.outcome.Chunks, p.outcome.Promise = m.Name(), m.Options.Chunks, promise
	warning := m.TagWarning(p.Tags)
	if warning == "" && calibrated && m.Calibration != nil && len(b.byFile) == 0 && len(p.Languages) <= 1 {
		warning = m.Calibration.Unlike(confidences.Histogram())
	}
	p.outcome.warn(warning)
	if b.review == 0 {
		return p, nil
	}
	return p, w.writeReview(queue.Candidates().Select(b.review), &p.outcome)
}
