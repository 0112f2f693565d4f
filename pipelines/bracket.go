package pipelines

import (
	"context"
	"errors"
	"fmt"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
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
	return runJob(ctx, "bracket", o.Engine, o.Output, o)
}

type bracketPlan struct {
	input     *input
	model     *modelInUse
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
	if b.model, err = p.model(o.Model, o.Settings, o.TagMap); err != nil {
		return nil, err
	}
	if b.input, err = p.corpus("", o.Input, o.ShardSize); err != nil {
		return nil, err
	}
	return b, b.model.canServe(b.input, o.Selection)
}

func (b bracketPlan) run(w *workspace) (outcome, error) {
	bracketed, err := b.bracket(w, stage.Scan{})
	if err != nil {
		return outcome{}, err
	}
	return bracketed.outcome, w.print(bracketed.parts()...)
}

// bracket completes a scan so that it applies the model and writes the sentences, and runs it.
func (b bracketPlan) bracket(w *workspace, scan stage.Scan) (*pass, error) {
	m, s := b.model, b.selection
	apply, promise, err := w.selectChunks(m, b.input, s)
	if err != nil {
		return nil, err
	}
	shown := b.notation.As == "parquet" || b.notation.As == "jsonl"
	apply.Confidence = shown || scan.Showcase || promise != nil || s.Review > 0
	scan.Source, scan.Apply, scan.Output, scan.Review = b.input.withoutTrees(), &apply, w.output(b.notation), s.Review > 0
	p, err := w.scanInput("bracket", b.input, scan)
	if err != nil {
		return nil, err
	}
	p.outcome.Method, p.outcome.Chunks, p.outcome.Promise = m.Name(), m.Options.Chunks, promise
	warning := m.TagWarning(p.gathered.Tags)
	if warning == "" && apply.Confidence && m.Calibration != nil {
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
	scan := stage.Scan{Source: in.withoutTrees(), Apply: &weigh, Stride: uint64(in.bytes / weighBytes)}
	if in.bytes > oneWorkerBytes {
		var err error
		if scan, err = in.excerpts(w.ctx, scan); err != nil {
			return apply, nil, err
		}
	}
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
	return apply, &manifest.Promise{Asked: s.MinPrecision, Cutoff: cut.Cutoff, Precision: cut.Precision, Recall: cut.Recall}, nil
}

// excerpts narrows a scan of a corpus that is too large for one worker to
// stretches spread over it, whatever the job's shard size.
func (in *input) excerpts(ctx context.Context, scan stage.Scan) (stage.Scan, error) {
	const stretches, bytesPerWord = 256, 8
	layout, err := corpus.Plan(ctx, in.paths, in.Read, in.bytes/stretches)
	if err != nil {
		return scan, err
	}
	scan.Shards, scan.Stride = layout.Shards, oneWorkerBytes/weighBytes
	scan.Limit = oneWorkerBytes / bytesPerWord / int64(len(layout.Shards))
	return scan, nil
}
