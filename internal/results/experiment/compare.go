package experiment

import (
	"fmt"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/internal/score"
)

const (
	scoresTable = "Exact-span scores, with the 95% bootstrap interval of F"
	pairsTable  = "Differences in F, with a paired test"

	lowF, highF, pValue = "F low", "F high", "p"
	rounds              = 1000
)

var compareExperiment = Experiment{
	Name: "compare", Summary: "any methods side by side, with bootstrap intervals and a paired test",
	Folds: 5,
	trials: func(c Config) (trials []trial) {
		for _, system := range c.Systems {
			trials = append(trials, trial{system, func(l *foldRun) error { return l.trySystem(system) }})
		}
		return trials
	},
	conclude: testSystems,
	tables: []layout{
		{title: scoresTable, rows: "system", chart: []string{"F"}, bars: true,
			note: "Labels count unless the chunks are the top layer or a system is φ² or a profile. " +
				"Declined sentences count against recall."},
		{title: pairsTable, rows: "pair",
			note: "The interval is from the paired bootstrap, and p from approximate randomisation, over sentences."},
	},
}

// system returns the model that a name such as phrase:crf+svm+tbl stands for.
func (l *foldRun) system(name string) model.Spec {
	mode, methods, voted := strings.Cut(name, ":")
	if !voted {
		mode, methods = "", name
	}
	spec := l.spec(methods)
	if spec.Vote = mode; l.MinPrecision > 0 {
		spec.Folds = model.DefaultFolds
	}
	return spec
}

// Check reports a system that cannot be trained, whatever the data.
func (c Config) Check() error {
	for i, name := range c.Systems {
		if err := (&foldRun{Config: c}).system(name).Check(); err != nil {
			return err
		}
		if slices.Contains(c.Systems[:i], name) {
			return fmt.Errorf("--method names %s twice", name)
		}
	}
	return nil
}

// labelled reports whether every system can be held to the gold's labels.
func (l *foldRun) labelled() bool {
	return l.Options.Chunks != "top" && !slices.ContainsFunc(l.Systems, func(name string) bool {
		return strings.Contains(name, "phi2") || !l.system(name).Supervised()
	})
}

func (l *foldRun) trySystem(name string) error {
	stored, err := l.learn(l.system(name))
	if err != nil {
		return err
	}
	predicted, err := predict(stored, l.test)
	if err != nil {
		return err
	}
	cutoff, err := stored.Cutoff(l.MinPrecision, false)
	if err != nil {
		return err
	}
	var matched int64
	for i := range predicted {
		if model.Keep(&predicted[i], cutoff, false); predicted[i].Method != "" {
			matched++
		}
		l.Sentences = append(l.Sentences, score.Spans(l.test[i].Chunks, predicted[i].Chunks, l.labelled()))
	}
	total := score.Sum(l.Sentences)
	l.System = name
	l.row(scoresTable, name).prf(score.Score{Correct: total.Correct, Gold: total.Gold, Predicted: total.Predicted}).
		share("coverage", matched, int64(len(predicted)))
	return nil
}

func testSystems(c Config, outcomes []Outcome) ([]Cell, error) {
	sentences := map[string][]score.Counts{}
	for _, o := range outcomes {
		sentences[o.System] = append(sentences[o.System], o.Sentences...)
	}
	l := &foldRun{}
	for i, a := range c.Systems {
		interval := score.Bootstrap(sentences[a], rounds, c.Options.Seed)
		l.row(scoresTable, a).mean(lowF, interval.Low, 1).mean(highF, interval.High, 1)
		for _, b := range c.Systems[i+1:] {
			d, err := score.Paired(sentences[a], sentences[b], rounds, c.Options.Seed)
			if err != nil {
				return nil, err
			}
			l.row(pairsTable, a+" − "+b).mean("difference", d.Value, 1).mean("low", d.Low, 1).mean("high", d.High, 1).mean(pValue, d.P, 1)
		}
	}
	return l.Cells, nil
}
