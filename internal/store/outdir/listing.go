package outdir

import (
	"context"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/manifest"
)

// listing is the files of the folder, in order of name.
type listing []entry

type entry struct {
	name string
	store.Info
}

// below returns the files that have one of the names, or lie in a folder that has.
func (l listing) below(names ...string) (found listing) {
	for _, e := range l {
		if slices.ContainsFunc(names, func(name string) bool { return e.name == name || strings.HasPrefix(e.name, name+"/") }) {
			found = append(found, e)
		}
	}
	return found
}

func (l listing) firstMissing(names []string) string {
	for _, name := range names {
		if _, ok := slices.BinarySearchFunc(l, name, func(e entry, name string) int { return strings.Compare(e.name, name) }); !ok {
			return name
		}
	}
	return ""
}

func (d *Dir) list(ctx context.Context) (files, temporary listing, _ error) {
	infos, err := store.List(ctx, d.Path)
	for _, info := range infos {
		switch e := (entry{store.Rel(d.Path, info.Path), info}); {
		case store.IsTemporary(info.Path):
			e.Version = "" // its name is never used again
			temporary = append(temporary, e)
		case e.name != store.LockName && path.Base(e.name) != ".DS_Store":
			files = append(files, e)
		}
	}
	slices.SortFunc(files, func(a, b entry) int { return strings.Compare(a.name, b.name) })
	return files, temporary, err
}

// sweep removes the temporary files of killed and stale writers, and lists the rest.
func (d *Dir) sweep(ctx context.Context) (listing, error) {
	files, temporary, err := d.list(ctx)
	if err != nil || len(temporary) == 0 && !store.IsLocal(d.Path) {
		return files, err
	}
	if err := d.removeListed(ctx, temporary); err != nil {
		return nil, err
	}
	// A writer may have moved its file into place since, and on a disk even while the folder was read.
	files, _, err = d.list(ctx)
	return files, err
}

// removeListed removes files in the versions that were listed. That the lock
// still names this job shows that they are not those of a later one.
func (d *Dir) removeListed(ctx context.Context, files listing) error {
	if len(files) == 0 {
		return nil
	}
	checked := time.Now()
	if err := d.Fence.Check(ctx); err != nil {
		return err
	}
	return store.Each(ctx, len(files), func(ctx context.Context, i int) error {
		// To S3, a later job's file with the same content is the same version. The
		// wall clock also counts the time for which the machine has slept.
		if max(time.Since(checked), time.Since(checked.Round(0))) > missedBeats/2*heartbeat() {
			if err := d.Fence.Check(ctx); err != nil {
				return err
			}
		}
		return d.lock.files.RemoveVersion(ctx, files[i].Info)
	})
}

// remove removes the files and folders with the given names.
func (d *Dir) remove(ctx context.Context, files listing, names ...string) error {
	if !store.IsLocal(d.Path) {
		return d.removeListed(ctx, files.below(names...))
	}
	// A listing follows links, and leaves out empty folders.
	for _, name := range names {
		if err := d.Fence.Check(ctx); err != nil {
			return err
		}
		if err := store.Remove(ctx, store.Join(d.Path, name)); err != nil {
			return err
		}
	}
	return nil
}

// removeWork removes the job's state last, so that a kill on the way leaves a
// folder that the next attempt still knows for its own.
func (d *Dir) removeWork(ctx context.Context, files listing) error {
	if err := d.remove(ctx, files, stagesName); err != nil {
		return err
	}
	rest := slices.DeleteFunc(files, func(e entry) bool { return strings.HasPrefix(e.name, stagesName+"/") })
	return d.remove(ctx, rest, manifest.WorkDir)
}
