package pipelines_test

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/pipelines"
	"github.com/chunkbeam/chunkbeam/runners"
)

// flaky serves flaky://PATH from the local disk, and fails every commit after the first few.
type flaky struct {
	commits, allowed atomic.Int64
	parts            atomic.Int64
}

var disk flaky

func init() { store.Register("flaky", &disk) }

func plain(path string) string { return strings.TrimPrefix(path, "flaky://") }

func (*flaky) Stat(ctx context.Context, path string) (store.Info, error) {
	return store.Stat(ctx, plain(path))
}

func (*flaky) List(ctx context.Context, dir string) ([]store.Info, error) {
	infos, err := store.List(ctx, plain(dir))
	for i := range infos {
		infos[i].Path = "flaky://" + infos[i].Path
	}
	return infos, err
}

func (*flaky) Open(ctx context.Context, path string, offset, length int64) (io.ReadCloser, error) {
	return store.Open(ctx, plain(path), offset, length)
}

func (*flaky) CreateNew(ctx context.Context, path string, data []byte) error {
	local, _ := store.For("")
	return local.CreateNew(ctx, plain(path), data)
}

func (*flaky) Remove(ctx context.Context, path string) error { return store.Remove(ctx, plain(path)) }

func (*flaky) Create(ctx context.Context, path string) (store.Writer, error) {
	w, err := store.Create(ctx, plain(path))
	return flakyWriter{w, path}, err
}

type flakyWriter struct {
	store.Writer
	path string
}

func (w flakyWriter) Commit() error {
	if !strings.HasSuffix(w.path, "-lock") && disk.commits.Add(1) > disk.allowed.Load() {
		return syscall.ENOSPC
	}
	if strings.Contains(w.path, "/sentences/") {
		disk.parts.Add(1)
	}
	return w.Writer.Commit()
}

func (f *flaky) reset(allowed int64) {
	f.commits.Store(0)
	f.parts.Store(0)
	f.allowed.Store(allowed)
}

func wholeJob(dir string) pipelines.RunOptions {
	o := pipelines.RunOptions{Input: fixture("chinese/tagged.txt"), Treebank: fixture("chinese/treebank.txt")}
	o.Gold = fixture("chinese/gold.txt")
	o.Method, o.Folds, o.ShardSize, o.Workers, o.Output.Dir = "btm,ngram", 2, 2000, 2, dir
	return o
}

func exists(path ...string) bool {
	_, err := os.Stat(filepath.Join(path...))
	return err == nil
}

func TestARerunAfterAFailedWriteGivesTheSameOutput(t *testing.T) {
	const never = 1 << 30
	disk.reset(never)
	clean := newOutput(t).Dir
	must(pipelines.Run(t.Context(), wholeJob("flaky://"+clean)))(t)
	want, commits, parts := snapshot(t, clean), disk.commits.Load(), disk.parts.Load()
	step := int64(3)
	if testing.Short() {
		step = 17
	}
	skippedSomeShard := false
	for allowed := commits - 1; allowed >= 0; allowed -= step {
		dir := newOutput(t).Dir
		disk.reset(allowed)
		if _, err := pipelines.Run(t.Context(), wholeJob("flaky://"+dir)); !errors.Is(err, syscall.ENOSPC) {
			t.Fatalf("after %d of %d commits: got %v, want a full disk", allowed, commits, err)
		}
		if exists(dir, "manifest.json") {
			t.Fatalf("after %d commits, the failed job has a manifest", allowed)
		}
		disk.reset(never)
		must(pipelines.Run(t.Context(), wholeJob("flaky://"+dir)))(t)
		wantSame(t, snapshot(t, dir), want)
		skippedSomeShard = skippedSomeShard || disk.parts.Load() < parts
	}
	if !skippedSomeShard {
		t.Error("every rerun wrote all its parts again")
	}
}

// runnerFunc is a pipelines.Runner that can misbehave.
type runnerFunc func(context.Context, *beam.Pipeline) (beam.PipelineResult, error)

func (f runnerFunc) Run(ctx context.Context, p *beam.Pipeline) (beam.PipelineResult, error) {
	return f(ctx, p)
}

