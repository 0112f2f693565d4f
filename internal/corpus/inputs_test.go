package corpus

import (
	"bytes"
	"encoding/base64"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/schemas"
)

func TestAnInputThatChangesIsNotRead(t *testing.T) {
	text := []byte(strings.Repeat(animals+"\n", 20_000))
	changes := map[string]func(path string, data []byte) error{
		"replaced": func(path string, data []byte) error { return store.WriteFile(t.Context(), path, data[7:]) },
		"removed":  func(path string, _ []byte) error { return os.Remove(path) },
		"rewritten with its size and time": func(path string, data []byte) error {
			before := must(os.Stat(path))
			time.Sleep(20 * time.Millisecond) // A disk's clock is coarse.
			return errors.Join(os.WriteFile(path, bytes.ToLower(data), 0o600), os.Chtimes(path, time.Time{}, before.ModTime()))
		},
	}
	files := containers(t)
	files["txt"] = text
	for how, change := range changes {
		for kind, data := range files {
			path := writeFile(t, t.TempDir(), "corpus."+kind, data)
			shards := must(Plan(t.Context(), []string{path}, Options{}, int64(len(data)/3))).Shards
			must(0, change(path, data))
			_, err := Read(t.Context(), shards[len(shards)-1], Options{}, Visitor{})
			if !errors.Is(err, store.ErrChanged) || !strings.HasPrefix(err.Error(), path) {
				t.Errorf("%s %s: got %v", kind, how, err)
			}
		}
		path, changed := writeFile(t, t.TempDir(), "corpus", text), false
		shard := must(Plan(t.Context(), []string{path}, Options{}, 0)).Shards[0]
		_, err := Read(t.Context(), shard, Options{}, Visitor{Sentence: func(*schemas.Sentence, int64) (err error) {
			if !changed {
				changed, err = true, change(path, text)
			}
			return err
		}})
		if !errors.Is(err, store.ErrChanged) {
			t.Errorf("%s while it is read: got %v", how, err)
		}
	}
}

func TestAGlobPassesOverOutputs(t *testing.T) {
	t.Chdir(t.TempDir())
	const birds = "Hens/NNS lay/VBP"
	writeFile(t, ".", "c/a/b/x.txt", animals)
	writeFile(t, ".", "c/out/sentences/part-0.txt", birds)
	writeFile(t, ".", "c/out/manifest.json", `{"format_version": 1, "command": "convert", "parts": ["sentences/part-0.txt"]}`)
	writeFile(t, ".", "c/unfinished/sentences/part-9.txt", birds)
	writeFile(t, ".", "c/unfinished/_work/job.json", "{}")
	for _, pattern := range []string{"c/**/*.txt", "**/*.txt", "c/*/*/*.txt", "c/*", "c/**", "*"} {
		r := read(t, Options{}, pattern)
		if r.want(t, animals, 0); len(r.reports) != 3 || r.reports[1].Source != filepath.Join("c", "out") {
			t.Errorf("%s: the reports are %+v", pattern, r.reports)
		}
	}
	for _, pattern := range []string{"c/out/**/*.txt", "c/o*", "c/*/sentences/*-0.txt", "**/out/*/*.txt"} {
		read(t, Options{}, pattern).want(t, birds, 0)
	}
}

func TestDanglingLinksArePassedOverAndListed(t *testing.T) {
	dir := t.TempDir()
	text := writeFile(t, dir, "a.txt", animals)
	for link, target := range map[string]string{".#a.txt": "user@host.1234", "b.txt": "gone", "c.txt": "c.txt"} {
		if err := os.Symlink(target, filepath.Join(dir, link)); err != nil {
			t.Skip("needs symbolic links")
		}
	}
	for _, input := range []string{dir, dir + "/*.txt", dir + "/**/*.txt"} {
		r := read(t, Options{}, input)
		if r.want(t, animals, 0); len(r.reports) != 4 || !strings.Contains(r.reports[2].Skipped, "link") {
			t.Errorf("%s: the reports are %+v", input, r.reports)
		}
	}
	read(t, Options{}, text, filepath.Join(dir, ".#a.txt")).want(t, animals, 0)
	wantError(t, Options{}, filepath.Join(dir, "b.txt"), "b.txt is a link to no such file")
}

func TestRarerSettingsOfCompressors(t *testing.T) {
	decoded := func(text ...string) []byte { return must(base64.StdEncoding.DecodeString(strings.Join(text, ""))) }
	const xzBody = "4AAkACNdACIbyOdknDydT0G3q0K+VTIISiIXIYQ1DAgB5xoE4WMKizyAAACdsSa9QSePogABPyVQS1wzH7bzfQEAAAAABFla"
	files := map[string][]byte{
		"zstd --long=31": decoded("KLUv/QSoKQEARG9ncy9OTlMgYmFyay9WQlAKQ2F0cy9OTlMgc2xlZXAvVkJQCn5XTPs="),
		"xz --x86":       decoded("/Td6WFoAAATm1rRGAgEEACEBDADWfBiv", xzBody),
	}
	for _, kind := range []string{"gz", "tgz", "zst", "bz2", "xz"} {
		files["padded "+kind] = append(containers(t)[kind], make([]byte, 100_000)...)
		wantError(t, Options{}, writeFile(t, t.TempDir(), "f", slices.Concat(files["padded "+kind], []byte("more text"))), "damaged")
	}
	for name, data := range files {
		t.Run(name, func(t *testing.T) { readText(t, Options{}, data).want(t, animals, 0) })
	}
	arm64 := decoded("/Td6WFoAAATm1rRGAgEKACEBDACmHRKV", xzBody)
	wantError(t, Options{}, writeFile(t, t.TempDir(), "f", arm64), "--arm64", "xz -dc FILE | xz")
}
