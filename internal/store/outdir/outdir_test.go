package outdir

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/manifest"
)

func open(t *testing.T, dir, command string, overwrite bool, inputs ...store.Info) *Dir {
	t.Helper()
	d, err := Open(t.Context(), dir, manifest.Recipe{Command: command, Inputs: inputs}, overwrite)
	check(t, err)
	return d
}

func wantFiles(t *testing.T, dir string, want ...string) {
	t.Helper()
	files, err := store.List(t.Context(), dir)
	check(t, err)
	var got []string
	for _, f := range files {
		got = append(got, store.Rel(dir, f.Path))
	}
	if !slices.Equal(got, want) {
		t.Errorf("the folder holds %q, want %q", got, want)
	}
}

// A worker on a cluster has the job's fence, and lives on when the command is killed.
func TestAnOrphanCannotWriteIntoALaterJobsOutput(t *testing.T) {
	dir := t.TempDir()
	first := open(t, dir, "convert", false)
	orphan := first.Fence.Guard(t.Context())
	underWay, err := store.Create(orphan, store.Join(dir, "sentences/part-0"))
	check(t, err)
	first.lock.unlock()

	second := open(t, dir, "bracket", true)
	check(t, store.WriteFile(second.Guard(t.Context()), store.Join(dir, "sentences/part-0"), []byte("second")))
	if first.Stage("1") == second.Stage("1") {
		t.Error("the jobs share their receipts")
	}
	for what, err := range map[string]error{
		"a part under way": underWay.Commit(),
		"a new part":       store.WriteFile(orphan, store.Join(dir, "sentences/part-1"), nil),
		"the manifest":     first.Commit(t.Context(), manifest.Manifest{}),
		"the state":        first.Fail(t.Context(), true),
	} {
		if !errors.Is(err, store.ErrTakenOver) {
			t.Errorf("writing %s gave %v", what, err)
		}
	}
	check(t, second.Commit(t.Context(), manifest.Manifest{Parts: []string{"sentences/part-0"}}))
	second.Close()
	check(t, store.WriteFile(orphan, first.Stage("1")+"/late", nil))
	first.Close()
	wantFiles(t, dir, "manifest.json", "sentences/part-0")
	if part, _ := os.ReadFile(filepath.Join(dir, "sentences/part-0")); string(part) != "second" {
		t.Errorf("the part is %q", part)
	}
}

func TestAResumedJobKeepsItsWorkUnlessAnInputWasTouched(t *testing.T) {
	dir, input := t.TempDir(), store.Info{Path: "/in", Version: "1", Stamp: "1"}
	var stages []string
	for _, input.Stamp = range []string{"1", "1", "2"} {
		d := open(t, dir, "count", false, input)
		stages = append(stages, d.Stage("1"))
		d.Close()
	}
	if stages[0] != stages[1] || stages[1] == stages[2] {
		t.Errorf("the attempts work in %q", stages)
	}
}

func TestAnInterruptedOverwriteIsFinishedByTheNext(t *testing.T) {
	dir := t.TempDir()
	old := open(t, dir, "train", false)
	check(t, store.WriteFile(t.Context(), store.Join(dir, "crf/model.bin"), nil))
	check(t, old.Commit(t.Context(), manifest.Manifest{Parts: []string{"crf/model.bin"}}))
	old.Close()

	d := open(t, dir, "train", false)
	d.state.Command, d.state.Obsolete = "count", d.obsolete(d.Finished, nil)
	check(t, errors.Join(d.saveState(t.Context()), os.Remove(filepath.Join(dir, manifest.Name))))
	d.Close()
	open(t, dir, "count", false).Close()
	wantFiles(t, dir, "_work/job.json")
}

func TestTheModelOfAnUnfinishedJobIsReplaced(t *testing.T) {
	dir := t.TempDir()
	killed := open(t, dir, "train", false)
	check(t, killed.Reserve(t.Context(), []string{"crf/model.bin"}))
	check(t, store.WriteFile(t.Context(), store.Join(dir, "crf/model.bin"), nil))
	killed.Close()
	open(t, dir, "train", false).Close()
	open(t, dir, "count", true).Close()
	wantFiles(t, dir, "_work/job.json")
}
