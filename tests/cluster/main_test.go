// Package cluster tests the built command on Flink, on a stand-in for Dataflow,
// and on object stores, all where only loopback exists.
//
// CHUNKBEAM_FLINK=embedded adds one command on Flink; CHUNKBEAM_FLINK=cluster adds
// every command, embedded and on a standalone cluster, and kills its processes.
// CHUNKBEAM_BINARY names a binary to test in place of a new build.
package cluster

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chunkbeam/chunkbeam/fixtures"
	"github.com/chunkbeam/chunkbeam/internal/store"
	_ "github.com/chunkbeam/chunkbeam/internal/store/cloud"
	"github.com/chunkbeam/chunkbeam/internal/store/manifest"
	"github.com/chunkbeam/chunkbeam/internal/testutil/loopback"
)

const binaryVariable = "CHUNKBEAM_BINARY"

func TestMain(m *testing.M) {
	if flag.Parse(); testing.Short() {
		fmt.Println("SKIP: -short leaves out the tests that build the command")
		return
	}
	os.Exit(prepareAndRun(m))
}

// prepareAndRun builds and downloads while there is still a network.
func prepareAndRun(m *testing.M) int {
	if loopback.Inside() {
		return loopback.Main(m)
	}
	dir, err := os.MkdirTemp("", "chunkbeam-test-")
	if err == nil {
		defer os.RemoveAll(dir) //nolint:errcheck // It is only scratch space.
		err = errors.Join(build(dir), fetchFlink())
	}
	if err != nil {
		fmt.Println("FAIL:", err)
		return 1
	}
	return loopback.Main(m)
}

func build(dir string) error {
	if os.Getenv(binaryVariable) != "" {
		return nil
	}
	binary := filepath.Join(dir, "chunkbeam")
	return errors.Join(tool("go", "build", "-ldflags=-s -w", "-o", binary, "../../cmd/chunkbeam"), os.Setenv(binaryVariable, binary))
}

func tool(name string, args ...string) error {
	if out, err := exec.Command(name, args...).CombinedOutput(); err != nil {
		return fmt.Errorf("%s %s: %w\n%s", name, strings.Join(args, " "), err, out)
	}
	return nil
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// process is a run of the command.
type process struct {
	*exec.Cmd
	stdout, stderr bytes.Buffer
	ended          chan struct{}
}

// start runs the command as an installed one: away from its source, and with no
// Go toolchain, or any other program, on its path.
func start(t *testing.T, args ...string) *process {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 15*time.Minute)
	t.Cleanup(cancel)
	p := &process{Cmd: exec.CommandContext(ctx, os.Getenv(binaryVariable), args...), ended: make(chan struct{})}
	p.Dir = t.TempDir()
	p.Env = append(os.Environ(), "PATH="+p.Dir)
	p.Stdout, p.Stderr = &p.stdout, &p.stderr
	check(t, p.Start())
	go func() {
		defer close(p.ended)
		_ = p.Wait() // The exit code tells.
	}()
	return p
}

func (p *process) exitCode() int {
	<-p.ended
	return p.ProcessState.ExitCode()
}

// wantFailure checks that the process ends with a code and a short message.
func (p *process) wantFailure(t *testing.T, code int, phrase string) {
	t.Helper()
	got, text := p.exitCode(), p.stderr.String()
	if got != code || !strings.Contains(text, phrase) || strings.Count(text, "\n") > 10 {
		t.Errorf("%q: exit code %d, want %d and a few lines with %q:\n%s", p.Args[1:], got, code, phrase, text)
	}
}

// await waits until something is true, while the process is running.
func (p *process) await(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for !holds() {
		select {
		case <-p.ended:
			t.Fatalf("the command ended before %s:\n%s", what, &p.stderr)
		case <-time.After(10 * time.Millisecond):
		}
	}
}

// summary is the part of --json that every runner must agree on.
type summary struct {
	Read, Written, Rejected, Matched, Chunks int64
	Counters                                 map[string]int64
}

// succeed runs a job to its end. Under --quiet, it may print only warnings.
func succeed(t *testing.T, args ...string) summary {
	t.Helper()
	p := start(t, append(slices.Clone(args), "--json", "--quiet")...)
	if p.exitCode() != 0 {
		t.Fatalf("%q failed:\n%s", args, &p.stderr)
	}
	for line := range strings.Lines(p.stderr.String()) {
		if !strings.HasPrefix(line, "warning: ") {
			t.Errorf("%q printed %q", args, line)
		}
	}
	var s summary
	check(t, json.Unmarshal(p.stdout.Bytes(), &s))
	return s
}

// copyFixtures writes the English fixtures below root.
func copyFixtures(t *testing.T, root string) (treebank, gold, tagged string) {
	var paths []string
	for _, name := range []string{"treebank.mrg", "gold.mrg", "tagged.txt"} {
		data, err := fs.ReadFile(fixtures.FS, "english/"+name)
		check(t, err)
		paths = append(paths, store.Join(root, name))
		check(t, store.WriteFile(t.Context(), store.Join(root, name), data))
	}
	return paths[0], paths[1], paths[2]
}

// contents returns every file of a finished job but those that name its folder
// or its time.
func contents(t *testing.T, dir string) map[string]string {
	t.Helper()
	_, err := manifest.Read(t.Context(), dir)
	check(t, err)
	files, err := store.List(t.Context(), dir)
	check(t, err)
	found := map[string]string{}
	for _, f := range files {
		if name := filepath.Base(f.Path); name != manifest.Name && name != "report.html" {
			data, err := store.ReadFile(t.Context(), f.Path)
			check(t, err)
			found[store.Rel(dir, f.Path)] = string(data)
		}
	}
	return found
}

// wantSameFiles asks for more than the same rows: the same bytes in the same parts.
func wantSameFiles(t *testing.T, gotDir, wantDir string) {
	t.Helper()
	got, want := contents(t, gotDir), contents(t, wantDir)
	if a, b := slices.Sorted(maps.Keys(got)), slices.Sorted(maps.Keys(want)); len(b) == 0 || !slices.Equal(a, b) {
		t.Fatalf("%s holds %q\n%s holds %q", gotDir, a, wantDir, b)
	}
	for name := range want {
		if got[name] != want[name] {
			t.Errorf("%s differs between %s and %s", name, gotDir, wantDir)
		}
	}
}

// wantSameAsDirect runs a job into out on a runner, and beside it on the direct one.
func wantSameAsDirect(t *testing.T, runner []string, out string, job ...string) {
	t.Helper()
	job = append(slices.Clone(job), "--shard-size", "1KB")
	want := succeed(t, slices.Concat(job, []string{"--out", out + "-direct"})...)
	got := succeed(t, slices.Concat(job, runner, []string{"--out", out})...)
	if !reflect.DeepEqual(got, want) || got.Counters["sentences"] != got.Read || got.Read == 0 {
		t.Errorf("%s: the summary is %+v, and on the direct runner %+v", job[0], got, want)
	}
	wantSameFiles(t, out, out+"-direct")
}
