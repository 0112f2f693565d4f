package stage

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/steps"
	"github.com/chunkbeam/chunkbeam/internal/store"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

const storedModel = "../../testdata/format-1/english"

// twoSentences has 5 words and 3 chunks.
const twoSentences = "a DT B-NP\ndog NN I-NP\nruns VBZ B-VP\n\nthe DT B-NP\ncat NN I-NP\n\n"

func sourceOf(t *testing.T, name, content string, shardSize int64) Source {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	check(t, os.WriteFile(path, []byte(content), 0o600))
	layout, err := corpus.Plan(t.Context(), []string{path}, corpus.Options{}, shardSize)
	check(t, err)
	return Source{Shards: layout.Shards}
}

func pets(t *testing.T, times int, shardSize int64) Source {
	return sourceOf(t, "pets.conll", strings.Repeat(twoSentences, times), shardSize)
}

func bracketing(t *testing.T) steps.List {
	library, err := steps.NewLibrary(t.Context(), storedModel, steps.Options{})
	check(t, err)
	return library.Tagged
}

// remote saves some work, and opens it as another process would.
func remote(t *testing.T, work Work) (*Stage, *Worker) {
	t.Helper()
	dir := t.TempDir()
	s := &Stage{Dir: filepath.Join(dir, "stage"), Fence: store.Fence{Dir: dir, Holder: "first"}, Work: work}
	check(t, os.WriteFile(filepath.Join(dir, store.LockName), []byte("first job"), 0o600))
	check(t, s.Save(t.Context()))
	w, err := Open(t.Context(), s.Dir, "first", 2)
	check(t, err)
	return s, w
}

// run does what a runner does, each unit twice, and collects the stage.
func run(t *testing.T, work Work) *Finished {
	t.Helper()
	s, w := remote(t, work)
	var receipts []*UnitReceipt
	for _, shard := range w.Work.Units() {
		if done, err := s.IsDone(t.Context()); done || err != nil {
			t.Fatalf("before unit %d, the stage is done: %v, %v", shard.Index, done, err)
		}
		first, err := w.Do(t.Context(), shard)
		check(t, err)
		again, err := w.Do(t.Context(), shard)
		check(t, err)
		if a, b := asJSON(first), asJSON(again); a != b {
			t.Fatalf("a unit gave %s, and then %s", a, b)
		}
		receipts = append(receipts, first)
	}
	for key, runs := range JoinPartials(receipts) {
		check(t, w.Merge(t.Context(), key, runs))
	}
	if done, err := s.IsDone(t.Context()); !done {
		t.Fatalf("the stage is not done: %v", err)
	}
	f, err := s.Collect(t.Context())
	check(t, err)
	return f
}

func asJSON(v any) string {
	text, _ := json.Marshal(v)
	return string(text)
}

func want(t *testing.T, what string, got, wanted any) {
	t.Helper()
	if asJSON(got) != asJSON(wanted) {
		t.Errorf("%s: got %s, want %s", what, asJSON(got), asJSON(wanted))
	}
}
