package nested

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tagset"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tree"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/score"
	"github.com/chunkbeam/chunkbeam/internal/testutil/methodtest"
	"github.com/chunkbeam/chunkbeam/schemas"
)

func fixture(tb testing.TB, name string) []schemas.Sentence {
	tb.Helper()
	data, _, err := corpus.ReadAll(tb.Context(), []string{filepath.Join("..", "..", "..", "fixtures", name)}, corpus.Options{Chunks: tree.All})
	if err != nil {
		tb.Fatal(err)
	}
	return data
}

func parsed(tb testing.TB, text string) schemas.Sentence {
	tb.Helper()
	root, err := tree.Parse(text)
	if err != nil {
		tb.Fatal(err)
	}
	s := schemas.Sentence{Brackets: tree.Brackets(nil, root), Chunks: tree.Chunks(nil, root, tree.All), Method: schemas.MethodGold}
	s.Words, s.Tags = root.Tokens(nil, nil)
	return s
}

func small(epochs string) method.Options {
	return methodtest.With("network", "small", "epochs", epochs)
}

func saved(t *testing.T, m method.Model) []byte {
	t.Helper()
	files, err := m.Save()
	if err != nil {
		t.Fatal(err)
	}
	return files[fileName]
}

// bracket brackets a sentence and checks the contract of a Nester.
func bracket(tb testing.TB, c method.Chunker, gold *schemas.Sentence) *schemas.Sentence {
	tb.Helper()
	chunks, ok := c.Chunk(nil, method.NewClause(gold.Words, gold.Tags))
	s := &schemas.Sentence{Words: gold.Words, Tags: gold.Tags, Chunks: chunks, Brackets: c.(method.Nester).Brackets(nil), Method: "nested"}
	for _, b := range slices.Concat(s.Chunks, s.Brackets) {
		ok = ok && b.Label != "" && b.Confidence >= 0 && b.Confidence <= 1
	}
	end := 0
	for _, chunk := range chunks {
		same := func(b schemas.Chunk) bool {
			return b.Start == chunk.Start && b.End == chunk.End && b.Label == chunk.Label
		}
		word := chunk.End == chunk.Start+1 && chunk.Label == s.Tags[chunk.Start]
		ok, end = ok && chunk.Start >= end && (word || slices.ContainsFunc(s.Brackets, same)), chunk.End
	}
	if !ok || !tree.Nested(s.Brackets, tagset.ClauseLen(s.Tags)) {
		tb.Fatalf("%v gives %v and %v", s.Tags, s.Chunks, s.Brackets)
	}
	return s
}

func scores(tb testing.TB, m method.Model, gold []schemas.Sentence) score.Summary {
	tb.Helper()
	var tally score.Tally
	c := m.NewChunker(true)
	for _, s := range gold {
		if err := tally.Add(&s, bracket(tb, c, &s)); err != nil {
			tb.Fatal(err)
		}
	}
	return tally.Summary()
}

func TestLearnsTreesWithHeadsAndWithout(t *testing.T) {
	for _, c := range []struct {
		train, test string
		headed      bool
	}{{"chinese/treebank.txt", "chinese/gold.txt", true}, {"english/treebank.mrg", "english/gold.mrg", false}} {
		m, test := methodtest.Train(t, Method, fixture(t, c.train), small("10")), fixture(t, c.test)
		if s := scores(t, m, test); m.(*model).headed != c.headed || s.Brackets.Inner.F < 80 || s.Labelled.F < 80 {
			t.Errorf("%+v: F is %.1f, and %.1f on the top layer", c, s.Brackets.Inner.F, s.Labelled.F)
		}
		loaded, err := load(method.Files{fileName: saved(t, m)}, method.Options{})
		if err != nil {
			t.Fatal(err)
		}
		chunker, twin := m.NewChunker(true), loaded.NewChunker(false)
		for _, s := range test {
			if !slices.Equal(bracket(t, chunker, &s).Brackets, bracket(t, twin, &s).Brackets) {
				t.Fatalf("%+v: the loaded model differs", c)
			}
		}
		var chunks []schemas.Chunk
		if n := testing.AllocsPerRun(1, func() {
			for _, s := range test {
				chunks, _ = chunker.Chunk(chunks[:0], method.NewClause(s.Words, s.Tags))
			}
		}); n > 0 {
			t.Errorf("%+v: %v allocations", c, n)
		}
	}
}

