// Package outdir guards a job's output folder: it keeps other jobs out,
// decides whether earlier work can be resumed, and commits the manifest.
package outdir

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/manifest"
)

// The names that a job may write in its folder, beside a model's own files.
const (
	Sentences   = "sentences"
	TagNGrams   = "pos_ngrams"
	ChunkNGrams = "chunk_ngrams"
	Model       = "model"
	Rejects     = "rejects"
	Review      = "review"
	ReviewCoNLL = "review.conll"
	Evaluation  = "evaluation.json"
	Report      = "report.html"
	Results     = "results"
	Tables      = "tables.md"
	TagMap      = "tag-map.tsv"
)

// namesOf lists what each command may write, beside its manifest, its rejects
// and a model's own files.
var namesOf = map[string][]string{
	"count":      {TagNGrams, ChunkNGrams},
	"convert":    {Sentences},
	"bracket":    {Sentences, Review, ReviewCoNLL},
	"evaluate":   {Evaluation, Report},
	"run":        {Sentences, TagNGrams, ChunkNGrams, Model, Review, ReviewCoNLL, Evaluation, Report},
	"experiment": {Results, Tables, Report},
	"map-tags":   {TagMap},
}

// Dir is an output folder that this process holds until Close.
type Dir struct {
	// Name is the folder as the user wrote it.
	Name string
	// Path is absolute, or a URL.
	Path string
	// Finished is set if this very job has finished here before.
	Finished *manifest.Manifest
	// Note tells the user what became of earlier work, if there was any.
	Note string

	recipe  manifest.Recipe
	created bool
	unlock  func()
}

// state is what an unfinished job leaves for the next attempt.
type state struct {
	manifest.Recipe
	// Failed means that the job stopped at a fault in its input, so that there
	// is no work worth protecting from a corrected command.
	Failed bool `json:"failed,omitempty"`
}

// Open takes hold of a folder for the job with the given recipe.
func Open(ctx context.Context, name string, recipe manifest.Recipe, overwrite bool) (*Dir, error) {
	abs, err := store.Abs(name)
	if err != nil {
		return nil, err
	}
	d := &Dir{Path: abs, Name: name, recipe: recipe}
	info, err := store.Stat(ctx, abs)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		d.created = true
	case err != nil:
		return nil, err
	case !info.Dir:
		return nil, fmt.Errorf("%s is a file, and the output is a folder (choose another --out)", name)
	}
	if d.unlock, err = lock(ctx, abs); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if err := d.prepare(ctx, overwrite); err != nil {
		d.Close()
		return nil, err
	}
	return d, nil
}

func (d *Dir) statePath() string { return d.Work("job.json") }

// Work returns a path among the job's intermediate files.
func (d *Dir) Work(name string) string { return store.Join(d.Path, manifest.WorkDir+"/"+name) }

func (d *Dir) prepare(ctx context.Context, overwrite bool) error {
	files, err := d.sweep(ctx)
	if err != nil {
		return err
	}
	done, doneErr := manifest.Read(ctx, d.Path)
	var earlier state
	earlierErr := store.ReadJSON(ctx, d.statePath(), &earlier)
	switch {
	case len(files) == 0:
		return store.WriteJSON(ctx, d.statePath(), state{Recipe: d.recipe})
	case overwrite:
	case done != nil:
		if changes := d.recipe.Changes(done.Recipe); len(changes) > 0 {
			return d.conflict("the output of another job", changes)
		}
		lost := firstMissing(done.Parts, files)
		if lost == "" {
			d.Finished, d.Note = done, d.Name+" already holds this job's output, so nothing was done (--overwrite does it again)"
			return d.removeWork(ctx)
		}
		d.Note = fmt.Sprintf("%s held this job's output without %s, so the job ran again", d.Name, lost)
	case errors.Is(doneErr, manifest.ErrNewer):
		return doneErr
	case earlierErr != nil:
		return fmt.Errorf("%s already holds other data, such as %s (choose an empty folder, or pass --overwrite)", d.Name, files[0])
	default:
		changes := d.recipe.Changes(earlier.Recipe)
		if len(changes) == 0 {
			d.Note = "resumed the unfinished job in " + d.Name
			return nil
		}
		if !earlier.Failed {
			return d.conflict("an unfinished job that cannot be resumed", changes)
		}
		d.Note = fmt.Sprintf("started again after the failed job in %s: %s", d.Name, changes[0])
	}
	return d.restart(ctx, done, earlier.Command, files)
}

func firstMissing(parts, sortedFiles []string) string {
	for _, part := range parts {
		if _, ok := slices.BinarySearch(sortedFiles, part); !ok {
			return part
		}
	}
	return ""
}

