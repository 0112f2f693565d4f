package pipelines

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/internal/model/calibrate"
	"github.com/chunkbeam/chunkbeam/internal/stage"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// goldPlan is a job's gold corpus, and the model as it applies to that corpus.
type goldPlan struct {
	input *input
	model *modelInUse
}

// withGold lists the gold, if there is any, and checks that a ready-made model can serve the plan.
func (p *planner) withGold(b bracketPlan, gold Input) (_ bracketPlan, err error) {
	if len(gold.Paths) == 0 {
		if t := b.source.training; t != nil && t.input == nil && b.selection.MinPrecision > 0 {
			return b, usage(model.ErrOnlyTaught)
		}
		return b, b.source.canServe(b.input, b.selection)
	}
	if b.gold.input, err = p.corpus("gold", gold, wholeFiles); err != nil {
		return b, err
	}
	if b.gold.model, err = p.variantFor(gold, b.source.ready); err != nil {
		return b, err
	}
	return b, b.source.canServe(b.input, Selection{}) // the gold may yet make a promise possible
}

// refit fits a promised precision to the gold, and checks that the model can serve
// the plan. The gold's own model then gives each sentence a calibration that has not seen it.
func (b bracketPlan) refit(w *workspace) (_ bracketPlan, out outcome, err error) {
	if b.gold.input != nil {
		b.gold.input = new(*b.gold.input)
		b.gold.input.Read.Chunks = cmp.Or(b.gold.input.Read.Chunks, b.model.Options.Chunks, b.input.Read.Chunks)
		if b.gold.model, err = cmp.Or(b.gold.model, b.model).forTagsOf(w, b.gold.input); err != nil {
			return b, out, err
		}
	}
	if b.gold.input != nil && b.selection.MinPrecision > 0 {
		refitted, read, err := b.fitToGold(w)
		if out = read; b.model.Calibration == nil || !errors.As(err, &unfitGold{}) {
			return refitted, out, err
		}
		out.warn("the promise was not refitted: " + err.Error())
	}
	if err := b.model.canServe(b.input, b.selection); err != nil {
		return b, out, fault(err)
	}
	return b, out, nil
}

// forTagsOf leaves the input's tag map out for a corpus that has the model's own tags.
func (m modelInUse) forTagsOf(w *workspace, in *input) (*modelInUse, error) {
	if m.apply.Use.TagMap == "" {
		return &m, nil
	}
	sample, err := in.withoutTrees().Load(w.ctx, nil, model.SampleSize)
	if m.KnowsTags(sample) {
		m.apply.Use.TagMap = ""
	}
	return &m, err
}

func (b bracketPlan) fitToGold(w *workspace) (bracketPlan, outcome, error) {
	gold := b.gold.input
	if len(b.model.apply.ByFile) > 0 {
		return b, outcome{}, unfitGold{errors.New("the input's files need different models (bracket each language on its own)")}
	}
	var treebank *input
	if b.source.training != nil {
		treebank = b.source.training.input
	}
	sentences, out, err := w.goldSentences(gold, treebank, b.model.Supervised())
	if err != nil {
		return b, out, err
	}
	loaded, err := b.gold.model.apply.Load(w.ctx)
	if err != nil {
		return b, out, err
	}
	fit, ownPromise := loaded.Refit(sentences), b.model.canServe(b.input, b.selection)
	b.model = b.model.withCalibration(gold, &fit.All, fit.All)
	b.gold.model = b.gold.model.withCalibration(gold, &fit.All, fit.Without...)
	out.note("refitted the promise to %s; a sentence of it is scored only by a refit that left it out", gold.name)

	err = b.model.canServe(b.input, b.selection)
	if err != nil && ownPromise != nil {
		return b, out, fault(fmt.Errorf("%s: %w", gold.name, err))
	} else if err != nil {
		out.warn(fmt.Sprintf("%s does not bear out a precision of %g: it has too few chunks, or too many of the surest are wrong "+
			"(correct more sentences, or ask for less)", gold.name, b.selection.MinPrecision))
	}
	return b, out, nil
}

// withCalibration returns a model that promises by one calibration, and that workers load with the others.
func (m modelInUse) withCalibration(gold *input, promising *calibrate.Calibration, applied ...calibrate.Calibration) *modelInUse {
	m.Header = new(*m.Header)
	m.Calibration, m.Basis, m.apply.Use.Calibrations = promising, goldBasis(gold), applied
	return &m
}

func goldBasis(gold *input) string { return "the gold in " + gold.name }

// unfitGold marks gold that can be read, but that no promise can rest on.
type unfitGold struct{ error }

// goldSentences returns the chunked sentences of the gold, or an even sample of very many.
func (w *workspace) goldSentences(gold, treebank *input, supervised bool) ([]schemas.Sentence, outcome, error) {
	survey, err := w.survey(gold, stage.Scan{})
	if err != nil {
		return nil, outcome{}, err
	}
	out, n := survey.aside(), survey.counts.Matched
	switch {
	case supervised && treebank != nil && sharesFile(gold, treebank):
		err = fmt.Errorf("the model was trained on %s (give gold that is not in the treebank)", gold.name)
	case n < model.MinRefitSentences:
		err = fmt.Errorf("%s has %s sentences with chunks, and a promise takes %d (correct a few hundred)",
			gold.name, texttable.Count(n), model.MinRefitSentences)
	}
	if err != nil {
		return nil, out, fault(unfitGold{err})
	}
	sentences, err := gold.withoutTrees().ChunkedOnce(w.ctx, func(i int64) bool { return model.InFoldSample(i, n) })()
	return sentences, out, err
}

func sharesFile(a, b *input) bool {
	paths := map[string]bool{}
	for _, shard := range a.Shards {
		for _, piece := range shard.Pieces {
			paths[piece.Path] = true
		}
	}
	return slices.ContainsFunc(b.Shards, func(shard schemas.Shard) bool {
		return slices.ContainsFunc(shard.Pieces, func(piece schemas.Piece) bool { return paths[piece.Path] })
	})
}

// calibrateOn replaces a new model's calibration by one that is fitted to the gold.
func (w *workspace) calibrateOn(stored *model.Stored, gold input, treebank *input) (outcome, error) {
	gold.Read.Chunks = cmp.Or(gold.Read.Chunks, stored.Options.Chunks)
	sentences, out, err := w.goldSentences(&gold, treebank, stored.Supervised())
	if err != nil {
		return out, err
	}
	m, err := stored.Open(model.Use{})
	if err != nil {
		return out, err
	}
	stored.Calibration, stored.Basis = new(m.Refit(sentences).All), goldBasis(&gold)
	return out, nil
}
