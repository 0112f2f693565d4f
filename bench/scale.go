package main

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/view"
)

// scale runs generated sentences that do not repeat, at one size and at ten times that.
func scale(b *bench) {
	const smallFiles = 100_000
	b.job("profile", "train", b.corpus("brown.zip"), "--method", "profile")
	sample := taggedSampler(readAll(b.corpus("brown.zip")))
	jobs := []struct {
		name, out string
		args      []string
	}{
		{"count", "counts", []string{"count", b.path("generated.txt")}},
		{"bracket to Parquet, profile", "bracketed", []string{"bracket", b.path("generated.txt"), "--model", b.path("profile")}},
		{"count tags and chunks", "chunk-counts", []string{"count", b.path("bracketed"), "--min-count", "2"}},
	}
	t := view.Table{
		Title:   "Generated sentences that do not repeat",
		Columns: []string{"job", "sentences", "seconds", "CPU seconds", "peak MB", "output MB", "the larger took this many times as long"},
	}
	seconds := map[string]float64{}
	for _, n := range []int{10 * b.sentences, b.sentences} {
		generate(b.path("generated.txt"), "tagged", n, sample)
		for _, job := range jobs {
			m := b.job(job.out, job.args...)
			ratio := ""
			if larger, ok := seconds[job.name]; ok {
				ratio = b.atMost(larger/m.seconds, 12)
			}
			seconds[job.name] = m.seconds
			t.Add(job.name, n, m.seconds, m.cpuSeconds, b.memory(m), megabytesIn(b.path(job.out)), ratio)
		}
	}

	lines := strings.SplitAfter(string(must(os.ReadFile(b.path("generated.txt")))), "\n")
	for i := range smallFiles {
		path := b.path(fmt.Sprintf("small/%02d/%05d.txt", i/1000, i))
		check(os.MkdirAll(filepath.Dir(path), 0o777))
		check(os.WriteFile(path, []byte(strings.Join(lines[i*len(lines)/smallFiles:(i+1)*len(lines)/smallFiles], "")), 0o666))
	}
	m := b.job("counts", "count", b.path("small"))
	t.Add("count, in 100,000 files", m.summary().Read, m.seconds, m.cpuSeconds, b.memory(m), megabytesIn(b.path("counts")), "")

	generate(b.path("trees.txt"), "penn", b.sentences, treeSampler(readAll(b.corpus("sinica/train.txt"))))
	m = b.job("btm", "train", b.path("trees.txt"), "--method", "btm", "--chunks", "top")
	t.Add("train btm on generated trees", b.sentences, m.seconds, m.cpuSeconds, m.megabytes, megabytesIn(b.path("btm")), "")
	show(t)
}

func megabytesIn(dir string) (total float64) {
	check(filepath.WalkDir(dir, func(_ string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			total += float64(must(entry.Info()).Size()) / (1 << 20)
		}
		return err
	}))
	return total
}
