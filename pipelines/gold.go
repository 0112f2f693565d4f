package pipelines

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/internal/stage"
	"github.com/chunkbeam/chunkbeam/schemas"
)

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