func (d *Dir) conflict(what string, changes []string) error {
	const most = 5
	if len(changes) > most {
		changes = append(changes[:most], fmt.Sprintf("and %d more", len(changes)-most))
	}
	return fmt.Errorf("%s holds %s:\n  %s\n(choose another --out, or pass --overwrite to replace it)",
		d.Name, what, strings.Join(changes, "\n  "))
}

// sweep removes files that killed writers left, and returns the names of the rest in order.
func (d *Dir) sweep(ctx context.Context) ([]string, error) {
	files, err := store.List(ctx, d.Path)
	if err != nil {
		return nil, err
	}
	var names []string
	for _, f := range files {
		if store.IsTemporary(f.Path) {
			if err := store.Remove(ctx, f.Path); err != nil {
				return nil, err
			}
		} else if name := store.Rel(d.Path, f.Path); name != leaseName && path.Base(name) != ".DS_Store" {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names, nil
}

// restart removes what an earlier job wrote here and what is in this job's way,
// and leaves any other file alone. The manifest goes first, so that a
// half-cleared folder never looks finished.
func (d *Dir) restart(ctx context.Context, done *manifest.Manifest, unfinished string, files []string) error {
	obsolete := slices.Concat([]string{manifest.Name, Rejects}, namesOf[d.recipe.Command], namesOf[unfinished])
	if done != nil {
		for _, part := range done.Parts {
			if top, _, _ := strings.Cut(part, "/"); filepath.IsLocal(top) && top != "." && !slices.Contains(obsolete, top) {
				obsolete = append(obsolete, top)
			}
		}
	}
	for _, input := range d.recipe.Inputs {
		top, _, _ := strings.Cut(cmp.Or(store.Rel(resolved(d.Path), store.Join(resolved(input.Path), "")), "."), "/")
		if top == "." || slices.Contains(obsolete, top) {
			return fmt.Errorf("replacing %s would destroy the input %s (choose another --out)", d.Name, input.Path)
		}
	}
	for _, name := range obsolete {
		if slices.ContainsFunc(files, func(f string) bool { return f == name || strings.HasPrefix(f, name+"/") }) {
			if err := store.Remove(ctx, store.Join(d.Path, name)); err != nil {
				return err
			}
		}
	}
	if err := d.removeWork(ctx); err != nil {
		return err
	}
	return store.WriteJSON(ctx, d.statePath(), state{Recipe: d.recipe})
}

// resolved follows the symbolic links of a local path, where it can.
func resolved(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	return path
}

// removeWork removes the job's state last, so that a kill on the way leaves a
// folder that the next attempt still knows for its own.
func (d *Dir) removeWork(ctx context.Context) error {
	if err := store.Remove(ctx, d.Stage("")); err != nil {
		return err
	}
	return store.Remove(ctx, store.Join(d.Path, manifest.WorkDir))
}

// Stage returns the folder of one stage's intermediate files.
func (d *Dir) Stage(name string) string { return d.Work(path.Join("stages", name)) }

// Commit checks that every part is there, and marks the job finished.
func (d *Dir) Commit(ctx context.Context, m manifest.Manifest) error {
	files, err := d.sweep(ctx)
	if err != nil {
		return err
	}
	if lost := firstMissing(m.Parts, files); lost != "" {
		return fmt.Errorf("%s lacks %s, which the job wrote "+
			"(was it deleted, or do the workers see another folder? start again with --overwrite)", d.Name, lost)
	}
	m.Recipe = d.recipe
	if err := m.Write(ctx, d.Path); err != nil {
		return err
	}
	return d.removeWork(context.WithoutCancel(ctx))
}

// Fail records that the job stopped at a fault in its input, so that a
// corrected command may start again. Without keepWork, a job that has no
// output yet leaves nothing.
func (d *Dir) Fail(ctx context.Context, keepWork bool) error {
	files, err := d.sweep(ctx)
	if err != nil {
		return err
	}
	if !keepWork && !slices.ContainsFunc(files, func(f string) bool { return !strings.HasPrefix(f, manifest.WorkDir+"/") }) {
		for _, name := range namesOf[d.recipe.Command] {
			_ = os.Remove(filepath.Join(d.Path, name)) // at most an empty local folder
		}
		return d.removeWork(ctx)
	}
	return store.WriteJSON(ctx, d.statePath(), state{d.recipe, true})
}

// Close lets other jobs have the folder.
func (d *Dir) Close() {
	d.unlock()
	if d.created && store.IsLocal(d.Path) {
		_ = os.Remove(d.Path) // succeeds only if the job left the folder empty
	}
}
