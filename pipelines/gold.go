package pipelines

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/internal/model/calibrate"
	"github.com/chunkbeam/chunkbeam/internal/stage"
	"github.com/chunkbeam/chunkbeam/internal/steps"
	"github.com/chunkbeam/chunkbeam/models"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// goldPlan is a job's gold corpus, and the model as it applies to that corpus.
type goldPlan struct {
	input *input
	model *steps.Opened
	// text is set if the input gets a built-in tagger's tags. The gold then gets them too, errors and all.
	text *steps.Text
}

// addGold lists the gold, if there is any, and checks that a ready-made model can serve the job.
func (p *planner) addGold(a *analysis, gold Input) (err error) {
	if len(gold.Paths) == 0 {
		if a.training != nil && a.training.input == nil && a.MinPrecision > 0 {
			return usage(model.ErrOnlyTaught)
		}
		return a.canServe(a.MinPrecision)
	}
	a.gold.input, err = p.treebankCorpus("gold", gold, wholeFiles)
	if a.text != nil && a.text.Tagger == nil {
		a.gold.text = a.text
	} else if err == nil && a.model != nil && model.IsBuiltin(a.model.Path) {
		a.gold.model, err = p.variantFor(gold, a.model.Path)
	}
	return cmp.Or(err, a.canServe(0)) // the gold may yet make a promise possible
}

// variantFor returns a built-in model with the map for a gold corpus, which may have other tags than the input.
func (p *planner) variantFor(gold Input, path string) (*steps.Opened, error) {
	seen, err := p.glimpse(gold)
	if err != nil {
		return nil, err
	}
	base, _, _ := strings.Cut(path, "+")
	return steps.Open(p.ctx, models.Adapt(base, seen.sentences), steps.Options{})
}

// refit fits a promised precision to the gold, and checks that the model can serve
// the job. The gold's own model then gives each sentence a calibration that has not seen it.
func (a *analysis) refit(w *workspace, out *outcome) error {
	gold := a.gold.input
	if gold != nil {
		gold.Read.Chunks = cmp.Or(gold.Read.Chunks, a.model.Options.Chunks, a.input.Read.Chunks)
		a.gold.model = new(*cmp.Or(a.gold.model, a.model))
		if err := a.gold.dropNeedlessMap(w); err != nil {
			return err
		}
	}
	if gold != nil && a.MinPrecision > 0 {
		err := a.fitToGold(w, out)
		if a.model.Calibration == nil || !errors.As(err, &unfitGold{}) {
			return err
		}
		out.warn("the promise was not refitted: " + err.Error())
	}
	if err := a.canServe(a.MinPrecision); err != nil {
		return fault(err)
	}
	return nil
}

// dropNeedlessMap leaves the input's tag map out for gold that has the model's own tags.
func (g goldPlan) dropNeedlessMap(w *workspace) error {
	if g.model.Use.TagMap == "" {
		return nil
	}
	first, err := g.input.withoutTrees().Load(w.ctx, nil, model.SampleSize)
	if g.model.KnowsTags(first) {
		g.model.Use.TagMap = ""
	}
	return err
}

func (a *analysis) fitToGold(w *workspace, out *outcome) error {
	gold := a.gold.input
	if len(a.byFile) > 0 {
		return unfitGold{errors.New("the input's files need different models (bracket each language on its own)")}
	}
	var treebank *input
	if a.training != nil {
		treebank = a.training.input
	}
	sentences, err := w.goldSentences(gold, treebank, a.model.Supervised(), out)
	if err != nil {
		return err
	}
	if a.gold.text != nil {
		if err := retag(w.ctx, a.gold.text, sentences); err != nil {
			return err
		}
	}
	loaded, err := a.gold.model.Load(w.ctx)
	if err != nil {
		return err
	}
	fit, ownPromise := loaded.Refit(sentences), a.canServe(a.MinPrecision)
	recalibrate(a.model, gold, &fit.All, fit.All)
	recalibrate(a.gold.model, gold, &fit.All, fit.Without...)
	out.note("refitted the promise to %s; a sentence of it is scored only by a refit that left it out", gold.name)

	err = a.canServe(a.MinPrecision)
	if err != nil && ownPromise != nil {
		return fault(fmt.Errorf("%s: %w", gold.name, err))
	} else if err != nil {
		out.warn(fmt.Sprintf("%s does not bear out a precision of %g: it has too few chunks, or too many of the surest are wrong "+
			"(correct more sentences, or ask for less)", gold.name, a.MinPrecision))
	}
	return nil
}

func retag(ctx context.Context, text *steps.Text, sentences []schemas.Sentence) error {
	chain, err := steps.Start(ctx, steps.List{&steps.Untag{}, &steps.Language{Text: text}, &steps.Tag{Text: text}})
	if err != nil {
		return err
	}
	return chain.Apply(&steps.Batch{Sentences: sentences})
}

// recalibrate makes a model promise by one calibration, and workers load it with the others.
func recalibrate(m *steps.Opened, gold *input, promising *calibrate.Calibration, applied ...calibrate.Calibration) {
	m.Header = new(*m.Header)
	m.Calibration, m.Basis, m.Use.Calibrations = promising, goldBasis(gold), applied
}

func goldBasis(gold *input) string { return "the gold in " + gold.name }

// unfitGold marks gold that can be read, but that no promise can rest on.
type unfitGold struct{ error }

// goldSentences returns the chunked sentences of the gold, or an even sample of very many.
func (w *workspace) goldSentences(gold, treebank *input, supervised bool, out *outcome) ([]schemas.Sentence, error) {
	survey, err := w.survey(gold, &stage.TagSurvey{})
	if err != nil {
		return nil, err
	}
	out.add(survey.aside())
	n := survey.Counts.Matched
	switch {
	case supervised && treebank != nil && sharesFile(gold, treebank):
		err = fmt.Errorf("the model was trained on %s (give gold that is not in the treebank)", gold.name)
	case n < model.MinRefitSentences:
		err = fmt.Errorf("%s has %s sentences with chunks, and a promise takes %d (correct a few hundred)",
			gold.name, texttable.Count(n), model.MinRefitSentences)
	}
	if err != nil {
		return nil, fault(unfitGold{err})
	}
	return gold.withoutTrees().LoadChunked(w.ctx, func(i int64) bool { return model.InFoldSample(i, n) })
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
func (w *workspace) calibrateOn(stored *model.Stored, gold input, treebank *input, out *outcome) error {
	gold.Read.Chunks = cmp.Or(gold.Read.Chunks, stored.Options.Chunks)
	sentences, err := w.goldSentences(&gold, treebank, stored.Supervised(), out)
	if err != nil {
		return err
	}
	m, err := stored.Open(model.Use{})
	if err != nil {
		return err
	}
	stored.Calibration, stored.Basis = new(m.Refit(sentences).All), goldBasis(&gold)
	return nil
}
