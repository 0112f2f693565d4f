package main

import (
	"context"
	"fmt"
	"maps"
	"os"
	"path/filepath"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/store/parquetfile"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// queries times search beside count, phrases beside DuckDB, and grammar beside NLTK.
func queries(b *bench) {
	sample := taggedSampler(readAll(b.corpus("conll2000/train.txt")))
	text := b.generate("generated.txt", b.sentences, sample)
	timeSearch(b, text)
	timeGrammar(b, b.generate("tenth.txt", b.sentences/10, sample)) // NLTK would take a quarter of an hour for all
	b.job("profile", "train", b.corpus("conll2000/train.txt"), "--method", "profile", "--folds", "0")
	timePhrases(b, text, sample)
}

func timeSearch(b *bench, text string) {
	count := median(func() measured { return b.job("counts", "count", text) })
	t := texttable.Table{
		Title:   "Search in " + texttable.Count(count.summary().Read) + " generated sentences",
		Columns: []string{"pattern", "hits", "seconds with --count", "times count", "seconds with every line", "times count"},
		Note:    fmt.Sprintf("count takes %.2f s. The last pattern makes a backtracking matcher take exponential time.", count.seconds),
	}
	for _, pattern := range []string{`market`, `"market.*"%c`, `[tag="JJ"]{2,} [tag="NN.*"]+`, `[word="the" & tag="DT"] []{0,3} "of"`} {
		counted := median(func() measured { return measure(b.binary, "search", pattern, text, "--count", "--json", "--quiet") })
		printed := median(func() measured {
			return measure("sh", "-c", `"$@" >/dev/null`, "sh", b.binary, "search", pattern, text, "--quiet")
		})
		t.Add(pattern, *counted.summary().Hits, counted.seconds, b.atMost(counted.seconds/count.seconds, 1.5),
			printed.seconds, b.atMost(printed.seconds/count.seconds, 1.5))
	}
	const hard = `([]* []*)* "nowhere"`
	m := median(func() measured { return measure(b.binary, "search", hard, text, "--count", "--json", "--quiet") })
	t.Add(hard, *m.summary().Hits, m.seconds, b.atMost(m.seconds/count.seconds, 1.5), "", "")
	show(t)
}

const cascade = `NP: {<DT|PRP\$>?<JJ.*|CD>*<NN.*>+}
    {<PRP>}
PP: {<IN|TO><NP>}
VP: {<MD>?<VB.*>+<NP|PP>*}
S:  {<NP><VP>}
`

func timeGrammar(b *bench, text string) {
	t := texttable.Table{
		Title:   "A grammar on a tenth as many sentences, from word/TAG text to CoNLL, on one core",
		Columns: []string{"grammar", "chunks", "seconds", "NLTK's seconds", "times as fast"},
	}
	for _, g := range [][2]string{{"one rule", "NP: {<DT>?<JJ>*<NN.*>+}"}, {"four stages", cascade}} {
		path := b.write("grammar.txt", []byte(g[1]))
		b.job("grammar", "train", b.corpus("conll2000/test.txt"), "--method", "grammar", "--grammar", path, "--folds", "0")
		ours := median(func() measured {
			return b.jobOnOneCore("chunked", "bracket", text, "--model", b.path("grammar"), "--as", "conll")
		})
		nltk := peer("nltk_grammar", path, text, b.path("nltk.conll"))
		if got, want := ours.summary().Chunks, decode[struct{ Chunks int64 }](nltk).Chunks; got != want {
			check(fmt.Errorf("%s: chunkbeam found %d chunks and NLTK %d", g[0], got, want))
		}
		t.Add(g[0], ours.summary().Chunks, ours.seconds, nltk.seconds, b.atLeast(nltk.seconds/ours.seconds, 40))
	}
	show(t)
}

func timePhrases(b *bench, text string, sample func(*schemas.Sentence)) {
	t := texttable.Table{
		Title:   "Every phrase of our Parquet, to Parquet",
		Columns: []string{"job", "sentences", "seconds", "CPU seconds", "peak MB", "ratio"},
		Note:    "DuckDB's ratio is our time ÷ its time, and it leaves out φ². The last is the larger corpus's time ÷ the smaller's.",
	}
	list := func() measured { return b.job("phrases", "phrases", b.path("bracketed")) }
	b.bracket("bracketed", text, "profile")
	ours := median(list)
	duckdb := median(func() measured { return peer("duckdb_phrases", b.path("bracketed"), b.path("duckdb.parquet")) })
	if got, want := phraseTotals(b.path("phrases/phrases/*")), phraseTotals(b.path("duckdb.parquet")); !maps.Equal(got, want) {
		check(fmt.Errorf("the rows, counts and documents by label are %v, and in DuckDB %v", got, want))
	}
	t.Add("phrases", b.sentences, ours.seconds, ours.cpuSeconds, b.memory(ours), "")
	t.Add("DuckDB", b.sentences, duckdb.seconds, duckdb.cpuSeconds, duckdb.megabytes, b.atMost(ours.seconds/duckdb.seconds, 1))

	b.bracket("bracketed", b.generate(filepath.Base(text), 10*b.sentences, sample), "profile")
	check(os.Remove(text))
	large := list()
	t.Add("phrases", 10*b.sentences, large.seconds, large.cpuSeconds, b.memory(large), b.atMost(large.seconds/ours.seconds, 12))
	show(t)
}

// phraseTotals sums the rows, counts and documents of each label.
func phraseTotals(glob string) map[string][3]int64 {
	type row struct {
		Label     string `parquet:"label,optional"`
		Count     int64  `parquet:"count,optional"`
		Documents int64  `parquet:"documents,optional"`
	}
	totals := map[string][3]int64{}
	for _, part := range must(filepath.Glob(glob)) {
		for _, r := range must(parquetfile.ReadRows[row](context.Background(), part)) {
			sum := totals[r.Label]
			totals[r.Label] = [3]int64{sum[0] + 1, sum[1] + r.Count, sum[2] + r.Documents}
		}
	}
	return totals
}
