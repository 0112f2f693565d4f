package pipelines

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/chunkbeam/chunkbeam/internal/base/pool"
	"github.com/chunkbeam/chunkbeam/internal/stage"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/manifest"
	"github.com/chunkbeam/chunkbeam/internal/store/outdir"
	"github.com/chunkbeam/chunkbeam/runners"
)

// standardStream stands for standard input or output where a path is expected.
const standardStream = "-"

// driver runs the stages of one job and gathers its manifest.
type driver struct {
	Engine
	ctx context.Context
	// out collects the manifest. Its Recipe must be complete before open.
	out  manifest.Manifest
	dir  *outdir.Dir
	kept bool // dir is the user's, and not a temporary one

	scratch string // a temporary folder, made when first needed
	spooled map[string]spooled
	corpora int
	stages  int
	// For the summary: the counters of the pass over the input, and an experiment's tables.
	inputCounters map[string]int64
	tables        string
}

// drive runs a job: plan checks the options and lists the inputs, and the
// function that it returns does the work once the output folder is held.
func drive(ctx context.Context, command string, e Engine, out Output, plan func(*driver) (func() error, error)) (*Summary, error) {
	started := time.Now()
	d := &driver{Engine: e, ctx: ctx, spooled: map[string]spooled{}}
	d.out.Recipe = manifest.Recipe{Command: command, Options: map[string]string{}}
	d.option("shard-size", e.ShardSize)
	defer d.cleanUp()
	if e.Workers < 0 || e.ShardSize < 0 {
		return nil, usagef("--workers and --shard-size cannot be negative")
	}
	summary, err := pool.Guard(func() (*Summary, error) {
		work, err := plan(d)
		if err != nil {
			return nil, err
		}
		if err := d.open(out); err != nil {
			return nil, err
		}
		if d.dir.Finished != nil {
			d.out = *d.dir.Finished
		} else if err := d.finish(work()); err != nil {
			return nil, err
		}
		return d.summarise(out.Dir)
	})
	if err != nil {
		return nil, err
	}
	summary.Elapsed = time.Since(started)
	return summary, nil
}

// option enters a value in the recipe, unless it is the default.
func (d *driver) option(name string, value any) {
	if text := fmt.Sprint(value); text != "" && text != "0" && text != "false" {
		d.out.Options[name] = text
	}
}

func (d *driver) note(format string, args ...any) {
	d.out.Notes = appendNew(d.out.Notes, fmt.Sprintf(format, args...))
}

func (d *driver) warn(warnings ...string) { d.out.Warnings = appendNew(d.out.Warnings, warnings...) }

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

// temp returns a path in the job's temporary folder.
func (d *driver) temp(name string) string {
	if d.scratch == "" {
		d.scratch = store.Join(cmp.Or(d.TempDir, os.TempDir()), "chunkbeam-"+rand.Text())
		if store.IsLocal(d.scratch) {
			_ = os.MkdirAll(d.scratch, 0o700) // to keep it private; a failure shows at the first write
		}
	}
	return store.Join(d.scratch, name)
}

// path returns the place of a file or table in the output folder.
func (d *driver) path(name string) string { return store.Join(d.dir.Path, name) }

func (d *driver) open(out Output) (err error) {
	name := out.Dir
	if d.kept = name != "" && name != standardStream; !d.kept {
		name = d.temp("out")
	}
	d.dir, err = outdir.Open(d.ctx, name, d.out.Recipe, out.Overwrite)
	return err
}

// finish commits the job, or marks it as one that a corrected command may replace.
func (d *driver) finish(err error) error {
	if err == nil {
		return d.dir.Commit(d.ctx, d.out)
	}
	if d.ctx.Err() != nil {
		return err
	}
	if worthKeeping := !errors.As(err, &inputFault{}) && d.madeProgress(); !worthKeeping || stage.IsUnreadable(err) {
		return errors.Join(err, d.dir.Fail(d.ctx, worthKeeping))
	}
	return err
}

