package main

import (
	"context"
	"errors"
	"os"
	"runtime"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"github.com/chunkbeam/chunkbeam/pipelines"
)

func TestHelpIsShortAndHelpAllWhole(t *testing.T) {
	for _, cmd := range (&app{catalog: pipelines.Catalog()}).root().Commands() {
		short, _ := chunkbeam(t, exitDone, cmd.Name()+" --help")
		if lines := strings.Count(short, "\n"); lines > helpLines || !strings.Contains(short, "--help-all") {
			t.Errorf("%s: %d lines (move flags out of the group %s):\n%s", cmd.Name(), lines, mainGroup, short)
		}
		all, _ := chunkbeam(t, exitDone, cmd.Name()+" --help-all")
		cmd.Flags().VisitAll(func(flag *pflag.Flag) {
			if !strings.Contains(all, " --"+flag.Name+" ") {
				t.Errorf("%s --help-all lacks --%s", cmd.Name(), flag.Name)
			}
		})
	}
}

func TestMistypedNamesGetTheNearest(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := errors.Join(os.Mkdir("model", 0o700), os.WriteFile("a.txt", []byte("[NP a/DT dog/NN ]\n"), 0o600)); err != nil {
		t.Fatal(err)
	}
	for line, want := range map[string]string{
		"run a.txt --out x --min-precison 0.9":   "--min-precision",
		"run a.txt --output x":                   "--out",
		"count a.txt -format conll":              "--format",
		"count a.txt --out x --format=conlu":     "--format conll",
		"convert a.txt --out x --as vtr":         "--as vrt",
		"train a.txt --out x --method btm,ngarm": "--method btm,ngram",
		"train a.txt --out x --features ricj":    "--features rich",
		"bracket a.txt --out x -m modek":         "--model model",
		"experiment votng a.txt --out x":         "voting",
		"count a.txt --out x --format zzzzzz":    "",
		"count a.txt --zzzzzz":                   "",
	} {
		var stderr strings.Builder
		code := execute(t.Context(), strings.Fields(line), nil, &stderr, &stderr)
		_, got, _ := strings.Cut(stderr.String(), "Did you mean ")
		if got, _, _ = strings.Cut(got, "?"); got != want || code == exitDone {
			t.Errorf("%s: want %q in\n%s", line, want, stderr.String())
		}
	}
}

func TestABuiltInModelIsFoundWithoutItsPrefix(t *testing.T) {
	for typed, message := range map[string]string{"builtin:englsh": `no model is named "englsh"`, "english": "english: no such folder"} {
		if got := correctValue(typed, []string{"builtin:chinese", "builtin:english"}, errors.New(message)); got != "builtin:english" {
			t.Errorf("%s gave %q", typed, got)
		}
	}
}

func TestMessagesShowControlCharacters(t *testing.T) {
	if _, stderr := chunkbeam(t, exitFailed, "convert \x1b]0;title --out -"); !strings.Contains(stderr, `\x1b]0;title`) {
		t.Errorf("got %q", stderr)
	}
}

func TestAJobEndsWhenItsReaderLeaves(t *testing.T) {
	r, w, err := os.Pipe()
	if err != nil || runtime.GOOS != "linux" {
		t.Skip("needs a pipe of Linux")
	}
	defer func() { _ = w.Close() }()
	_, err = whileRead(t.Context(), newPipeWriter(w), func(ctx context.Context) (int, error) {
		_ = r.Close()
		<-ctx.Done()
		return 0, ctx.Err()
	})
	if !errors.Is(err, errReaderGone) {
		t.Errorf("got %v", err)
	}
}
