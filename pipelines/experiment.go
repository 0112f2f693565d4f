package pipelines

import (
	"cmp"
	"context"
	"fmt"
	"strings"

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
	Name string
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
	return drive(ctx, "experiment", o.Engine, o.Output, func(d *driver) (func() error, error) {
		e, config, err := d.planExperiment(o)
		if err != nil {
			return nil, err
		}
		o.Input.Chunks = cmp.Or(o.Input.Chunks, e.Chunks)
		input, err := d.plan("", o.Input, d.ShardSize)
		var test *planned
		if err == nil && len(o.Test.Paths) > 0 {
			o.Test.Chunks = cmp.Or(o.Test.Chunks, o.Input.Chunks)
			test, err = d.plan("test", o.Test, d.ShardSize)
		}
		return func() error { return d.experiment(config, input, test) }, err
	})
}

func (d *driver) planExperiment(o ExperimentOptions) (experiment.Experiment, experiment.Config, error) {
	e, err := experiment.Find(o.Name)
	c := experiment.Config{Name: o.Name, Folds: cmp.Or(o.Folds, e.Folds), MinPrecision: o.MinPrecision, Options: method.Options{Seed: o.Seed, Layer: o.Layer}}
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
	err = cmp.Or(usage(cmp.Or(err, c.Check())), o.Output.needFolder(), d.planCounts(o.Layer, 0), d.planSelection(Selection{MinPrecision: o.MinPrecision}, o.Output))
	if err != nil {
		return e, c, err
	}
	d.option("experiment", o.Name)
	d.option("method", o.Method)
	d.option("folds", c.Folds)
	d.option("seed", o.Seed)
	c.Options.Params, err = d.planSettings(o.Settings)
	return e, c, err
}

func (d *driver) experiment(c experiment.Config, input, test *planned) error {
	trials := stage.Trials{Source: input.Source}
	design := fmt.Sprintf("%d folds of %s, dealt at random with seed %d", c.Folds, input.name, c.Options.Seed)
	if test != nil {
		f, _, err := d.firstPass(test, stage.Scan{})
		if err != nil {
			return err
		}
		if f.counts.Matched < f.counts.Written {
			return fault(fmt.Errorf("%s has sentences without chunks (give a treebank or a chunked corpus as --test)", test.name))
		}
		trials.Test, design = &test.Source, fmt.Sprintf("trained on %s, tested on %s", input.name, test.name)
	}
	f, r, err := d.firstPass(input, stage.Scan{})
	if err != nil {
		return err
	}
	if f.counts.Matched < 2*int64(c.Folds) {
		return fault(fmt.Errorf("%s has %d sentences with chunks, too few for %d folds (give a treebank or a chunked corpus)", input.name, f.counts.Matched, c.Folds))
	}
	if c.Options.Chunks = cmp.Or(r.chunks(), input.Read.Chunks); c.Options.Chunks != "" {
		design += "; " + c.Options.Chunks + " chunks"
	}
	trials.Config, d.out.Chunks = c, c.Options.Chunks
	if f, err = d.stage(fmt.Sprintf("run %d trials", c.Trials()), stage.Stage{Trials: &trials}); err != nil {
		return err
	}
	outcomes, err := stage.Results[experiment.Outcome](d.ctx, f.Stage)
	if err != nil {
		return err
	}
	return d.writeResults(c, design, outcomes, r)
}

func (d *driver) writeResults(c experiment.Config, design string, outcomes []experiment.Outcome, r reading) error {
	rows, all, err := c.Summarise(outcomes)
	if err != nil {
		return err
	}
	title := "Experiment " + c.Name
	all.Title, all.Note = "Results", design
	var markdown strings.Builder
	fmt.Fprintf(&markdown, "# %s\n\n%s.\n\n", title, design)
	for _, t := range all.Tables {
		markdown.WriteString(t.Markdown())
	}
	d.tables = texttable.Text(all.Tables)
	d.note("%s", design)
	part := parquetfile.PartName(outdir.Results, 0, "parquet")
	d.out.Parts = append(d.out.Parts, part, outdir.Tables)
	return cmp.Or(
		parquetfile.WriteRows(d.ctx, d.path(part), rows),
		store.WriteFile(d.ctx, d.path(outdir.Tables), []byte(markdown.String())),
		d.writeReport(report.Page{Title: title, Sections: []report.Section{all}, Rejects: r.first, RejectTotal: r.rejected}),
	)
}
