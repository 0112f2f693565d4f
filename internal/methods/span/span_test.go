package span

import (
	"bytes"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tagset"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/score"
	"github.com/chunkbeam/chunkbeam/schemas"
)

func fixture(tb testing.TB, name, chunks string) []schemas.Sentence {
	tb.Helper()
	data, _, err := corpus.ReadAll(tb.Context(), []string{filepath.Join("..", "..", "..", "fixtures", name)}, corpus.Options{Chunks: chunks})
	if err != nil {
		tb.Fatal(err)
	}
	return data
}

func train(tb testing.TB, data []schemas.Sentence, o method.Options) method.Model {
	tb.Helper()
	m, err := Method.Train(tb.Context(), data, o)
	if err != nil {
		tb.Fatal(err)
	}
	return m
}

func epochs(chunks, n string) method.Options {
	return method.Options{Chunks: chunks, Params: map[string]string{"epochs": n}}
}

func saved(t *testing.T, m method.Model) []byte {
	t.Helper()
	files, err := m.Save()
	if err != nil {
		t.Fatal(err)
	}
	return files[fileName]
}

// bracket chunks a sentence and checks the contract of a Chunker.
func bracket(tb testing.TB, c method.Chunker, s *schemas.Sentence) []schemas.Chunk {
	tb.Helper()
	chunks, ok := c.Chunk(nil, method.NewClause(s.Words, s.Tags))
	end := 0
	for _, chunk := range chunks {
		ok = ok && chunk.Start >= end && chunk.End > chunk.Start && chunk.Label != "" && chunk.Confidence >= 0 && chunk.Confidence <= 1
		end = chunk.End
	}
	if !ok || end > tagset.ClauseLen(s.Tags) {
		tb.Fatalf("%v gives %v", s.Tags, chunks)
	}
	return chunks
}

func TestLearnsEachKindOfChunk(t *testing.T) {
	for _, c := range []struct {
		train, test, chunks string
		withoutTrees        bool
		want                grammar
	}{
		{"chinese/treebank.txt", "chinese/gold.txt", "top", false, grammar{headed: true, nested: true}},
		{"chinese/treebank.txt", "chinese/gold.txt", "top", true, grammar{}},
		{"chinese/treebank.txt", "chinese/gold.txt", "base", false, grammar{gaps: true}},
		{"english/treebank.mrg", "english/gold.mrg", "top", false, grammar{nested: true}},
		{"english/treebank.mrg", "english/gold.mrg", "flat", false, grammar{gaps: true}},
	} {
		data := fixture(t, c.train, c.chunks)
		for i := range data {
			if c.withoutTrees {
				data[i].Tree = ""
			}
		}
		m := train(t, data, epochs(c.chunks, "4"))
		loaded, err := load(method.Files{fileName: saved(t, m)}, method.Options{})
		if err != nil {
			t.Fatal(err)
		}
		var counts score.Counts
		chunker, twin := m.NewChunker(true), loaded.NewChunker(false)
		for _, s := range fixture(t, c.test, c.chunks) {
			chunks := bracket(t, chunker, &s)
			counts = counts.Plus(score.Spans(s.Chunks, chunks, true))
			if !slices.Equal(chunks, bracket(t, twin, &s)) {
				t.Fatalf("%+v: the loaded model differs", c)
			}
		}
		got := m.(*model).grammar
		got.widest = 0
		if got != c.want || counts.F() < 80 {
			t.Errorf("%+v: grammar %+v, F %.1f", c, got, counts.F())
		}
	}
}

func TestOnlyTheSeedChangesTheModel(t *testing.T) {
	data := fixture(t, "chinese/treebank.txt", "top")
	model := func(workers int, seed int64) []byte {
		o := epochs("top", "1")
		o.Workers, o.Seed = workers, seed
		return saved(t, train(t, data, o))
	}
	if one := model(1, 0); !bytes.Equal(one, model(3, 0)) || bytes.Equal(one, model(1, 1)) {
		t.Error("the model depends on the workers, or not on the seed")
	}
}

func TestOddTrainingData(t *testing.T) {
	word := schemas.Sentence{Words: []string{"a"}, Tags: []string{"N"}, Method: schemas.MethodGold}
	word.Chunks = []schemas.Chunk{{End: 1, Label: "N"}}
	chunker := train(t, []schemas.Sentence{word}, method.Options{}).NewChunker(true)
	odd := schemas.Sentence{Words: []string{"", "\xff"}, Tags: []string{"P", "Q"}}
	if got := bracket(t, chunker, &odd); len(got) != 2 || got[1].Label != "Q" {
		t.Errorf("a treebank of one word gives %v", got)
	}
	tagged := schemas.Sentence{Words: word.Words, Tags: word.Tags}
	if _, err := learn(t.Context(), []schemas.Sentence{tagged}, method.Options{}); !errors.Is(err, method.ErrNoChunks) {
		t.Errorf("tagged text gives %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := learn(ctx, []schemas.Sentence{word}, method.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled training gives %v", err)
	}
}

