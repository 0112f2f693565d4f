package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
)

func TestSameFindsChangesButNotTimesOrNewColumns(t *testing.T) {
	type row struct {
		Words []string
		Score float64
	}
	type widerRow struct {
		Language string
		Words    []string
		Score    float64
	}
	text := func(name, content string) func(string) error {
		return func(dir string) error { return os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600) }
	}
	table := func(rows ...row) func(string) error {
		return func(dir string) error { return parquet.WriteFile(filepath.Join(dir, "t.parquet"), rows) }
	}
	results := func(changes ...func(string) error) map[string]string {
		dir := t.TempDir()
		check(text("stderr", "count finished in 0.1 s\n  tokens 2\n")(dir))
		check(table(row{[]string{"a", "b"}, 0.5})(dir))
		for _, change := range changes {
			check(change(dir))
		}
		return readResults(dir)
	}
	for i, c := range []struct {
		change func(dir string) error
		want   string
	}{
		{text("stderr", "[1] count: 40%\ncount finished in 12.0 s\n  tokens 2\n"), ""},
		{text("stderr", "count finished in 0.1 s\n  tokens 3\n"), "stderr, line 2"},
		{text("notes.txt", ""), "notes.txt is new"},
		{table(row{[]string{"a", "b"}, 0.5 + 1e-12}), "column Score, line 1"},
		{table(row{[]string{"a"}, 0.5}, row{[]string{"b"}, 0.5}), "column Words, line 1"},
		{func(dir string) error { return os.Remove(filepath.Join(dir, "t.parquet")) }, "t.parquet is missing"},
		{func(dir string) error {
			return parquet.WriteFile(filepath.Join(dir, "t.parquet"), []widerRow{{"en", []string{"a", "b"}, 0.5}})
		}, ""},
	} {
		got := strings.Join(differences(results(), results(c.change)), "\n")
		if !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("change %d: found %q, want %q", i, got, c.want)
		}
	}
}