// inputFault marks an error that only another input or command can mend.
type inputFault struct{ error }

func (f inputFault) Unwrap() error { return f.error }

func fault(err error) error { return inputFault{err} }

// madeProgress reports whether any unit of any stage has been finished.
func (d *driver) madeProgress() bool {
	files, err := store.List(d.ctx, d.dir.Stage(""))
	return err != nil || slices.ContainsFunc(files, func(f store.Info) bool { return stage.IsReceipt(f.Path) })
}

func (d *driver) cleanUp() {
	if d.dir != nil {
		d.dir.Close()
	}
	if d.scratch != "" {
		_ = store.Remove(context.WithoutCancel(d.ctx), d.scratch) // the job's outcome matters more
	}
}

// finished is what a stage leaves.
type finished struct {
	*stage.Stage
	receipts []stage.Receipt
	totals   []stage.Total
	counts   manifest.Counts
	counters map[string]int64 // nil if the stage had finished earlier
}

// stage runs a stage on Beam, unless an earlier attempt finished it.
func (d *driver) stage(name string, s stage.Stage) (*finished, error) {
	d.stages++
	s.Dir, s.Job = d.dir.Stage(fmt.Sprint(d.stages)), d.out.ID()
	f := &finished{Stage: &s}
	note := "finished earlier"
	if f.collect(d.ctx) != nil {
		if err := d.execute(name, f); err != nil {
			return nil, err
		}
		if err := f.collect(d.ctx); errors.Is(err, fs.ErrNotExist) {
			return nil, fmt.Errorf("the runner ended before all the work was done: %w (was the job cancelled? run the same command to resume)", err)
		} else if err != nil {
			return nil, err
		}
		note = ""
	}
	if d.Progress != nil {
		d.Progress(Progress{Stage: d.stages, Name: name, Share: 1, Done: true, Note: note})
	}
	return f, nil
}

func (f *finished) collect(ctx context.Context) (err error) {
	if f.receipts, err = f.Receipts(ctx); err != nil {
		return err
	}
	f.counts = manifest.Counts{}
	for i := range f.receipts {
		f.counts.Add(f.receipts[i].Counts)
	}
	f.totals, err = f.Totals(ctx)
	return err
}

func (d *driver) execute(name string, f *finished) (err error) {
	if d.Runner == nil {
		if d.Runner, err = runners.New(runners.Config{}); err != nil {
			return err
		}
	}
	if err := f.Save(d.ctx); err != nil {
		return err
	}
	monitor := stage.Watch(d.ctx, f.Stage)
	defer monitor.Close()
	defer d.follow(name, monitor)()
	result, err := d.Runner.Run(d.ctx, stagePipeline(name, f.Stage, d.Workers))
	if d.ctx.Err() != nil {
		return cmp.Or(err, d.ctx.Err())
	} else if err != nil {
		return monitor.Cause(err)
	}
	f.counters = countersOf(result)
	return nil
}

func countersOf(result beam.PipelineResult) map[string]int64 {
	counters := map[string]int64{}
	if result != nil {
		for _, c := range result.Metrics().AllMetrics().Counters() {
			if c.Namespace() == counterSpace {
				counters[c.Name()] += c.Result()
			}
		}
	}
	return counters
}

// follow reports a stage's progress until stop is called.
func (d *driver) follow(name string, monitor *stage.Monitor) (stop func()) {
	if d.Progress == nil {
		return func() {}
	}
	const tick, ticksPerPoll = 100 * time.Millisecond, 30
	quit, done := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(done)
		p := Progress{Stage: d.stages, Name: name}
		for i := 1; ; i++ {
			share, note := monitor.Progress(i%ticksPerPoll == 0)
			p.Share, p.Note = max(p.Share, share), note
			d.Progress(p)
			select {
			case <-quit:
				return
			case <-time.After(tick):
			}
		}
	}()
	return func() { close(quit); <-done }
}
