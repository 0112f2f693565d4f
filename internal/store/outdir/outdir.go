// Package outdir guards a job's output folder: it keeps other jobs out,
// decides whether earlier work can be resumed, and commits the manifest.
package outdir

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/manifest"
)

// The job's own files, by their names in the folder.
const (
	stateName  = manifest.WorkDir + "/job.json"
	stagesName = manifest.WorkDir + "/stages"
)

// Dir is an output folder that this process holds until Close.
type Dir struct {
	// Name is the folder as the user wrote it.
	Name string
	// Path is absolute, or a URL.
	Path string
	// Fence must guard every write to the folder, in this process or another.
	Fence store.Fence
	// Finished is set if this very job has finished here before.
	Finished *manifest.Manifest
	// Note tells the user what became of earlier work, if there was any.
	Note string

	ctx     context.Context // of Open, for tidying up
	state   state
	created bool
	lock    *lock
}

// Open takes hold of a folder for the job with the given recipe.
func Open(ctx context.Context, name string, recipe manifest.Recipe, overwrite bool) (*Dir, error) {
	abs, err := store.Abs(name)
	if err != nil {
		return nil, err
	}
	d := &Dir{Path: abs, Name: name, ctx: ctx, state: newState(recipe)}
	info, err := store.Stat(ctx, abs)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		d.created = true
	case err != nil:
		return nil, err
	case !info.Dir:
		return nil, fmt.Errorf("%s is a file, and the output is a folder (choose another --out)", name)
	}
	if d.lock, err = acquire(ctx, abs); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	d.Fence = d.lock.fence
	d.Fence.Exempt = d.Stage("")
	if err := d.prepare(ctx, overwrite); err != nil {
		defer d.Close()
		return nil, d.Explain(err)
	}
	return d, nil
}

// Guard returns the context for the job's work. It fences the writes to the
// folder, and ends if another job is found to have taken it.
func (d *Dir) Guard(ctx context.Context) context.Context {
	ctx, cancel := context.WithCancelCause(d.Fence.Guard(ctx))
	context.AfterFunc(d.lock.held, func() { cancel(context.Cause(d.lock.held)) })
	return ctx
}

// Explain returns the loss of the folder, if that is what lies behind a job's error.
func (d *Dir) Explain(err error) error {
	if err == nil {
		return nil
	}
	ctx, cancel := store.Cleanup(d.ctx)
	defer cancel()
	lost := context.Cause(d.lock.held)
	if lost == nil {
		lost = d.Fence.Check(ctx)
	}
	if errors.Is(lost, store.ErrTakenOver) {
		return lost
	}
	return err
}

// Stage returns the folder of one stage's intermediate files, or for "" that of
// all stages. Only a job that resumes this one shares it.
func (d *Dir) Stage(name string) string {
	if name == "" {
		return store.Join(d.Path, stagesName)
	}
	return store.Join(d.Path, stagesName+"/"+name+"-"+d.state.Work)
}

// Commit checks that every part is there, and marks the job finished.
func (d *Dir) Commit(ctx context.Context, m manifest.Manifest) error {
	files, err := d.sweep(ctx)
	if err != nil {
		return err
	}
	if lost := files.firstMissing(m.Parts); lost != "" {
		return fmt.Errorf("%s lacks %s, which the job wrote "+
			"(was it deleted, or do the workers see another folder? start again with --overwrite)", d.Name, lost)
	}
	m.Recipe = d.state.Recipe
	if err := m.Write(d.Fence.Guard(ctx), d.Path); err != nil {
		return err
	}
	return d.removeWork(context.WithoutCancel(ctx), files)
}

// Fail records that the job stopped at a fault in its input, so that a
// corrected command may start again. Without keepWork, a job that has no
// output yet leaves nothing.
func (d *Dir) Fail(ctx context.Context, keepWork bool) error {
	files, err := d.sweep(ctx)
	if err != nil {
		return err
	}
	if !keepWork && len(files.below(manifest.WorkDir)) == len(files) {
		for _, name := range namesOf[d.state.Command] {
			_ = os.Remove(filepath.Join(d.Path, name)) // at most an empty local folder
		}
		return d.removeWork(ctx, files)
	}
	d.state.Failed = true
	return d.saveState(ctx)
}

// Close lets other jobs have the folder.
func (d *Dir) Close() {
	ctx, cancel := store.Cleanup(d.ctx)
	defer cancel()
	if err := d.lock.release(ctx); errors.Is(err, store.ErrTakenOver) {
		d.removeStaleWork(ctx)
	}
	if d.created && store.IsLocal(d.Path) {
		_ = os.Remove(d.Path) // succeeds only if the job left the folder empty
	}
}

// removeStaleWork removes what the job wrote after it had lost the folder,
// unless the job that took it is resuming that work. Nothing depends on it.
func (d *Dir) removeStaleWork(ctx context.Context) {
	now, err := d.readState(ctx)
	if err != nil || now != nil && now.Work == d.state.Work {
		return
	}
	files, _ := store.List(ctx, d.Stage(""))
	files = slices.DeleteFunc(files, func(f store.Info) bool { return !strings.Contains(f.Path, "-"+d.state.Work) })
	_ = store.Each(ctx, len(files), func(ctx context.Context, i int) error { return d.lock.files.RemoveVersion(ctx, files[i]) })
}
