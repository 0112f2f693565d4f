package pipelines

import (
	"errors"
	"fmt"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/corpus/metadata"
	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/internal/stage"
	"github.com/chunkbeam/chunkbeam/internal/steps"
	"github.com/chunkbeam/chunkbeam/internal/store/manifest"
	"github.com/chunkbeam/chunkbeam/internal/store/outdir"
)

// canServe reports, before any work, why a ready-made model cannot promise a precision.
func (a *analysis) canServe(precision float64) error {
	if a.model == nil {
		return nil
	}
	_, err := a.model.Cutoff(precision, a.WholeSentences)
	return err
}

// prepare trains the model if it must, and refits its promise to the gold. With
// keep the model is stored in the output; otherwise a trained one lies among the work files.
func (a *analysis) prepare(w *workspace, keep bool) (outcome, error) {
	out := outcome{Manifest: manifest.Manifest{Notes: slices.Clone(a.notes)}}
	if a.role == noRole {
		return out, nil
	}
	var stored *model.Stored
	var err error
	if a.training != nil {
		stored, err = a.training.train(w, &out)
	} else if keep {
		stored, _, err = model.Read(w.ctx, a.model.Path)
	}
	if err == nil && stored != nil {
		err = a.store(w, stored, keep, &out)
	}
	if err == nil {
		err = a.refit(w, &out)
	}
	return out, err
}

func (a *analysis) store(w *workspace, stored *model.Stored, keep bool, out *outcome) error {
	dir := w.dir.Stage(fmt.Sprint(outdir.Model, a.input.number))
	if keep {
		dir = w.path(outdir.Model)
	}
	own := manifest.Manifest{Recipe: w.recipe, Counts: out.Counts}
	own.Command = "train"
	if err := stored.Write(w.ctx, dir, &own); err != nil {
		return err
	}
	if err := own.Write(w.ctx, dir); err != nil {
		return err
	}
	if keep {
		for _, part := range append(own.Parts, manifest.Name) {
			out.wrote(outdir.Model + "/" + part)
		}
	}
	if a.training == nil {
		return nil
	}
	header, info, err := model.ReadHeader(w.ctx, dir)
	a.model = &steps.Opened{Model: steps.Model{Path: dir, Use: a.use}, Header: header}
	a.model.Use.Version = info.Version
	if err == nil && (a.input.untagged() || a.retag) {
		a.text, err = steps.NewText(a.model, a.use, a.Options)
	}
	return err
}

// steps returns those that take the input to chunks.
func (a *analysis) steps(confidence bool) steps.List {
	var selecting, bracketing steps.List
	if selected := a.input.selection; len(selected.keys()) > 0 {
		selecting = steps.List{&steps.Select{Where: selected.where}}
	}
	if a.role == brackets {
		bracket := &steps.Bracket{Model: a.model.Model, ByFile: a.byFile, Confidence: confidence, LimitTags: true}
		if a.text != nil {
			bracket.ByLanguage = a.text.Chunkers
		}
		bracketing = steps.List{bracket}
	}
	switch {
	case a.text != nil:
		return slices.Concat(a.identifying(), selecting, a.text.Steps(), bracketing)
	case a.input.selection.where[metadata.Language] != nil: // which only the model tells of tagged input
		return slices.Concat(steps.List{&steps.NeedTags{}}, bracketing, selecting)
	}
	return slices.Concat(selecting, steps.List{&steps.NeedTags{}}, bracketing)
}

func (a *analysis) identifying() steps.List {
	if a.retag {
		return steps.List{&steps.Untag{}, &steps.Language{Text: a.text}}
	}
	return steps.List{&steps.Language{Text: a.text}}
}

// scan begins the main scan, up to any cut-off. With listDocuments it writes their table.
func (a *analysis) scan(w *workspace, src stage.Source, confidence, listDocuments bool) *stage.Scan {
	scan := stage.NewScan(src, a.steps(confidence)...)
	if listDocuments {
		scan.Into(&stage.Documents{Dir: w.dir.Path})
	}
	if src.Raw {
		scan.Into(&stage.RepeatedIDs{}).Then(&steps.DropMarkers{})
	}
	return scan.Then(a.rechunk...)
}

// weighBytes is about how much of a corpus is bracketed to find a cut-off.
const weighBytes = 32 << 20

// cutoff returns the step that keeps the promised precision, and the promise if there
// is one. For that it brackets the input, or an even sample of a large one, to see which confidences it gets.
func (a *analysis) cutoff(w *workspace) (*steps.Keep, *manifest.Promise, error) {
	if a.MinPrecision == 0 || a.role == noRole {
		return &steps.Keep{}, nil, nil
	}
	part, err := a.input.excerpts(w.ctx, oneWorkerBytes)
	if err != nil {
		return nil, nil, err
	}
	confidences := &stage.Confidences{}
	scan := stage.NewScan(part.withoutTrees(), &steps.Thin{Stride: uint64(part.bytes / weighBytes)}).Then(a.steps(true)...)
	scan.Then(&steps.DropMarkers{}).Then(a.rechunk...).Then(a.rows...).Into(confidences, &stage.Totals{})
	f, err := w.stage("weigh confidences", scan, inProcess)
	if err != nil || f.Counts.Written == 0 {
		return &steps.Keep{}, nil, err // the next pass reports an empty corpus
	}
	cut, err := confidences.Histogram().Cutoff(a.model.Calibration, a.MinPrecision, a.WholeSentences)
	if err != nil {
		if warning := a.model.TagWarning(f.Tags); warning != "" {
			err = errors.Join(err, errors.New(warning))
		}
		return nil, nil, fault(fmt.Errorf("%s: %w", a.input.name, err))
	}
	return &steps.Keep{Cutoff: cut.Cutoff, Whole: a.WholeSentences}, &manifest.Promise{
		Asked: a.MinPrecision, Cutoff: cut.Cutoff, Precision: cut.Precision, Recall: cut.Recall, Basis: a.model.PromiseBasis(),
	}, nil
}

// run runs a job's main scan of the input.
func (a *analysis) run(w *workspace, name string, scan *stage.Scan) (*pass, error) {
	p, err := w.scan(name, a.input, scan, mainWork)
	if err == nil && a.role == noRole {
		p.outcome.Chunks = p.reading.chunks()
	}
	return p, err
}

// resolveTags is the analysis of a job that needs tags, and makes no chunks.
func (p *planner) resolveTags(in Input, modelPath string, settings map[string]string, g Grouping) (*analysis, error) {
	a, err := p.resolver(in, request{need: needTags, path: modelPath, Options: steps.Options{Settings: settings}, Grouping: g}).resolve()
	if err != nil {
		return nil, err
	}
	if modelPath != "" && a.text == nil {
		return nil, usagef("--model only segments and tags here, so it needs untagged input or --retag (to chunk, use chunkbeam bracket)")
	}
	return a, a.canServe(0)
}