func TestLongSentencesAreCut(t *testing.T) {
	long := schemas.Sentence{Words: slices.Repeat([]string{"a", "b", ","}, 200), Tags: slices.Repeat([]string{"D", "N", ","}, 200)}
	long.Method = schemas.MethodGold
	for at := 0; at < 600; at += 3 {
		long.Chunks = append(long.Chunks, schemas.Chunk{Start: at, End: at + 2, Label: "NP"})
	}
	chunker := train(t, []schemas.Sentence{long}, epochs("", "8")).NewChunker(true)
	if f := score.Spans(long.Chunks, bracket(t, chunker, &long), true).F(); f != 100 {
		t.Errorf("F is %.1f", f)
	}

	long.Chunks = []schemas.Chunk{
		{End: 100, Label: "A"}, {Start: 100, End: 400, Label: "too long"},
		{Start: 400, End: 500, Label: "B"}, {Start: 500, End: 600, Label: "C"},
	}
	var got [][]node
	for _, p := range appendPieces(nil, &long, nil) {
		got = append(got, p.nodes)
	}
	whole := func(label string) []node { return []node{{end: 100, part: afterHead, label: label}} }
	if want := [][]node{whole("A"), whole("B"), whole("C")}; !reflect.DeepEqual(got, want) {
		t.Errorf("pieces %v", got)
	}
}

func TestChunkDoesNotAllocate(t *testing.T) {
	data := fixture(t, "chinese/treebank.txt", "base")
	chunker := train(t, data, epochs("base", "1")).NewChunker(true)
	var chunks []schemas.Chunk
	if n := testing.AllocsPerRun(1, func() {
		for _, s := range data {
			chunks, _ = chunker.Chunk(chunks[:0], method.NewClause(s.Words, s.Tags))
		}
	}); n > 0 {
		t.Errorf("%v allocations", n)
	}
}

func TestDamagedFiles(t *testing.T) {
	data := fixture(t, "chinese/treebank.txt", "top")[:10]
	file := saved(t, train(t, data, epochs("top", "1")))
	r := rand.New(rand.NewPCG(1, 2))
	for i := range 50 {
		if _, err := load(method.Files{fileName: file[:i*i*len(file)/2500]}, method.Options{}); err == nil {
			t.Fatal("a file that was cut short loads")
		}
		damaged := slices.Clone(file)
		damaged[i*i/20] = byte(r.Uint32())
		if m, err := load(method.Files{fileName: damaged}, method.Options{}); err == nil {
			bracket(t, m.NewChunker(true), &data[2])
		}
	}
}

func TestTheFirstFormatStaysInFloatingPoint(t *testing.T) {
	data := fixture(t, "chinese/treebank.txt", "top")
	fixed := train(t, data, epochs("top", "2"))
	file := bytes.Replace(saved(t, fixed), []byte(fileFormat), []byte(floatFormat), 1)
	old, err := load(method.Files{fileName: file}, method.Options{})
	if err != nil || !bytes.Equal(saved(t, old), file) {
		t.Fatalf("it does not save as it was: %v", err)
	}
	got, near := bracket(t, old.NewChunker(true), &data[2]), bracket(t, fixed.NewChunker(true), &data[2])
	alike := func(a, b schemas.Chunk) bool { return a.End == b.End && math.Abs(a.Confidence-b.Confidence) < 0.005 }
	if slices.Equal(got, near) || !slices.EqualFunc(got, near, alike) {
		t.Errorf("floating point gives %v, and fixed point %v", got, near)
	}
}

func TestExplainAndDescribe(t *testing.T) {
	data := fixture(t, "chinese/treebank.txt", "top")
	m, s := train(t, data, epochs("top", "2")), &data[2]
	chosen := 0
	for _, row := range m.(method.Explainer).Explain(method.NewClause(s.Words, s.Tags))[0].Rows {
		if row[3] == "yes" {
			chosen++
		}
	}
	if want := len(bracket(t, m.NewChunker(true), s)); chosen != want {
		t.Errorf("%d spans are marked, want %d", chosen, want)
	}
	if text := texttable.Text(m.Describe(2)); !strings.Contains(text, "(tag) NP\n") {
		t.Error(text)
	}
}
