package main

import (
	"os"
	"path/filepath"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
)

// lastRelease is the commit that results and speeds are compared with.
const lastRelease = "3e713e8"

// released returns a bench that measures the last release, which it builds from the repository's history.
func (b *bench) released() *bench {
	old := &bench{corpora: b.corpora, work: b.path("release"), binary: b.releaseBinary, sentences: b.sentences}
	check(os.MkdirAll(old.work, 0o777))
	if old.binary == "" {
		source := old.path("source")
		check(os.MkdirAll(source, 0o777))
		measure("git", "archive", "--output", old.path("source.tar"), lastRelease)
		measure("tar", "-xf", old.path("source.tar"), "-C", source)
		old.binary = must(filepath.Abs(old.path("chunkbeam")))
		measure("go", "build", "-C", source, "-o", old.binary, "./cmd/chunkbeam")
		b.releaseBinary = old.binary
	}
	return old
}

// A comparison is a table of jobs that may be no slower than in the last release, and take a quarter more memory at most.
type comparison struct {
	texttable.Table
	old, now *bench
}

func (b *bench) newComparison(title string) *comparison {
	columns := []string{"job", "its seconds", "seconds", "times as fast", "its peak MB", "peak MB", "times as much"}
	return &comparison{texttable.Table{Title: title + ", against release " + lastRelease, Columns: columns}, b.released(), b}
}

func (c *comparison) compare(name string, job func(*bench) measured) (before, after measured) {
	m := inTurn(func() measured { return job(c.old) }, func() measured { return job(c.now) })
	before, after = m[0], m[1]
	c.Add(name, before.seconds, after.seconds, c.now.atLeast(before.seconds/after.seconds, 1),
		before.megabytes, after.megabytes, c.now.atMost(float64(after.megabytes)/float64(before.megabytes), 1.25))
	return before, after
}

// againstRelease times whole commands beside the last release, on sentences that hardly repeat.
func againstRelease(b *bench) {
	conll, sinica := b.corpus("conll2000/train.txt"), b.corpus("sinica/train.txt")
	brown := b.generate("generated.txt", b.sentences, taggedSampler(readAll(b.corpus("brown.zip"))))
	english := b.generate("english.txt", b.sentences, taggedSampler(readAll(conll)))
	chinese := b.generate("chinese.txt", b.sentences, taggedSampler(readAll(sinica)))
	measure("zstd", "-qf", english)
	measure("gzip", "-kf", english)

	bracket := func(input, model string) func(*bench) measured {
		return func(b *bench) measured { return b.bracket("bracketed", input, model) }
	}
	c := b.newComparison("Whole commands")
	c.compare("count", func(b *bench) measured { return b.job("counts", "count", brown) })
	c.compare("train crf", func(b *bench) measured { return b.job("crf", "train", conll) })
	c.compare("bracket, crf", bracket(english, "crf"))
	c.compare("the same from zstd", bracket(english+".zst", "crf"))
	c.compare("run --method profile", func(b *bench) measured { return b.job("run", "run", brown, "--method", "profile") })
	c.compare("train span", func(b *bench) measured { return b.trainPlain("span", "span", sinica) })
	c.compare("bracket, span", bracket(chinese, "span"))
	show(c.Table)

	crf := func(input string) func() measured {
		return func() measured { return b.bracket("bracketed", input, "crf") }
	}
	m := inTurn(crf(english), crf(english+".zst"), crf(english+".gz"), func() measured { return b.job("bracketed", "bracket", english) })
	plain, zstd, gzip, builtin := m[0], m[1], m[2], m[3]
	t := texttable.Table{Title: "Beside crf on the plain file", Columns: []string{"job", "seconds", "times as long", "tokens/s a core"}}
	rate := func(m measured) int { return int(float64(m.summary().Tokens) / m.cpuSeconds) }
	t.Add("plain", plain.seconds, 1.0, rate(plain))
	t.Add("zstd", zstd.seconds, b.atMost(zstd.seconds/plain.seconds, 1.2), rate(zstd))
	t.Add("gzip", gzip.seconds, b.atMost(gzip.seconds/plain.seconds, 1.2), rate(gzip))
	t.Add("the built-in model", builtin.seconds, builtin.seconds/plain.seconds, rate(builtin))
	show(t)
}

// reviewMemory checks that the memory of a review queue does not follow the number of shards.
func reviewMemory(b *bench) {
	conll := b.corpus("conll2000/train.txt")
	english := b.generate("english.txt", b.sentences, taggedSampler(readAll(conll)))
	b.job("crf", "train", conll)
	peak := func(shard string) int {
		return b.bracket("bracketed", english, "crf", "--review", "100", "--shard-size", shard).megabytes
	}
	small, large := peak("1MB"), peak("16MB")
	t := texttable.Table{Title: "Peak MB under --review", Columns: []string{"1 MB shards", "16 MB shards", "ratio"}}
	t.Add(small, large, b.atMost(float64(small)/float64(large), 1.5))
	show(t)
}
