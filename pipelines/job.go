package pipelines

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/chunkbeam/chunkbeam/internal/base/pool"
	"github.com/chunkbeam/chunkbeam/internal/stage"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/manifest"
	"github.com/chunkbeam/chunkbeam/internal/store/outdir"
)

// standardStream stands for standard input or output where a path is expected.
const standardStream = "-"

// command says how a job differs, to the code that all jobs share.
type command struct {
	// writes says that it writes its sentences, and brackets that it gives them chunks.
	writes, brackets bool
	// noMainScan says that its work is to learn or to score, and not one pass over the input.
	noMainScan bool
}

var commands = map[string]command{
	"run":        {writes: true, brackets: true},
	"bracket":    {writes: true, brackets: true},
	"convert":    {writes: true},
	"train":      {noMainScan: true},
	"evaluate":   {noMainScan: true},
	"experiment": {noMainScan: true},
	"map-tags":   {noMainScan: true},
}

// jobOptions are the options of one job.
type jobOptions interface {
	// plan checks the options and lists the inputs. It writes no output.
	plan(*planner) (plan, error)
}

// plan is all that a job needs to know before its first stage.
type plan interface {
	run(*workspace) (outcome, error)
}

// runJob plans a job, runs its stages in the output folder, and summarises it.
func runJob(ctx context.Context, name string, e Engine, out Output, o jobOptions) (*Summary, error) {
	if e.Workers < 0 || e.ShardSize < 0 {
		return nil, usagef("--workers and --shard-size cannot be negative")
	}
	started, temp := time.Now(), &scratch{parent: e.TempDir}
	defer temp.remove(ctx)
	return pool.Guard(func() (*Summary, error) {
		p := &planner{Engine: e, ctx: ctx, temp: temp, recipe: manifest.Recipe{Command: name, Options: optionsOf(o)}}
		planned, err := o.plan(p)
		if err != nil {
			return nil, err
		}

		w, err := openWorkspace(p, out)
		if err != nil {
			return nil, err
		}
		defer w.dir.Close()
		result, err := w.complete(planned)
		if err != nil {
			return nil, w.dir.Explain(err)
		}

		summary, err := w.summarise(result)
		if err != nil {
			return nil, err
		}
		summary.Elapsed = time.Since(started)
		return summary, nil
	})
}

// complete runs a plan and commits its outcome, unless the folder holds that already.
func (w *workspace) complete(p plan) (outcome, error) {
	if w.dir.Finished != nil {
		return outcome{Manifest: *w.dir.Finished}, nil
	}
	result, err := p.run(w)
	if err != nil {
		return result, w.fail(err)
	}
	result = w.withPlan(result)
	return result, w.dir.Commit(w.ctx, result.Manifest)
}

// withPlan adds to an outcome what planning found.
func (w *workspace) withPlan(result outcome) outcome {
	result.Recipe, result.Warnings = w.recipe, appendNew(slices.Clone(w.warnings), result.Warnings...)
	return result
}

// fail marks the job as one that a corrected command may replace, unless it has work to protect.
func (w *workspace) fail(err error) error {
	if w.ctx.Err() != nil {
		return err
	}
	worthKeeping := !errors.As(err, &inputFault{}) && madeProgress(w.ctx, w.dir)
	if !worthKeeping || stage.IsUnreadable(err) {
		return errors.Join(err, w.dir.Fail(w.ctx, worthKeeping))
	}
	return err
}

// madeProgress reports whether any unit of any stage has been finished.
func madeProgress(ctx context.Context, dir *outdir.Dir) bool {
	files, err := store.List(ctx, dir.Stage(""))
	return err != nil || slices.ContainsFunc(files, func(f store.Info) bool { return stage.IsReceipt(f.Path) })
}

// inputFault marks an error that only another input or command can mend.
type inputFault struct{ error }

func (f inputFault) Unwrap() error { return f.error }

func fault(err error) error { return inputFault{err} }

// outcome is what a job, or a step of it, adds to the manifest and the summary.
type outcome struct {
	manifest.Manifest
	counters map[string]int64 // Beam's, of the pass that Counts describes
	tables   string           // results for a terminal
}

// add takes in a later step, whose facts replace those of earlier ones.
func (o *outcome) add(later outcome) {
	if later.Counts != (manifest.Counts{}) {
		o.Counts, o.counters = later.Counts, later.counters
	}
	o.Method, o.Chunks = cmp.Or(later.Method, o.Method), cmp.Or(later.Chunks, o.Chunks)
	o.Promise, o.tables = cmp.Or(later.Promise, o.Promise), cmp.Or(later.tables, o.tables)
	o.Parts, o.Notes = appendNew(o.Parts, later.Parts...), appendNew(o.Notes, later.Notes...)
	o.warn(later.Warnings...)
}

func (o *outcome) note(format string, args ...any) {
	o.Notes = appendNew(o.Notes, fmt.Sprintf(format, args...))
}

func (o *outcome) warn(warnings ...string) { o.Warnings = appendNew(o.Warnings, warnings...) }

// wrote lists files of the output folder.
func (o *outcome) wrote(parts ...string) { o.Parts = appendNew(o.Parts, parts...) }

// appendNew appends the strings that are neither empty nor in the list already.
func appendNew(list []string, more ...string) []string {
	seen := map[string]bool{"": true}
	for _, s := range list {
		seen[s] = true
	}
	for _, s := range more {
		if !seen[s] {
			seen[s], list = true, append(list, s)
		}
	}
	return list
}