func TestARunnerThatRepeatsOrDropsWork(t *testing.T) {
	direct := must(runners.New(runners.Config{}))(t)
	clean, o := newOutput(t).Dir, wholeJob(newOutput(t).Dir)
	must(pipelines.Run(t.Context(), wholeJob(clean)))(t)

	o.Runner = runnerFunc(func(context.Context, *beam.Pipeline) (beam.PipelineResult, error) { return nil, nil })
	_, err := pipelines.Run(t.Context(), o)
	wantError(t, err, "ended before all the work was done")

	// Without its receipts, the second attempt writes every file again.
	o.Runner = runnerFunc(func(ctx context.Context, p *beam.Pipeline) (beam.PipelineResult, error) {
		must(direct.Run(ctx, p))(t)
		stages := must(filepath.Glob(filepath.Join(o.Output.Dir, "_work/stages/*")))(t)
		for _, receipts := range []string{"done", "merged"} {
			if err := os.RemoveAll(filepath.Join(stages[len(stages)-1], receipts)); err != nil {
				t.Fatal(err)
			}
		}
		return direct.Run(ctx, p)
	})
	must(pipelines.Run(t.Context(), o))(t)
	wantSame(t, snapshot(t, o.Output.Dir), snapshot(t, clean))
}

func TestAnUnfinishedJobResumesOnlyIfNothingChanged(t *testing.T) {
	text := string(must(os.ReadFile(fixture("chinese/tagged.txt").Paths[0]))(t))
	o := wholeJob(newOutput(t).Dir)
	o.Input = files(write(t, "input.txt", text))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	o.Progress = func(p pipelines.Progress) {
		if p.Done && p.Stage == 2 {
			_, err := pipelines.Run(t.Context(), wholeJob(o.Output.Dir))
			wantError(t, err, "another job is writing")
			cancel()
		}
	}
	if _, err := pipelines.Run(ctx, o); !errors.Is(err, context.Canceled) || exists(o.Output.Dir, "manifest.json") {
		t.Fatalf("a cancelled job gave %v", err)
	}

	var skipped int
	o.Progress = func(p pipelines.Progress) {
		if p.Note == "finished earlier" {
			skipped++
		}
	}
	other := o
	other.Layer = 1
	_, err := pipelines.Run(t.Context(), other)
	wantError(t, err, "unfinished job", `layer was not set and is now "1"`, "--overwrite")

	o.Workers = 1
	if must(pipelines.Run(t.Context(), o))(t); skipped != 2 || exists(o.Output.Dir, "_work") {
		t.Errorf("the rerun skipped %d stages, want 2, and must leave no work files", skipped)
	}
	again := must(pipelines.Run(t.Context(), o))(t)
	if !strings.Contains(again.Notes[0], "nothing was done") || again.Written != 30 || again.Evaluation == nil {
		t.Errorf("a finished job gave %+v", again)
	}
	if err := os.WriteFile(o.Input.Paths[0], []byte(text+text), 0o600); err != nil {
		t.Fatal(err)
	}
	_, err = pipelines.Run(t.Context(), o)
	wantError(t, err, "input.txt has changed")
}

func TestOverwriteSparesInputsAndOtherPeoplesFiles(t *testing.T) {
	notes := write(t, "notes.txt", "mine")
	o := wholeJob(filepath.Dir(notes))
	_, err := pipelines.Run(t.Context(), o)
	wantError(t, err, "already holds other data", "notes.txt")

	o.Output.Overwrite = true
	must(pipelines.Run(t.Context(), o))(t)
	_, err = pipelines.Bracket(t.Context(), pipelines.BracketOptions{Input: o.Input, Model: o.Output.Dir, Output: o.Output})
	wantError(t, err, "would destroy the input")
	_, err = pipelines.Convert(t.Context(), pipelines.ConvertOptions{Input: files(o.Output.Dir), Output: o.Output})
	wantError(t, err, "would destroy the input")

	model := pipelines.Output{Dir: filepath.Join(o.Output.Dir, "model"), Overwrite: true}
	_, err = pipelines.Bracket(t.Context(), pipelines.BracketOptions{Input: o.Input, Model: model.Dir, Output: model})
	wantError(t, err, "would destroy the input")

	results := filepath.Join(o.Output.Dir, "results")
	if err := os.Rename(notes, results); err != nil {
		t.Fatal(err)
	}
	must(pipelines.Count(t.Context(), pipelines.CountOptions{Input: o.Input, Output: o.Output}))(t)
	if !exists(results) || exists(o.Output.Dir, "sentences") || exists(o.Output.Dir, "model") {
		t.Error("--overwrite must remove the old job's files, and only those")
	}
}
