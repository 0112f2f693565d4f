package experiment

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/internal/score"
	"github.com/chunkbeam/chunkbeam/schemas"
)

const (
	byLayer     = "Table 7. BTM at threshold 1, by POS layer"
	byThreshold = "Table 8. BTM by threshold"
	bySize      = "Table 9. BTM by training size"
	byOrder     = "Table 10. The n-gram model by order"
	onPerfect   = "Table 11. BTM and the 4-gram on perfect input"
	onActual    = "Table 12. BTM and the 4-gram on actual input"
	combined    = "Table 13. The 4-gram alone and after BTM"

	onMatched = "P, R and F are of unlabelled exact spans in the matched sentences; CR is the share of sentences matched."
)

var btmExperiment = Experiment{
	Name: "btm", Summary: "Tsai's Tables 7 to 13: layer, threshold, training size, n-gram order, perfect and actual input",
	Folds: 10, Chunks: "top",
	trials: func(Config) []trial {
		return []trial{
			{"layers", tryLayers}, {"thresholds", tryThresholds}, {"training sizes", trySizes},
			{"n-gram orders", tryOrders}, {"perfect and actual input", tryInputs},
		}
	},
	tables: []layout{
		{title: byLayer, rows: "layer", note: onMatched, chart: []string{"F", "CR"}},
		{title: byThreshold, rows: "threshold", chart: []string{"F", "CR"}},
		{title: bySize, rows: "share of trees", chart: []string{"F", "CR"}},
		{title: byOrder, rows: "order", chart: []string{"F", "boundary F"}},
		{title: onPerfect, rows: "set and model"},
		{title: onActual, rows: "set and model",
			note: "Words are from forward maximum matching and tags from a bigram tagger. Text that is not Chinese keeps its words."},
		{title: combined, rows: "input and model",
			note: "In the cascade, the 4-gram takes what BTM declines.", chart: []string{"F", "boundary F"}, bars: true},
	},
}

// matchedRow scores BTM's predictions on the sentences that it matched.
func (l *foldRun) matchedRow(r row, predicted []schemas.Sentence) error {
	s, err := l.score(predicted, func(i int) bool { return predicted[i].Method != "" })
	r.spans(s).share("CR", s.Sentences, int64(len(predicted)))
	return err
}

func (r row) spans(s score.Summary) row { return r.prf(s.Unlabelled).f("boundary F", s.Boundary) }

func tryLayers(l *foldRun) error {
	for layer := 1; layer <= 5; layer++ {
		spec := l.spec("btm", "threshold", "1")
		spec.Options.Layer = layer
		predicted, err := l.try(spec)
		if err = cmp.Or(err, l.matchedRow(l.row(byLayer, layer), predicted)); err != nil {
			return err
		}
	}
	return nil
}

func tryThresholds(l *foldRun) error {
	stored, err := l.learn(l.spec("btm"))
	if err != nil {
		return err
	}
	for _, threshold := range []string{"1.0", "0.9", "0.8", "0.7", "0.6", "0.5"} {
		predicted, err := predict(stored, l.test, "threshold", threshold)
		if err = cmp.Or(err, l.matchedRow(l.row(byThreshold, threshold), predicted)); err != nil {
			return err
		}
	}
	return nil
}

func trySizes(l *foldRun) error {
	const steps = 9
	trees := shuffled(slices.DeleteFunc(slices.Clone(l.train), func(s schemas.Sentence) bool { return s.Method == "" }), l.Options.Seed)
	for step := 1; step <= steps; step++ {
		l.train = trees[:(len(trees)*step+steps-1)/steps]
		predicted, err := l.try(l.spec("btm"))
		r := l.row(bySize, fmt.Sprintf("%d/%d", step, steps)).mean("trees", float64(len(l.train)), 1)
		if err = cmp.Or(err, l.matchedRow(r, predicted)); err != nil {
			return err
		}
	}
	return nil
}

func tryOrders(l *foldRun) error {
	for _, order := range []string{"2", "3", "4", "5", "6", "44"} {
		s, err := l.measure(l.spec("ngram", "order", order))
		if err != nil {
			return err
		}
		l.row(byOrder, order).spans(s)
	}
	return nil
}

func tryInputs(l *foldRun) error {
	spec := l.spec("btm")
	spec.RawText = "fmm"
	btm, err := l.learn(spec)
	if err != nil {
		return err
	}
	ngram, err := l.learn(l.spec("ngram", "order", "4"))
	if err != nil {
		return err
	}
	actual, err := actualInput(btm, l.test)
	if err != nil {
		return err
	}
	return cmp.Or(l.compareOn(onPerfect, "perfect", btm, ngram, l.test), l.compareOn(onActual, "actual", btm, ngram, actual))
}

func (l *foldRun) compareOn(table, input string, btm, ngram *model.Stored, sentences []schemas.Sentence) error {
	byBTM, btmErr := predict(btm, sentences)
	byNGram, ngramErr := predict(ngram, sentences)
	if err := cmp.Or(btmErr, ngramErr); err != nil {
		return err
	}
	matched := func(i int) bool { return byBTM[i].Method != "" }
	cascade := slices.Clone(byNGram)
	for i := range cascade {
		if matched(i) {
			cascade[i] = byBTM[i]
		}
	}
	for _, set := range []struct {
		table, name string
		predicted   []schemas.Sentence
		keep        func(int) bool
	}{
		{table, "matched, BTM", byBTM, matched},
		{table, "matched, 4-gram", byNGram, matched},
		{table, "unmatched, 4-gram", byNGram, func(i int) bool { return !matched(i) }},
		{combined, input + ", 4-gram", byNGram, nil},
		{combined, input + ", cascade", cascade, nil},
	} {
		s, err := l.score(set.predicted, set.keep)
		if err != nil {
			return err
		}
		if r := l.row(set.table, set.name).spans(s); set.keep != nil {
			r.share("CR", s.Sentences, int64(len(sentences)))
		}
	}
	return nil
}

// actualInput segments and tags the sentences anew, from their text alone.
func actualInput(stored *model.Stored, gold []schemas.Sentence) ([]schemas.Sentence, error) {
	m, err := stored.Open(model.Use{})
	if err != nil {
		return nil, err
	}
	analyser := m.Tagger.NewAnalyser()
	actual := make([]schemas.Sentence, len(gold))
	for i, g := range gold {
		s, text := &actual[i], strings.Join(g.Words, "")
		if strings.ContainsFunc(text, func(r rune) bool { return unicode.Is(unicode.Han, r) }) {
			s.Words, s.Tags = analyser.Analyse(nil, nil, text)
		} else {
			s.Words, s.Tags = g.Words, analyser.Tag(nil, g.Words)
		}
	}
	return actual, nil
}
