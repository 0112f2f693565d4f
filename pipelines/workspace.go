package pipelines

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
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
	*stage.Finished
	counters map[string]int64 // Beam's; nil if the stage had finished earlier
}

func (w *workspace) nextStageDir() string { return w.dir.Stage(fmt.Sprint(w.stages + 1)) }

// stage runs some work on Beam, unless an earlier attempt finished it, and collects its results.
func (w *workspace) stage(name string, work stage.Work, where placement) (*finished, error) {
	s := &stage.Stage{Dir: w.nextStageDir(), Fence: w.dir.Fence, Work: work}
	w.stages++
	f, note := &finished{}, "finished earlier"
	done, err := s.IsDone(w.ctx)
	if err == nil && !done {
		note = ""
		f.counters, err = w.execute(name, s, where)
	}
	if err != nil {
		return nil, err
	}
	f.Finished, err = s.Collect(w.ctx)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("the runner ended before all the work was done: %w "+
			"(was the job cancelled? run the same command to resume)", err)
	} else if err != nil {
		return nil, err
	}
	if w.Progress != nil {
		w.Progress(Progress{Stage: w.stages, Name: name, Share: 1, Done: true, Note: note})
	}
	return f, nil
}

// graph returns the pipeline of every stage, on every runner.
//
//nolint:staticcheck // They are deprecated for users, since only a job can call them.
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

// placement says where a stage runs.
type placement int

const (
	inProcess  placement = iota
	largeAside           // it only prepares the main work, but is too large for this process
	mainWork             // what the command is run for
)

// bySize places a scan that only prepares.
func bySize(scan *stage.Scan) placement {
	if scan.Bytes() > 2*oneWorkerBytes {
		return largeAside
	}
	return inProcess
}

// orMain places a stage that learns or scores, which is the main work of some commands.
func (w *workspace) orMain(otherwise placement) placement {
	if commands[w.recipe.Command].noMainScan {
		return mainWork
	}
	return otherwise
}

// runnerFor returns the runner of a stage. A job that has a main scan submits at most one other stage.
func (w *workspace) runnerFor(where placement) (Runner, error) {
	if where == largeAside && w.submitted > 0 {
		where = w.orMain(inProcess)
	}
	if where == inProcess || w.Runner == nil {
		return runners.New(runners.Config{})
	}
	w.submitted++
	return w.Runner, nil
}

// execute runs a stage's pipeline and returns its Beam counters.
func (w *workspace) execute(name string, s *stage.Stage, where placement) (map[string]int64, error) {
	if err := s.Save(w.ctx); err != nil {
		return nil, err
	}
	monitor := stage.Watch(w.ctx, s)
	defer monitor.Close()
	defer w.follow(name, monitor)()
	runner, err := w.runnerFor(where)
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
