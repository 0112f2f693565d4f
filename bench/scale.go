package main

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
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
	t := texttable.Table{
		Title:   "Generated sentences that do not repeat",
		Columns: []string{"job", "sentences", "seconds", "CPU seconds", "peak MB", "shuffled MB", "output MB", "larger ÷ smaller"},
	}
	seconds := map[string]float64{}
	for _, n := range []int{10 * b.sentences, b.sentences} {
		b.generate("generated.txt", n, sample)
		for _, job := range jobs {
			m, shuffled := b.jobWithShuffle(job.out, job.args...)
			ratio := ""
			if larger, ok := seconds[job.name]; ok {
				ratio = b.atMost(larger/m.seconds, 12)
			}
			seconds[job.name] = m.seconds
			t.Add(job.name, n, m.seconds, m.cpuSeconds, b.memory(m), shuffled, megabytesIn(b.path(job.out), ""), ratio)
		}
	}

	lines := strings.SplitAfter(string(must(os.ReadFile(b.path("generated.txt")))), "\n")
	for i := range smallFiles {
		path := b.path(fmt.Sprintf("small/%02d/%05d.txt", i/1000, i))
		check(os.MkdirAll(filepath.Dir(path), 0o777))
		check(os.WriteFile(path, []byte(strings.Join(lines[i*len(lines)/smallFiles:(i+1)*len(lines)/smallFiles], "")), 0o666))
	}
	m, shuffled := b.jobWithShuffle("counts", "count", b.path("small"))
	t.Add("count, in 100,000 files", m.summary().Read, m.seconds, m.cpuSeconds, b.memory(m), shuffled, megabytesIn(b.path("counts"), ""), "")

	trees := b.generateAs("penn", "trees.txt", b.sentences, treeSampler(readAll(b.corpus("sinica/train.txt"))))
	m, shuffled = b.jobWithShuffle("btm", "train", trees, "--method", "btm", "--chunks", "top")
	t.Add("train btm on generated trees", b.sentences, m.seconds, m.cpuSeconds, m.megabytes, shuffled, megabytesIn(b.path("btm"), ""), "")
	show(t)
}

// jobWithShuffle is job, with the most megabytes that its sorted runs took up.
// They are what passes between workers.
func (b *bench) jobWithShuffle(out string, args ...string) (m measured, megabytes float64) {
	check(os.RemoveAll(b.path(out)))
	done, peak := make(chan struct{}), make(chan float64)
	go func() {
		for most := 0.0; ; {
			select {
			case <-done:
				peak <- most
				return
			case <-time.After(50 * time.Millisecond):
				most = max(most, megabytesIn(b.path(out), ".run"))
			}
		}
	}()
	m = b.job(out, args...)
	close(done)
	return m, <-peak
}

// megabytesIn sums the files with a suffix. It passes over those that a running job removes.
func megabytesIn(dir, suffix string) (total float64) {
	_ = filepath.Walk(dir, func(path string, info fs.FileInfo, err error) error {
		if err == nil && !info.IsDir() && strings.HasSuffix(path, suffix) {
			total += float64(info.Size()) / (1 << 20)
		}
		return nil
	})
	return total
}
