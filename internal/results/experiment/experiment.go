// Package experiment repeats the papers' experiments on a user's treebank.
//
// An experiment is a list of trials, each of which is run on every fold. A
// trial gets its training and test sentences apart, so nothing that it learns,
// calibration included, can see the test fold.
package experiment

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/results/report"
	"github.com/chunkbeam/chunkbeam/internal/score"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Experiment is one of the designs that can be run.
type Experiment struct {
	Name, Summary string
	// Folds and Chunks are the defaults. Empty Chunks are the corpus's own default.
	Folds  int
	Chunks string

	trials func(Config) []trial
	// conclude adds the cells that need all folds at once.
	conclude func(Config, []Outcome) ([]Cell, error)
	// tables gives the order, notes and charts of the tables.
	tables []layout
}

// All lists the experiments.
var All = []Experiment{btmExperiment, phi2Experiment, basePhrasesExperiment, votingExperiment, compareExperiment}

// Find returns the experiment of a name.
func Find(name string) (Experiment, error) {
	var names []string
	for _, e := range All {
		if e.Name == name {
			return e, nil
		}
		names = append(names, e.Name)
	}
	return Experiment{}, fmt.Errorf("unknown experiment %q (choose from %s)", name, strings.Join(names, ", "))
}

// Config is an experiment with its settings. Name must be one that Find knows.
type Config struct {
	Name string
	// Folds is 1 if there is a test set.
	Folds int
	// Options holds the seed, the kind of chunk and the user's own settings,
	// which the settings under study override.
	Options method.Options
	// Systems and MinPrecision belong to compare. A system is a method, a cascade
	// such as btm+ngram, or a vote such as phrase:crf+svm+tbl.
	Systems      []string
	MinPrecision float64
}

func (c Config) experiment() Experiment {
	e, _ := Find(c.Name)
	return e
}

// trial is the work on one fold that is not worth splitting further.
type trial struct {
	name string
	run  func(*foldRun) error
}

// Trials returns the number of trials over all folds.
func (c Config) Trials() int { return c.Folds * len(c.experiment().trials(c)) }

// TrialName says what the ith trial does.
func (c Config) TrialName(i int) string {
	return fmt.Sprintf("%s, fold %d", c.experiment().trials(c)[i/c.Folds].name, i%c.Folds+1)
}

// Data is the corpus of an experiment. Sentences that are only tagged are
// always trained on, and never tested on.
type Data struct {
	Sentences []schemas.Sentence
	// Test, if not empty, stands in for the folds.
	Test []schemas.Sentence
}

// split deals the chunked sentences into folds at random, and keeps their order.
func (d Data) split(fold, folds int, seed int64) (train, test []schemas.Sentence) {
	if len(d.Test) > 0 {
		return d.Sentences, d.Test
	}
	var chunked []int
	for i, s := range d.Sentences {
		if s.Method != "" {
			chunked = append(chunked, i)
		}
	}
	held := map[int]bool{}
	for place, i := range shuffled(chunked, seed) {
		held[i] = place%folds == fold
	}
	for i, s := range d.Sentences {
		if held[i] {
			test = append(test, s)
		} else {
			train = append(train, s)
		}
	}
	return train, test
}

func shuffled[T any](items []T, seed int64) []T {
	items = slices.Clone(items)
	rand.New(rand.NewPCG(uint64(seed), 0)).Shuffle(len(items), func(i, j int) { items[i], items[j] = items[j], items[i] })
	return items
}

// Outcome is what one trial measured on one fold.
type Outcome struct {
	Cells []Cell
	// System and Sentences belong to compare: the counts of each test sentence.
	System    string
	Sentences []score.Counts
}

// Run does the ith trial.
func (c Config) Run(ctx context.Context, i int, data Data) (Outcome, error) {
	l := &foldRun{ctx: ctx, Config: c}
	l.train, l.test = data.split(i%c.Folds, c.Folds, c.Options.Seed)
	if err := cmp.Or(c.experiment().trials(c)[i/c.Folds].run(l), ctx.Err()); err != nil {
		return Outcome{}, fmt.Errorf("%s: %w", c.TrialName(i), err)
	}
	for j := range l.Cells {
		l.Cells[j].Fold = i%c.Folds + 1
	}
	return l.Outcome, nil
}

// Summarise pools the outcomes of all trials into rows, and into tables and charts.
func (c Config) Summarise(outcomes []Outcome) (rows []schemas.Result, section report.Section, err error) {
	e := c.experiment()
	var cells []Cell
	for _, o := range outcomes {
		cells = append(cells, o.Cells...)
	}
	if e.conclude != nil {
		more, err := e.conclude(c, outcomes)
		if err != nil {
			return nil, section, err
		}
		cells = append(cells, more...)
	}
	for _, l := range e.tables {
		g := pool(cells, l.title)
		if len(g.rows) > 0 {
			rows, section.Tables = append(rows, g.results(e.Name)...), append(section.Tables, g.table(l))
			if len(l.chart) > 0 {
				section.Charts = append(section.Charts, g.chart(l))
			}
		}
	}
	return rows, section, nil
}
