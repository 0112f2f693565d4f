package pipelines

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/chunkbeam/chunkbeam/internal/stage"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/manifest"
	"github.com/chunkbeam/chunkbeam/internal/store/outdir"
	"github.com/chunkbeam/chunkbeam/runners"
	"github.com/chunkbeam/chunkbeam/transforms"
)

// workspace is the output folder that a job holds, with the engine that runs its stages.
type workspace struct {
	Engine
	ctx       context.Context
	dir       *outdir.Dir
	kept      bool // dir is the user's, and not a temporary one
	recipe    manifest.Recipe
	warnings  []string // from planning
	stages    int      // begun so far
	submitted int      // to Runner
}

func openWorkspace(p *planner, out Output) (*workspace, error) {
	w := &workspace{Engine: p.Engine, ctx: p.ctx, kept: out.isFolder(), recipe: p.recipe, warnings: p.warnings}
	if !w.kept {
		out.Dir = p.temp.path("out")
	}
	dir, err := outdir.Open(w.ctx, out.Dir, w.recipe, out.Overwrite)
	if err != nil {
		return nil, err
	}
	w.dir, w.ctx = dir, dir.Guard(w.ctx)
	return w, nil
}

// path returns the place of a file or table in the output folder.
func (w *workspace) path(name string) string { return store.Join(w.dir.Path, name) }

// finished is what a stage leaves.
type finished struct {
	*stage.Stage
	receipts []stage.Receipt
	gathered stage.Gathered
	totals   []stage.Total
	counts   manifest.Counts
	counters map[string]int64 // nil if the stage had finished earlier
}

func (w *workspace) nextStageDir() string { return w.dir.Stage(fmt.Sprint(w.stages + 1)) }

// stage runs a stage on Beam, unless an earlier attempt finished it.
func (w *workspace) stage(name string, s stage.Stage) (*finished, error) {
	s.Dir, s.Fence = w.nextStageDir(), w.dir.Fence
	w.stages++
	f, note := &finished{Stage: &s}, "finished earlier"
	begun, err := s.Begun(w.ctx)
	if err != nil {
		return nil, err
	}
	if !begun || f.collect(w.ctx) != nil {
		if f.counters, err = w.execute(name, &s); err != nil {
			return nil, err
		}
		if err := f.collect(w.ctx); errors.Is(err, fs.ErrNotExist) {
			return nil, fmt.Errorf("the runner ended before all the work was done: %w "+
				"(was the job cancelled? run the same command to resume)", err)
		} else if err != nil {
			return nil, err
		}
		note = ""
	}
	if w.Progress != nil {
		w.Progress(Progress{Stage: w.stages, Name: name, Share: 1, Done: true, Note: note})
	}
	return f, nil
}

func (f *finished) collect(ctx context.Context) (err error) {
	if f.receipts, f.gathered, err = f.Receipts(ctx); err != nil {
		return err
	}
	f.counts = manifest.Counts{}
	for i := range f.receipts {
		f.counts.Add(f.receipts[i].Counts)
	}
	f.totals, err = f.Totals(ctx)
	return err
}

// graph returns the pipeline of every stage, on every runner.
func graph(name string, work *stage.Stage, workers int) *beam.Pipeline {
	p, s := beam.NewPipelineWithRoot()
	s = s.Scope(name)
	saved := transforms.Stage{Dir: work.Dir, Holder: work.Fence.Holder, Workers: workers}
	partials, _, _ := transforms.Process(s, transforms.Units(s, saved), saved)
	if work.Merges() {
		transforms.Merge(s, partials, saved)
	}
	return p
}

// oneWorkerBytes is how much text this process reads in about the time that a cluster takes to start a job.
const oneWorkerBytes = 1 << 30

// runnerFor picks the runner of a stage. A command's main work goes to the
// user's runner. What only prepares or scores it runs in this process unless it
// is large, and a job that goes on to bracket submits only one such stage.
func (w *workspace) runnerFor(s *stage.Stage) (Runner, error) {
	const minutesOfLearning = 32 << 20
	goesOn := !slices.Contains([]string{"train", "evaluate", "experiment", "map-tags"}, w.recipe.Command)
	var submit bool
	switch {
	case s.Scan != nil && s.Scan.Main, s.Scan == nil && !goesOn:
		submit = true
	case goesOn && w.submitted > 0:
	case s.Scan != nil:
		submit = s.Scan.Stride <= 1 && s.Scan.Bytes() > 2*oneWorkerBytes
	case s.Training != nil:
		submit = len(s.Training.Tasks) > 1 && s.Training.Bytes() > minutesOfLearning
	}
	if !submit || w.Runner == nil {
		return runners.New(runners.Config{})
	}
	w.submitted++
	return w.Runner, nil
}

// execute runs a stage's pipeline and returns its Beam counters.
func (w *workspace) execute(name string, s *stage.Stage) (map[string]int64, error) {
	if err := s.Save(w.ctx); err != nil {
		return nil, err
	}
	monitor := stage.Watch(w.ctx, s)
	defer monitor.Close()
	defer w.follow(name, monitor)()
	runner, err := w.runnerFor(s)
	if err != nil {
		return nil, err
	}
	result, err := runner.Run(w.ctx, graph(name, s, w.Workers))
	if w.ctx.Err() != nil {
		return nil, cmp.Or(err, w.ctx.Err())
	} else if err != nil {
		return nil, monitor.Cause(err)
	}
	return transforms.Counters(result), nil
}

// follow reports a stage's progress until stop is called.
func (w *workspace) follow(name string, monitor *stage.Monitor) (stop func()) {
	if w.Progress == nil {
		return func() {}
	}
	const tick, ticksPerPoll = 100 * time.Millisecond, 30
	quit, done := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(done)
		p := Progress{Stage: w.stages, Name: name}
		for i := 1; ; i++ {
			share, note := monitor.Progress(i%ticksPerPoll == 0)
			p.Share, p.Note = max(p.Share, share), note
			w.Progress(p)
			select {
			case <-quit:
				return
			case <-time.After(tick):
			}
		}
	}()
	return func() { close(quit); <-done }
}
