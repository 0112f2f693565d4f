package corpus_test

import (
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/htmlindex"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/testutil/corpustest"
	"github.com/chunkbeam/chunkbeam/schemas"
)

func corporaDir(t *testing.T) string {
	if testing.Short() {
		t.Skip("reads whole corpora")
	}
	return corpustest.Dir(t)
}

func TestCorporaAreReadAsTheyLie(t *testing.T) {
	dir := corporaDir(t)
	for _, want := range []corpus.Report{
		{Source: "brown.zip", Format: "tagged", Sentences: 57340, Tokens: 1161192},
		{Source: "conll2000/train.txt", Format: "conll", Sentences: 8936, Tokens: 211727},
		{Source: "conll2000/test.txt", Format: "conll", Sentences: 2012, Tokens: 47377},
		// Line 7 of 114446.txt is the first half of a URL, broken off from its tag.
		{Source: "masc", Format: "tagged", Sentences: 1397, Tokens: 25369, Rejected: 1},
		// The trees of the same articles have 212 sentences.
		{Source: "ptb/tagged", Format: "penn-pos", Sentences: 212, Tokens: 4997},
		{Source: "ptb/train", Format: "penn", Sentences: 2662, Tokens: 64791},
		{Source: "ptb/test", Format: "penn", Sentences: 591, Tokens: 13584},
		{Source: "scorers/conlleval-input.txt", Format: "conll", Sentences: 40, Tokens: 961},
		{Source: "scorers/evalb-sample.gld", Format: "penn", Sentences: 24, Tokens: 137},
		{Source: "sinica/train.txt", Format: "sinica", Sentences: 8000, Tokens: 81235},
		{Source: "sinica/test.txt", Format: "sinica", Sentences: 1000, Tokens: 10242},
		{Source: "sinica/*.conll", Format: "conll", Sentences: 2000, Tokens: 20484},
		{Source: "ud-chinese", Format: "conllu", Sentences: 1000, Tokens: 24675},
	} {
		layout, err := corpus.Plan(t.Context(), []string{filepath.Join(dir, want.Source)}, corpus.Options{}, 200_000)
		if err != nil {
			t.Fatal(err)
		}
		var got corpus.Report
		for _, shard := range layout.Shards {
			reports, err := corpus.Read(t.Context(), shard, corpus.Options{}, corpus.Visitor{})
			if err != nil {
				t.Fatal(err)
			}
			for _, r := range reports {
				got.Sentences, got.Tokens, got.Rejected = got.Sentences+r.Sentences, got.Tokens+r.Tokens, got.Rejected+r.Rejected
				if r.Format != want.Format && r.Skipped == "" {
					t.Errorf("%s is read as %s", r.Source, r.Format)
				}
			}
		}
		same := got.Sentences == want.Sentences && got.Tokens == want.Tokens && got.Rejected == want.Rejected
		if !same || int64(len(layout.Shards)) < layout.Bytes/300_000 {
			t.Errorf("got %+v in %d shards, want %+v", got, len(layout.Shards), want)
		}
	}
}

func TestSinicaChunksAreTheReferenceOnes(t *testing.T) {
	corporaDir(t)
	for _, kind := range []string{"top", "base"} {
		got, want := corpustest.Load(t, "sinica/test.txt", kind), corpustest.Load(t, "sinica/test."+kind+".conll", "")
		for i := range want {
			for k := 0; kind == "top" && k < len(got[i].Chunks); k++ {
				got[i].Chunks[k].Label = schemas.NoLabel
			}
			if g, w := corpus.Brackets(&got[i]), corpus.Brackets(&want[i]); g != w {
				t.Fatalf("%s: got %s, want %s", kind, g, w)
			}
		}
	}
}

