package main

import (
	"os"
	"path/filepath"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
)

// lastRelease is the commit that the speed targets are set against.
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

// inTurn runs some jobs three times, in turn, and returns their medians.
func inTurn(jobs ...func() measured) (medians []measured) {
	runs := make([][]measured, len(jobs))
	for range 3 {
		for i, job := range jobs {
			runs[i] = append(runs[i], job())
		}
	}
	for _, r := range runs {
		medians = append(medians, middle(r))
	}
	return medians
}

// againstRelease times whole commands beside the last release, on sentences that hardly repeat.
func againstRelease(b *bench) {
	old := b.released()
	brown, english, chinese := b.path("generated.txt"), b.path("english.txt"), b.path("chinese.txt")
	conll, sinica := b.corpus("conll2000/train.txt"), b.corpus("sinica/train.txt")
	generate(brown, "tagged", b.sentences, taggedSampler(readAll(b.corpus("brown.zip"))))
	generate(english, "tagged", b.sentences, taggedSampler(readAll(conll)))
	generate(chinese, "tagged", b.sentences, taggedSampler(readAll(sinica)))
	measure("zstd", "-qf", english)
	measure("gzip", "-kf", english)

	t := texttable.Table{
		Title:   "Against release " + lastRelease,
		Columns: []string{"job", "its seconds", "seconds", "times as fast", "its peak MB", "peak MB", "times as much"},
	}
	compare := func(name string, target float64, job func(*bench) measured) {
		m := inTurn(func() measured { return job(old) }, func() measured { return job(b) })
		before, after := m[0], m[1]
		t.Add(name, before.seconds, after.seconds, b.atLeast(before.seconds/after.seconds, target),
			before.megabytes, after.megabytes, b.atMost(float64(after.megabytes)/float64(before.megabytes), 1.25))
	}
	bracket := func(input, model string) func(*bench) measured {
		return func(b *bench) measured { return b.job("bracketed", "bracket", input, "--model", b.path(model)) }
	}
	old.job("crf", "train", conll)
	b.job("crf", "train", conll)
	compare("count", 1.7, func(b *bench) measured { return b.job("counts", "count", brown) })
	compare("bracket, crf", 1.7, bracket(english, "crf"))
	compare("the same from zstd", 2.8, bracket(english+".zst", "crf"))
	compare("run --method profile", 2, func(b *bench) measured { return b.job("run", "run", brown, "--method", "profile") })
	compare("train span", 1.5, func(b *bench) measured { return b.trainPlain("span", "span --network small", sinica) })
	compare("bracket, span", 2, bracket(chinese, "span"))
	show(t)

	crf := func(input string) func() measured { return func() measured { return bracket(input, "crf")(b) } }
	m := inTurn(crf(english), crf(english+".zst"), crf(english+".gz"), func() measured { return b.job("bracketed", "bracket", english) })
	plain, zstd, gzip, builtin := m[0], m[1], m[2], m[3]
	t = texttable.Table{Title: "Beside crf on the plain file", Columns: []string{"job", "seconds", "times as long", "tokens/s a core"}}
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
	generate(b.path("english.txt"), "tagged", b.sentences, taggedSampler(readAll(conll)))
	b.job("crf", "train", conll)
	peak := func(shard string) int {
		return b.job("bracketed", "bracket", b.path("english.txt"), "--model", b.path("crf"), "--review", "100", "--shard-size", shard).megabytes
	}
	small, large := peak("1MB"), peak("16MB")
	t := texttable.Table{Title: "Peak MB under --review", Columns: []string{"1 MB shards", "16 MB shards", "ratio"}}
	t.Add(small, large, b.atMost(float64(small)/float64(large), 1.5))
	show(t)
}
