//go:build unix

package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

const longJob = "run large.txt --treebank chinese/treebank.txt --gold chinese/gold.txt --method btm,ngram --shard-size 32KB --out "

// signalWhen starts a job in another process and signals it once a file of the
// pattern exists. It returns the exit code, which is -1 if the signal killed it.
func signalWhen(t *testing.T, out, pattern string, signal syscall.Signal) (code int, stderr string) {
	self, err := os.Executable()
	check(t, err)
	cmd := exec.Command(self, strings.Fields(longJob+out)...)
	var messages bytes.Buffer
	cmd.Env, cmd.Stderr = append(os.Environ(), asProgram+"=1"), &messages
	check(t, cmd.Start())
	ended := make(chan struct{})
	go func() { _ = cmd.Wait(); close(ended) }()
	for {
		if found, _ := filepath.Glob(filepath.Join(out, pattern)); len(found) > 0 {
			_ = cmd.Process.Signal(signal) // the exit code shows if it came too late
			<-ended
			return cmd.ProcessState.ExitCode(), messages.String()
		}
		select {
		case <-ended:
			t.Fatalf("the job ended before it wrote %s:\n%s", pattern, &messages)
		case <-time.After(time.Millisecond):
		}
	}
}

func contents(t *testing.T, dir string) map[string]string {
	all := map[string]string{}
	check(t, filepath.WalkDir(dir, func(path string, entry os.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			var data []byte
			data, err = os.ReadFile(path)
			all[strings.TrimPrefix(path, dir)] = string(data)
		}
		return err
	}))
	return all
}

func TestAKilledJobResumesToTheSameBytes(t *testing.T) {
	if testing.Short() {
		t.Skip("starts and kills several processes")
	}
	inFixtures(t)
	text, err := os.ReadFile("chinese/tagged.txt")
	check(t, err)
	write(t, "large.txt", strings.Repeat(string(text), 1500))
	chunkbeam(t, exitDone, longJob+"undisturbed")
	want := contents(t, "undisturbed")
	for out, when := range map[string]struct {
		pattern string
		signal  syscall.Signal
	}{
		"at-the-start":  {"_work/job.json", syscall.SIGKILL},
		"in-training":   {"_work/stages/2-*/done/0*", syscall.SIGKILL},
		"in-a-part":     {"sentences/.chunkbeam-tmp-*", syscall.SIGKILL},
		"between-parts": {"sentences/part-00030.parquet", syscall.SIGKILL},
		"in-the-merge":  {"pos_ngrams/part-*", syscall.SIGKILL},
		"by-ctrl-c":     {"sentences/part-00003.parquet", syscall.SIGINT},
	} {
		code, stderr := signalWhen(t, out, when.pattern, when.signal)
		if _, err := os.Stat(filepath.Join(out, "manifest.json")); err == nil || code == exitDone {
			t.Fatalf("%s: exit %d, or a manifest", out, code)
		}
		if when.signal == syscall.SIGINT {
			wantText(t, stderr, "interrupted")
		}
		_, stderr = chunkbeam(t, exitDone, longJob+out)
		wantText(t, stderr, "resumed")
		got := contents(t, out)
		for name := range got {
			if got[name] != want[name] || len(got) != len(want) {
				t.Fatalf("%s: %s differs, among %d files of %d", out, name, len(got), len(want))
			}
		}
	}
}