// Each short stretch of real Chinese must be decoded rightly or refused, and
// nearly all must be decoded.
func TestChineseEncodingsOnRealText(t *testing.T) {
	dir := corporaDir(t)
	for name, perStretch := range map[string]int{"sinica/test.txt": 2, "sinica/test.top.conll": 20, "places/THUOCL_diming.txt": 200} {
		data, err := os.ReadFile(filepath.Join(dir, name))
		if err != nil {
			t.Fatal(err)
		}
		text, err := corpus.DecodeText(data, "")
		if err != nil {
			t.Fatal(err)
		}
		var stretches, refused int
		for lines := range slices.Chunk(slices.Collect(strings.Lines(text)), perStretch) {
			want := strings.Join(lines, "")
			for _, encoding := range []string{"big5", "gbk"} {
				enc, _ := htmlindex.Get(encoding)
				if raw, err := enc.NewEncoder().String(want); err == nil {
					stretches++
					if got, err := corpus.DecodeText([]byte(raw), ""); err != nil {
						refused++
					} else if got != want {
						t.Errorf("%s: %.60q is read as %.60q", encoding, want, got)
					}
				}
			}
		}
		if t.Logf("%s: %d of %d refused", name, refused, stretches); 20*refused > stretches {
			t.Errorf("%s: too many are refused", name)
		}
	}
}

// benchmark reports the time to read a corpus, saved as one plain file, and
// to write it if to is set.
func benchmark(b *testing.B, name, from, to string) {
	file, err := os.Create(filepath.Join(b.TempDir(), "corpus"))
	if err != nil {
		b.Fatal(err)
	}
	must := func(err error) {
		if err != nil {
			b.Fatal(err)
		}
	}
	w, err := corpus.NewWriter(file, from, "")
	must(err)
	tokens := 0
	for _, s := range corpustest.Load(b, name, "") {
		must(w.Write(&s))
		tokens += len(s.Words)
	}
	must(w.Close())
	must(file.Close())
	layout, err := corpus.Plan(b.Context(), []string{file.Name()}, corpus.Options{}, 1<<40)
	must(err)
	for b.Loop() {
		out, err := corpus.NewWriter(io.Discard, to, "")
		must(err)
		var v corpus.Visitor
		if to != "" {
			v.Sentence = func(s *schemas.Sentence, _ int64) error { return out.Write(s) }
		}
		_, err = corpus.Read(b.Context(), layout.Shards[0], corpus.Options{}, v)
		must(err)
		must(out.Close())
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*tokens), "ns/token")
}

func BenchmarkReadTagged(b *testing.B)   { benchmark(b, "brown.zip", "tagged", "") }
func BenchmarkReadCoNLL(b *testing.B)    { benchmark(b, "conll2000/train.txt", "conll", "") }
func BenchmarkReadPenn(b *testing.B)     { benchmark(b, "ptb/train", "penn", "") }
func BenchmarkReadParquet(b *testing.B)  { benchmark(b, "conll2000/train.txt", "parquet", "") }
func BenchmarkWriteParquet(b *testing.B) { benchmark(b, "brown.zip", "tagged", "parquet") }

func TestDependenciesGiveTheReferenceChunks(t *testing.T) {
	references, _ := filepath.Glob(filepath.Join(corporaDir(t), "open/ud-chunks/*"))
	if len(references) < 3 {
		t.Fatalf("only %d references", len(references))
	}
	for _, reference := range references {
		name, _, _ := strings.Cut(filepath.Base(reference), ".")
		got := corpustest.Load(t, "open/ud/"+name+"/test.conllu.gz", "flat")
		folder := "open/ud-chunks/"
		if name == "Chinese-GSD" {
			folder = "open/ud-chunks-han/" // with the clause on compounds
		}
		want := corpustest.Load(t, folder+filepath.Base(reference), "")
		if !slices.EqualFunc(got, want, func(a, b schemas.Sentence) bool { return slices.Equal(a.Chunks, b.Chunks) }) {
			t.Errorf("%s gives other chunks", name)
		}
	}
}
