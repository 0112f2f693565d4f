package experiment

import (
	"fmt"

	"github.com/chunkbeam/chunkbeam/internal/methods/mblrules"
	"github.com/chunkbeam/chunkbeam/internal/score"
)

const (
	boundaries = "Zhang and Zhou, Table 1. Boundary and type of each word"
	wangLiao   = "Wang and Liao, Table 1. A CRF with the paper's features"
	richCRF    = "A CRF with the default features"
	systems    = "The systems side by side"
)

var stageTables = []string{
	"Zhang and Zhou, Table 2. Strict pairing of brackets",
	"Zhang and Zhou, Table 3. After repair with grammar rules",
	"Zhang and Zhou, Table 4. After type correction from words",
}

var basePhrasesExperiment = Experiment{
	Name: "base-phrases", Summary: "Zhang and Zhou's Tables 1 to 4, and Wang and Liao's Table 1",
	Folds: 10, Chunks: "base",
	trials: func(Config) []trial {
		return []trial{
			{"mbl-rules", tryStages},
			{"Wang and Liao's CRF", func(l *foldRun) error { return l.tryCRF(wangLiao, "crf, wang-liao", "features", "wang-liao") }},
			{"the default CRF", func(l *foldRun) error { return l.tryCRF(richCRF, "crf") }},
		}
	},
	tables: []layout{
		{title: boundaries, rows: "type",
			note: "A word is correct if its boundary and its type both are. The type - is that of words outside phrases."},
		{title: stageTables[0], rows: "type"}, {title: stageTables[1], rows: "type"}, {title: stageTables[2], rows: "type"},
		{title: wangLiao, rows: "type"}, {title: richCRF, rows: "type"},
		{title: systems, rows: "system", chart: []string{"P", "R", "F"}, bars: true},
	},
}

func (l *foldRun) byType(table, system string, s score.Summary) {
	for _, t := range s.Types {
		l.row(table, t.Label).prf(t.Score).count("gold", t.Gold)
	}
	l.row(table, totalRow).prf(s.Main()).count("gold", s.Main().Gold)
	l.row(systems, system).prf(s.Main())
}

func (l *foldRun) tryCRF(table, system string, settings ...string) error {
	s, err := l.measure(l.spec("crf", settings...))
	l.byType(table, system, s)
	return err
}

func tryStages(l *foldRun) error {
	stored, err := l.learn(l.spec("mbl-rules"))
	if err != nil {
		return err
	}
	for i, table := range stageTables {
		predicted, err := predict(stored, l.test, "stage", fmt.Sprint(i+1))
		if err != nil {
			return err
		}
		s, err := l.score(predicted, nil)
		if err != nil {
			return err
		}
		l.byType(table, fmt.Sprintf("mbl-rules, stage %d", i+1), s)
	}
	learner, err := mblrules.Method.Load(stored.Files, stored.Options)
	if err != nil {
		return err
	}
	types, err := mblrules.ScoreBoundaries(learner, l.test)
	var total score.Counts
	for _, t := range types {
		total = total.Plus(t.Counts)
		l.row(boundaries, t.Type).share("P", t.Correct, t.Predicted).share("R", t.Correct, t.Gold).count("words", t.Gold)
	}
	l.row(boundaries, totalRow).share("P", total.Correct, total.Predicted).share("R", total.Correct, total.Gold).count("words", total.Gold)
	return err
}
