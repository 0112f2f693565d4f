package compat

import (
	"encoding/json"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// commandLines lists the commands and flags of the source in dir. Help leaves
// some out, so the command is built with one more file, which prints them all.
func commandLines(t *testing.T, dir string) []byte {
	dir, err := filepath.Abs(dir)
	check(t, err)
	lister, err := filepath.Abs("testdata/list_flags.go")
	check(t, err)
	overlay, err := json.Marshal(map[string]any{"Replace": map[string]string{filepath.Join(dir, "cmd/chunkbeam/zz.go"): lister}})
	check(t, err)
	path := filepath.Join(t.TempDir(), "overlay.json")
	check(t, os.WriteFile(path, overlay, 0o600))
	cmd := exec.CommandContext(t.Context(), "go", "run", "-overlay", path, "./cmd/chunkbeam")
	cmd.Dir, cmd.Stderr = dir, os.Stderr
	out, err := cmd.Output()
	check(t, err)
	return out
}

// properties reads lines such as "chunkbeam run --out: string; -o; required".
func properties(list string) map[string][]string {
	all := map[string][]string{}
	for line := range strings.Lines(list) {
		name, rest, _ := strings.Cut(strings.TrimSpace(line), ": ")
		all[name] = strings.Split(rest, "; ")
	}
	return all
}

// flagBreaks lists what could make an old command line fail or mean something else.
func flagBreaks(beforeList, afterList string) (breaks []string) {
	const required = "required"
	before, after := properties(beforeList), properties(afterList)
	for _, name := range slices.Sorted(maps.Keys(before)) {
		if after[name] == nil {
			breaks = append(breaks, name+" is gone")
			continue
		}
		for _, property := range before[name] {
			if property != required && !slices.Contains(after[name], property) {
				breaks = append(breaks, name+" has lost "+property)
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(after)) {
		command, _, _ := strings.Cut(name, " --")
		if before[command] != nil && slices.Contains(after[name], required) && !slices.Contains(before[name], required) {
			breaks = append(breaks, name+" is now required")
		}
	}
	return breaks
}

func TestCommandsAndFlagsOfTheReleaseAreKept(t *testing.T) {
	before := string(stored(t, "flags.txt", func(dir string) []byte { return commandLines(t, dir) }))
	if !slices.Contains(flagBreaks(before, ""), "chunkbeam run --gold-format is gone") {
		t.Fatal("the stored list lacks the hidden flags")
	}
	for _, text := range flagBreaks(before, string(commandLines(t, root))) {
		t.Error(text)
	}
}

func TestABrokenCommandLineIsFound(t *testing.T) {
	const command, out = "c run: command\n", "c run --out: string; -o; required\n"
	for after, want := range map[string]string{
		command + "c run --out: string; -o\nc run --new: int\nc new: command\nc new --in: int; required": "",

		"":                                    "c run is gone, c run --out is gone",
		command + "c run --out: int; -o":      "c run --out has lost string",
		command + "c run --out: string":       "c run --out has lost -o",
		command + out + "c run --n: required": "c run --n is now required",
	} {
		if got := strings.Join(flagBreaks(command+out, after), ", "); got != want {
			t.Errorf("%q: got %q, want %q", after, got, want)
		}
	}
}
