package main

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
)

// brownTimes makes about a million sentences of Brown.
const brownTimes = 18

// speed counts and brackets a million sentences beside wc, DuckDB and NLTK.
func speed(b *bench) {
	brown := b.repeatTagged(b.corpus("brown.zip"), brownTimes)
	wc := median(func() measured { return measure("env", "LC_ALL=C", "wc", "-w", brown) })
	count := median(func() measured { return b.job("counts", "count", brown) })
	size := count.summary()

	treebank := b.corpus("sinica/train.txt")
	tagged := append(b.export(treebank, "tagged"), b.export(b.corpus("sinica/test.txt"), "tagged")...)
	sinica := b.write("sinica-large.txt", bytes.Repeat(tagged, int(size.Tokens)/len(bytes.Fields(tagged))+1))
	b.job("phi2", "train", brown, "--method", "phi2")
	b.job("profile", "train", b.corpus("brown.zip"), "--method", "profile")
	b.job("btm", "train", treebank, "--method", "btm,ngram")
	bracket := func(input, model string) measured {
		return median(func() measured { return b.bracket("bracketed", input, model) })
	}

	t := texttable.Table{
		Title: fmt.Sprintf("Brown × %d in one file: %s sentences, %s tokens",
			brownTimes, texttable.Count(size.Read), texttable.Count(size.Tokens)),
		Columns: []string{"job", "seconds", "CPU seconds", "peak MB", "times wc"},
	}
	t.Add("LC_ALL=C wc -w", wc.seconds, wc.cpuSeconds, wc.megabytes, 1.0)
	ours := func(name string, m measured, target float64) {
		t.Add(name, m.seconds, m.cpuSeconds, b.memory(m), b.atMost(m.seconds/wc.seconds, target))
	}
	ours("count", count, 1.5)
	for _, name := range []string{"duckdb", "nltk"} {
		m := peer(name, brown)
		if n := decode[struct{ Distinct [3]int64 }](m).Distinct; !strings.Contains(strings.Join(size.Notes, " "),
			fmt.Sprintf("%s different unigrams, %s bigrams and %s trigrams", texttable.Count(n[0]), texttable.Count(n[1]), texttable.Count(n[2]))) {
			check(fmt.Errorf("%s found %v different n-grams, unlike chunkbeam: %q", name, n, size.Notes))
		}
		t.Add("the same counts in "+name, m.seconds, m.cpuSeconds, m.megabytes, m.seconds/wc.seconds)
	}
	ours("bracket to Parquet, phi2", bracket(brown, "phi2"), 8)
	profile := bracket(brown, "profile")
	t.Add("bracket to Parquet, profile", profile.seconds, profile.cpuSeconds, b.memory(profile), profile.seconds/wc.seconds)
	ours("bracket to Parquet, btm,ngram, as many tokens of Sinica", bracket(sinica, "btm"), 15)
	show(t)
}
