package pipelines_test

import (
	"encoding/json"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/fixtures"
	"github.com/chunkbeam/chunkbeam/internal/store/parquetfile"
	"github.com/chunkbeam/chunkbeam/pipelines"
	"github.com/chunkbeam/chunkbeam/runners"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// fixtureDir holds a copy of the fixtures for all tests.
var fixtureDir string

func TestMain(m *testing.M) {
	runners.Init()
	dir, err := os.MkdirTemp("", "fixtures")
	if err == nil {
		err = os.CopyFS(dir, fixtures.FS)
	}
	if err != nil {
		panic(err)
	}
	fixtureDir = dir
	code := m.Run()
	_ = os.RemoveAll(dir)
	os.Exit(code)
}

func fixture(name string) pipelines.Input { return files(filepath.Join(fixtureDir, name)) }

func files(paths ...string) pipelines.Input { return pipelines.Input{Paths: paths} }

func newOutput(t *testing.T) pipelines.Output {
	return pipelines.Output{Dir: filepath.Join(t.TempDir(), "out")}
}

// must returns a function that unwraps a result, so that it can take a call's two values.
func must[T any](v T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return v
	}
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Fatalf("got error %v, want one that says %q", err, part)
		}
	}
}

func write(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func train(t *testing.T, in pipelines.Input, training pipelines.Training) string {
	t.Helper()
	out := newOutput(t)
	must(pipelines.Train(t.Context(), pipelines.TrainOptions{Input: in, Training: training, Output: out}))(t)
	return out.Dir
}

func rowsOf[T any](t *testing.T, dir, name string) []T {
	t.Helper()
	var rows []T
	for _, part := range must(filepath.Glob(filepath.Join(dir, name, "*.parquet")))(t) {
		rows = append(rows, must(parquetfile.ReadRows[T](t.Context(), part))(t)...)
	}
	return rows
}

func lines[T any](rows []T, sorted bool) string {
	var all []string
	for _, row := range rows {
		all = append(all, fmt.Sprintf("%+v", row))
	}
	if sorted {
		slices.Sort(all)
	}
	return strings.Join(all, "\n")
}

// snapshot returns all that a job wrote, in a form that is free of how it was sharded.
func snapshot(t *testing.T, dir string) map[string]string {
	t.Helper()
	all := map[string]string{
		"sentences":    lines(rowsOf[schemas.Sentence](t, dir, "sentences"), false),
		"documents":    lines(rowsOf[schemas.Document](t, dir, "documents"), false),
		"phrases":      lines(rowsOf[schemas.Phrase](t, dir, "phrases"), true),
		"pos_ngrams":   lines(rowsOf[schemas.NGram](t, dir, "pos_ngrams"), true),
		"chunk_ngrams": lines(rowsOf[schemas.ChunkNGram](t, dir, "chunk_ngrams"), true),
	}
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if _, sharded := all[filepath.Dir(name)]; err != nil || entry.IsDir() || sharded && strings.HasPrefix(entry.Name(), "part-") {
			return err
		}
		data, err := os.ReadFile(filepath.Join(dir, name))
		if entry.Name() == "manifest.json" {
			var m struct{ Counts, Model, Promise, Warnings, Notes any }
			err = json.Unmarshal(data, &m)
			data = []byte(strings.ReplaceAll(fmt.Sprint(m), dir, "DIR"))
		}
		all[name] = strings.ReplaceAll(string(data), dir, "DIR")
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return all
}

func wantSame(t *testing.T, got, want map[string]string) {
	t.Helper()
	if a, b := slices.Sorted(maps.Keys(got)), slices.Sorted(maps.Keys(want)); !slices.Equal(a, b) {
		t.Fatalf("the files are %q, want %q", a, b)
	}
	for name := range want {
		if got[name] != want[name] {
			t.Errorf("%s differs:\n%.600q\nwant\n%.600q", name, got[name], want[name])
		}
	}
}