func TestOddTreesComeBackAsTheyWere(t *testing.T) {
	var data []schemas.Sentence
	for _, text := range []string{
		"(S (VP (A a) (NP (NP (B b)))))",            // chains, on the root and with a label twice
		"(S (VP (C c)))",                            // one word
		"(TOP (NP (D d) (E e)) (VP (F f)))",         // no root
		"(S (G (G g) (H h) (I i)) (K (J j) (K k)))", // labels that are tags
	} {
		data = append(data, slices.Repeat([]schemas.Sentence{parsed(t, text)}, 10)...)
	}
	if s := scores(t, methodtest.Train(t, Method, data, small("6")), data); s.Brackets.Labelled.F != 100 || s.Labelled.F != 100 {
		t.Errorf("brackets score %+v, and the top layer %+v", s.Brackets.Labelled, s.Labelled)
	}
	chunked := methodtest.Sentences("[NP the/DT cat/NN ] sat/VBD")
	_, err := learn(t.Context(), chunked, method.Options{})
	if !errors.Is(err, method.ErrNoChunks) || !strings.Contains(err.Error(), "no trees") {
		t.Errorf("chunked text gives %v", err)
	}
	one := []schemas.Sentence{parsed(t, "(NP (N a))")}
	bracket(t, methodtest.Train(t, Method, one, small("1")).NewChunker(true), &data[0])
}

func TestOnlyTheSeedChangesTheModel(t *testing.T) {
	data := fixture(t, "chinese/treebank.txt")
	model := func(workers int, seed int64) []byte {
		o := small("1")
		o.Workers, o.Seed = workers, seed
		return saved(t, methodtest.Train(t, Method, data, o))
	}
	if one := model(1, 0); !bytes.Equal(one, model(3, 0)) || bytes.Equal(one, model(1, 1)) {
		t.Error("the model depends on the workers, or not on the seed")
	}
}

func TestLongSentencesAreCutAndHaveNoRoot(t *testing.T) {
	const phrase = " (NP (D a) (N b)) (, ,)"
	long := parsed(t, "(S"+strings.Repeat(phrase, 200)+")")
	data := slices.Repeat([]schemas.Sentence{parsed(t, "(S"+strings.Repeat(phrase, 10)+")")}, 20)
	m := methodtest.Train(t, Method, append(data, long), small("6"))
	if got := scores(t, m, []schemas.Sentence{long}).Brackets; got.Inner.F != 100 || got.Labelled.Predicted != 200 {
		t.Errorf("got %+v", got)
	}
}

func TestLengthClassesRise(t *testing.T) {
	for words := 1; words <= maxWords; words++ {
		if step := lengthClass(words) - lengthClass(words-1); step != 0 && step != 1 || lengthClass(words) >= lengthClasses {
			t.Fatalf("%d words are of class %d", words, lengthClass(words))
		}
	}
}

func TestDamagedFiles(t *testing.T) {
	data := fixture(t, "chinese/treebank.txt")[:10]
	file := saved(t, methodtest.Train(t, Method, data, small("1")))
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

func TestExplainAndDescribe(t *testing.T) {
	s := parsed(t, "(S (NP (D a) (N b)) (VP (V c)))")
	m := methodtest.Train(t, Method, slices.Repeat([]schemas.Sentence{s}, 20), small("4"))
	text := texttable.Text(append(m.(method.Explainer).Explain(method.NewClause(s.Words, s.Tags)), m.Describe(5)...))
	for _, want := range []string{"├─ NP a/D b/N", "└─ VP c/V", "NP S\n"} {
		if !strings.Contains(text, want) {
			t.Errorf("%q is not in\n%s", want, text)
		}
	}
}
