package pipelines

import (
	"cmp"
	"context"
	"fmt"
	"strconv"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/results/experiment"
	"github.com/chunkbeam/chunkbeam/internal/results/report"
	"github.com/chunkbeam/chunkbeam/internal/stage"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/outdir"
	"github.com/chunkbeam/chunkbeam/internal/store/parquetfile"
)

// ExperimentOptions are the options of Experiment.
type ExperimentOptions struct {
	Engine
	// Name is one of Catalog's Experiments.
	Name string `recipe:"experiment"`
	// Input is the treebank, which must fit in each worker's memory. Sentences
	// that are only tagged are added to every training set.
	Input Input
	// Test, if it has Paths, is the one test set, in place of folds.
	Test   Input
	Output Output
	// Folds is the number of folds; 0 is the experiment's default.
	Folds int
	Seed  int64
	// Layer and Settings apply wherever the experiment does not vary them.
	Layer    int
	Settings map[string]string
	// Method lists, with commas, the systems that compare tries: a method, a
	// cascade such as btm+ngram, or a vote such as phrase:crf+svm+tbl.
	Method string
	// MinPrecision makes each system of compare drop its doubtful chunks.
	MinPrecision float64
}

// Experiment repeats a paper's experiments on a treebank, and writes results/,
// tables.md and report.html.
func Experiment(ctx context.Context, o ExperimentOptions) (*Summary, error) {
	return runJob(ctx, "experiment", o.Engine, o.Output, o)
}

type experimentPlan struct {
	config      experiment.Config
	input, test *input
}

func (o ExperimentOptions) plan(p *planner) (plan, error) {
	e, config, err := p.experiment(o)
	if err != nil {
		return nil, err
	}
	x := experimentPlan{config: config}
	o.Input.Chunks = cmp.Or(o.Input.Chunks, e.Chunks)
	x.input, err = p.treebankCorpus(mainInput, o.Input, o.ShardSize)
	if err == nil && len(o.Test.Paths) > 0 {
		o.Test.Chunks = cmp.Or(o.Test.Chunks, o.Input.Chunks)
		x.test, err = p.treebankCorpus("test", o.Test, o.ShardSize)
	}
	return x, err
}

func (p *planner) experiment(o ExperimentOptions) (experiment.Experiment, experiment.Config, error) {
	e, err := experiment.Find(o.Name)
	c := experiment.Config{Name: o.Name, Folds: cmp.Or(o.Folds, e.Folds), MinPrecision: o.MinPrecision}
	c.Options = method.Options{Seed: o.Seed, Layer: o.Layer}
	if o.Name == "compare" {
		c.Systems = splitList(cmp.Or(o.Method, "crf,tbl,btm+ngram"))
	}
	switch {
	case err != nil:
	case c.Systems == nil && (o.Method != "" || o.MinPrecision != 0):
		err = fmt.Errorf("--method and --min-precision belong to compare; %s has its own methods", o.Name)
	case len(o.Test.Paths) > 0 && o.Folds != 0:
		err = fmt.Errorf("--test stands in for folds, so leave out --folds")
	case len(o.Test.Paths) > 0:
		c.Folds = 1
	case c.Folds < 2 || c.Folds > 100:
		err = fmt.Errorf("--folds is %d: want 2 to 100 (or give a test set with --test)", c.Folds)
	}
	err = cmp.Or(usage(cmp.Or(err, c.Check())), o.Output.needFolder(),
		p.nGrams(nGrams{layer: o.Layer}), checkPrecision(o.MinPrecision, false))
	if err != nil {
		return e, c, err
	}
	p.setDefault("folds", strconv.Itoa(c.Folds))
	c.Options.Params, err = p.settings(o.Settings)
	return e, c, err
}

func (x experimentPlan) run(w *workspace) (out outcome, err error) {
	c, trials := x.config, &stage.Trials{Source: x.input.Source}
	design := fmt.Sprintf("%d folds of %s, dealt at random with seed %d", c.Folds, x.input.name, c.Options.Seed)
	if x.test != nil {
		test, err := w.survey(x.test, &stage.TagSurvey{})
		if err != nil {
			return out, err
		}
		out = test.outcome
		if test.Counts.Matched < test.Counts.Written {
			return out, fault(fmt.Errorf("%s has sentences without chunks (give a treebank or a chunked corpus as --test)", x.test.name))
		}
		trials.Test, design = x.test.Source, fmt.Sprintf("trained on %s, tested on %s", x.input.name, x.test.name)
	}
	read, err := w.survey(x.input, &stage.TagSurvey{})
	if err != nil {
		return out, err
	}
	out.add(read.outcome)
	if read.Counts.Matched < 2*int64(c.Folds) {
		return out, fault(fmt.Errorf("%s has %d sentences with chunks, too few for %d folds (give a treebank or a chunked corpus)",
			x.input.name, read.Counts.Matched, c.Folds))
	}
	c.Options.Chunks = cmp.Or(read.reading.chunks(), x.input.Read.Chunks)
	if c.Options.Chunks != "" {
		design += "; " + c.Options.Chunks + " chunks"
	}
	trials.Config, out.Chunks = c, c.Options.Chunks

	f, err := w.stage(fmt.Sprintf("run %d trials", c.Trials()), trials, mainWork)
	if err != nil {
		return out, err
	}
	outcomes, err := stage.Results[experiment.Outcome](w.ctx, f.Finished)
	if err != nil {
		return out, err
	}
	rows, all, err := c.Summarise(outcomes)
	if err != nil {
		return out, err
	}

	title := "Experiment " + c.Name
	all.Title, all.Note = "Results", design
	markdown := fmt.Sprintf("# %s\n\n%s.\n\n", title, design)
	for _, t := range all.Tables {
		markdown += t.Markdown()
	}
	part := parquetfile.PartName(outdir.Results, 0, "parquet")
	err = cmp.Or(parquetfile.WriteRows(w.ctx, w.path(part), rows), store.WriteFile(w.ctx, w.path(outdir.Tables), []byte(markdown)))
	if err != nil {
		return out, err
	}
	out.tables = texttable.Text(all.Tables)
	out.note("%s", design)
	out.wrote(part, outdir.Tables)
	page := report.Page{Title: title, Sections: []report.Section{all}, Rejects: read.reading.first, RejectTotal: read.reading.rejected}
	return w.withReport(out, page)
}
