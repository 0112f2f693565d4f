package outdir

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/manifest"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// state is what an unfinished job leaves for the next attempt.
type state struct {
	manifest.Recipe
	// Work is in the names of the stages' folders. It is new unless the job resumes.
	Work string `json:"work"`
	// Stamps sums up the inputs' stamps, which the recipe does not record.
	Stamps string `json:"stamps"`
	// Reserved lists what the job writes beside the names that its command always has.
	Reserved []string `json:"reserved,omitempty"`
	// Obsolete lists what an earlier job wrote, until all of that is removed.
	Obsolete []string `json:"obsolete,omitempty"`
	// Failed means that the job stopped at a fault in its input, so that there
	// is no work worth protecting from a corrected command.
	Failed bool `json:"failed,omitempty"`
}

func newState(recipe manifest.Recipe) state {
	stamps := sha256.New()
	stamps.Write([]byte{schemas.FormatVersion}) // so that no release resumes the work files of another format
	for _, input := range recipe.Inputs {
		stamps.Write([]byte(input.Stamp + " "))
	}
	return state{Recipe: recipe, Work: strings.ToLower(rand.Text()[:10]), Stamps: hex.EncodeToString(stamps.Sum(nil)[:8])}
}

func (d *Dir) saveState(ctx context.Context) error {
	return store.WriteJSON(d.Fence.Guard(ctx), store.Join(d.Path, stateName), d.state)
}

// readState returns nil if the folder holds no sound state.
func (d *Dir) readState(ctx context.Context) (s *state, _ error) {
	data, err := store.ReadFile(ctx, store.Join(d.Path, stateName))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	if json.Unmarshal(data, &s) != nil {
		return nil, nil
	}
	return s, nil
}

// prepare decides what becomes of the folder's content.
func (d *Dir) prepare(ctx context.Context, overwrite bool) error {
	files, err := d.sweep(ctx)
	if err != nil {
		return err
	}
	if len(files.below(stagesName)) == len(files) { // at most what a stale job left
		return d.saveState(ctx)
	}
	earlier, err := d.readState(ctx)
	if err != nil {
		return err
	}
	done, doneErr := manifest.Read(ctx, d.Path)
	switch {
	case errors.Is(doneErr, store.ErrFailed), ctx.Err() != nil: // a manifest may be there
		return cmp.Or(ctx.Err(), doneErr)
	case overwrite:
	case done != nil:
		if changes := d.state.Changes(done.Recipe); len(changes) > 0 {
			return d.conflict("the output of another job", changes)
		}
		lost := files.firstMissing(done.Parts)
		if lost == "" {
			d.Finished, d.Note = done, d.Name+" already holds this job's output, so nothing was done (--overwrite does it again)"
			return d.removeWork(ctx, files)
		}
		d.Note = fmt.Sprintf("%s held this job's output without %s, so the job ran again", d.Name, lost)
	case errors.Is(doneErr, manifest.ErrNewer):
		return doneErr
	case earlier == nil:
		return fmt.Errorf("%s already holds other data, such as %s (choose an empty folder, or pass --overwrite)", d.Name, files[0].name)
	case earlier.Obsolete != nil: // it had not begun its own work
	default:
		switch changes := d.state.Changes(earlier.Recipe); {
		case len(changes) > 0 && !earlier.Failed:
			return d.conflict("an unfinished job that cannot be resumed", changes)
		case len(changes) > 0:
			d.Note = fmt.Sprintf("started again after the failed job in %s: %s", d.Name, changes[0])
		case earlier.Stamps != d.state.Stamps:
			d.Note = fmt.Sprintf("started the unfinished job in %s again, as an input may have changed", d.Name)
		default:
			d.state.Work, d.state.Reserved = earlier.Work, earlier.Reserved
			d.Note = "resumed the unfinished job in " + d.Name
			return nil
		}
	}
	return d.restart(ctx, d.obsolete(done, earlier), files)
}

func (d *Dir) conflict(what string, changes []string) error {
	const most = 5
	if len(changes) > most {
		changes = append(changes[:most], fmt.Sprintf("and %d more", len(changes)-most))
	}
	return fmt.Errorf("%s holds %s:\n  %s\n(choose another --out, or pass --overwrite to replace it)",
		d.Name, what, strings.Join(changes, "\n  "))
}

// obsolete lists what earlier jobs wrote here and what is in this job's way.
func (d *Dir) obsolete(done *manifest.Manifest, earlier *state) []string {
	names := slices.Concat([]string{Rejects, stagesName}, namesOf[d.state.Command])
	if earlier != nil {
		names = slices.Concat(names, namesOf[earlier.Command], earlier.Reserved, earlier.Obsolete)
	}
	if done != nil {
		names = append(names, topNames(done.Parts)...)
	}
	slices.Sort(names)
	notWithin := func(name string) bool { return !filepath.IsLocal(name) || filepath.Clean(name) == "." }
	return slices.DeleteFunc(slices.Compact(names), notWithin)
}

func topNames(parts []string) (names []string) {
	for _, part := range parts {
		top, _, _ := strings.Cut(part, "/")
		names = append(names, top)
	}
	return slices.Compact(names)
}

// Reserve notes files that the job is about to write under names of their own,
// as a model's are. If it never finishes, the job that replaces it removes them.
func (d *Dir) Reserve(ctx context.Context, parts []string) error {
	d.state.Reserved = append(d.state.Reserved, topNames(parts)...)
	return d.saveState(ctx)
}

// restart removes the obsolete names, and leaves any other file alone. It notes
// them first, for the next attempt if this one is killed. The manifest goes
// before its parts, so that a half-cleared folder never looks finished.
func (d *Dir) restart(ctx context.Context, obsolete []string, files listing) error {
	dir := resolved(d.Path)
	for _, input := range d.state.Inputs {
		top, _, _ := strings.Cut(cmp.Or(store.Rel(dir, store.Join(resolved(input.Path), "")), "."), "/")
		if top == "." || top == manifest.Name || slices.Contains(obsolete, top) {
			return fmt.Errorf("replacing %s would destroy the input %s (choose another --out)", d.Name, input.Path)
		}
	}
	d.state.Obsolete = obsolete
	if err := d.saveState(ctx); err != nil {
		return err
	}
	for _, names := range [][]string{{manifest.Name}, obsolete} {
		if err := d.remove(ctx, files, names...); err != nil {
			return err
		}
	}
	d.state.Obsolete = nil
	return d.saveState(ctx)
}

// resolved follows the symbolic links of a local path, where it can.
func resolved(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	return path
}
