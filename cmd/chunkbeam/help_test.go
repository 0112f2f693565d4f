package main

import (
	"context"
	"errors"
	"os"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"github.com/chunkbeam/chunkbeam/pipelines"
	"github.com/chunkbeam/chunkbeam/runners"
)

var listedFlag = regexp.MustCompile(`(?m)^  (?:-\w, |    )--([\w-]+)`)

// flagsListedBy returns the names of the flags that a help text lists.
func flagsListedBy(t *testing.T, line string) (names []string) {
	text, _ := chunkbeam(t, exitDone, line)
	for _, match := range listedFlag.FindAllStringSubmatch(text, -1) {
		names = append(names, match[1])
	}
	return names
}

func TestHelpIsShortAndEveryFlagIsOnSomePage(t *testing.T) {
	var inTopics []string
	topics, _ := chunkbeam(t, exitDone, "help topics")
	root := (&app{catalog: pipelines.Catalog()}).root()
	for _, match := range regexp.MustCompile(`(?m)^  (\S+)`).FindAllStringSubmatch(topics, -1) {
		inTopics = append(inTopics, flagsListedBy(t, "help "+match[1])...)
		if cmd, _, err := root.Find(match[1:]); err == nil {
			t.Errorf("a topic hides the help of %s", cmd.Name())
		}
	}
	for _, cmd := range root.Commands() {
		short, _ := chunkbeam(t, exitDone, cmd.Name()+" --help")
		if lines := strings.Count(short, "\n"); lines > helpLines || !strings.Contains(short, "--help-all") {
			t.Errorf("%s: %d lines (move flags out of the group %s):\n%s", cmd.Name(), lines, mainGroup, short)
		}
		if again, _ := chunkbeam(t, exitDone, "help "+cmd.Name()); again != short {
			t.Errorf("help %s printed\n%s", cmd.Name(), again)
		}
		listed := flagsListedBy(t, cmd.Name()+" --help-all")
		if len(listed) > 80 {
			t.Errorf("%s --help-all lists %d flags", cmd.Name(), len(listed))
		}
		cmd.Flags().VisitAll(func(flag *pflag.Flag) {
			hasTopic := strings.HasSuffix(flag.Value.Type(), "func") && slices.Contains(inTopics, flag.Name)
			if !slices.Contains(listed, flag.Name) && !hasTopic {
				t.Errorf("no page lists %s --%s", cmd.Name(), flag.Name)
			}
		})
	}
}

func TestATopicHasItsOwnFlagsAndDefaults(t *testing.T) {
	if got := flagsListedBy(t, "help span"); !slices.Equal(got, []string{"epochs", "network"}) {
		t.Errorf("span has %q", got)
	}
	for line, want := range map[string]string{
		"help span": "(default small)", "help nested": "(default medium)", "help beam": "For dataflow:",
		"--help": "help topics", "run --help": "help topics", "run --help-all": "help beam",
	} {
		text, _ := chunkbeam(t, exitDone, line)
		wantText(t, strings.Join(strings.Fields(text), " "), want)
	}
}

// The direct runner refuses an option of Dataflow, which shows where a flag's value went.
func TestEveryJobCanNameEveryBeamOption(t *testing.T) {
	inFixtures(t)
	for _, line := range []string{"run english -o o", "train english -o o", "experiment btm english -o o", "bracket english", "demo"} {
		for _, option := range runners.Flags() {
			if option.Runners == "dataflow" {
				_, stderr := chunkbeam(t, exitUsage, line+" --beam "+option.Name+"=1")
				wantText(t, stderr, "--"+option.Name+" is not an option of the direct runner")
			}
		}
	}
}

func TestMistypedNamesGetTheNearest(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := errors.Join(os.Mkdir("model", 0o700), os.WriteFile("a.txt", []byte("[NP a/DT dog/NN ]\n"), 0o600)); err != nil {
		t.Fatal(err)
	}
	for line, want := range map[string]string{
		"run a.txt --out x --min-precison 0.9":             "--min-precision",
		"run a.txt --output x":                             "--out",
		"count a.txt -format conll":                        "--format",
		"count a.txt --out x --format=conlu":               "--format conll",
		"convert a.txt --out x --as vtr":                   "--as vrt",
		"train a.txt --out x --method btm,ngarm":           "--method btm,ngram",
		"train a.txt --out x --features ricj":              "--features rich",
		"bracket a.txt --out x -m modek":                   "--model model",
		"experiment votng a.txt --out x":                   "voting",
		"count a.txt --out x --format zzzzzz":              "",
		"help crff":                                        "crf",
		"train a.txt --out x --method span --network smal": "--network small",
		"count a.txt --zzzzzz":                             "",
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
