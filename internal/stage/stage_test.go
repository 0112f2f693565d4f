package stage

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/store"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// remoteWorker saves a stage that converts a text, and opens it as another process would.
func remoteWorker(t *testing.T) *Worker {
	dir := t.TempDir()
	input := filepath.Join(dir, "in.txt")
	check(t, os.WriteFile(input, []byte("a/DT dog/NN\n"), 0o600))
	layout, err := corpus.Plan(t.Context(), []string{input}, corpus.Options{}, 0)
	check(t, err)
	scan := &Scan{Source: Source{Shards: layout.Shards}, Output: &Output{Dir: dir, As: "conll"}}
	stage := Stage{Dir: filepath.Join(dir, "stage"), Fence: store.Fence{Dir: dir, Holder: "first"}, Scan: scan}
	check(t, os.WriteFile(filepath.Join(dir, store.LockName), []byte("first job"), 0o600))
	check(t, stage.Save(t.Context()))
	w, err := Open(t.Context(), stage.Dir, "first", 1)
	check(t, err)
	return w
}

func TestAWorkerStopsWhenAnotherJobHasTakenItsFolder(t *testing.T) {
	w := remoteWorker(t)
	check(t, os.WriteFile(filepath.Join(w.Fence.Dir, store.LockName), []byte("second job"), 0o600))
	_, err := w.Do(t.Context(), w.Units()[0])
	if parts, _ := filepath.Glob(filepath.Join(w.Scan.Output.Dir, "sentences", "*")); err == nil || len(parts) > 0 {
		t.Errorf("the worker gave %v and wrote %v", err, parts)
	}
}

func TestTheDriverHearsARemoteWorkersOwnWords(t *testing.T) {
	w := remoteWorker(t)
	check(t, os.Remove(filepath.Join(w.Scan.Output.Dir, "in.txt")))
	_, _ = w.Do(t.Context(), w.Units()[0])
	monitor := Watch(t.Context(), w.Stage)
	defer monitor.Close()
	if err := monitor.Cause(os.ErrClosed); !IsUnreadable(err) || !strings.Contains(err.Error(), "in.txt") {
		t.Errorf("the cause is %v", err)
	}
}

func TestTheDoFnsOfAProcessShareOneWorker(t *testing.T) {
	w := remoteWorker(t)
	again, err := Open(t.Context(), w.Dir, "first", 1)
	if check(t, err); again != w {
		t.Error("a second DoFn got a worker, and so a pool and a model, of its own")
	}
}
