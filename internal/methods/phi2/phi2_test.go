package phi2

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tree"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/testutil/corpustest"
	"github.com/chunkbeam/chunkbeam/internal/testutil/methodtest"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// slowCorpus computes the paper's definitions from the text, each time anew.
type slowCorpus []schemas.Sentence

func (data slowCorpus) frequency(tags []string) (n float64) {
	for _, s := range data {
		for i := 0; i+len(tags) <= len(s.Tags) && i < len(s.Tags); i++ {
			if slices.Equal(s.Tags[i:i+len(tags)], tags) {
				n++
			}
		}
	}
	return n
}

func (data slowCorpus) phi2(first, second []string) float64 {
	a := data.frequency(slices.Concat(first, second))
	b, c := data.frequency(first)-a, data.frequency(second)-a
	d := data.frequency(nil) - a - b - c
	if below := (a + b) * (a + c) * (b + d) * (c + d); below > 0 {
		return (a*d - b*c) * (a*d - b*c) / below
	}
	return 0
}

func (data slowCorpus) curve(p []string, definition string) (curve []float64) {
	for i := range len(p) - 1 {
		var left, right float64
		if definition == "3" || len(p) == 2 {
			curve = append(curve, data.phi2(p[i:i+1], p[i+1:i+2]))
			continue
		}
		if i > 0 {
			left = data.phi2(p[i-1:i+1], p[i+1:i+2])
		}
		if i+2 < len(p) {
			right = data.phi2(p[i:i+1], p[i+1:i+3])
		}
		curve = append(curve, max(left, right))
	}
	return curve
}

func TestAgainstThePseudoCode(t *testing.T) {
	train := methodtest.Random(1, 40, 9, 5)
	for _, definition := range []string{"3", "4"} {
		m := methodtest.Train(t, Method, train, methodtest.With("definition", definition))
		for _, s := range methodtest.Random(2, 60, 9, 6) {
			words, tags := append(slices.Clone(s.Words), "."), append(slices.Clone(s.Tags), "t0")
			curve := slowCorpus(train).curve(tags, definition)
			if got := m.(method.Curver).Curve(tags); !slices.Equal(got, curve) {
				t.Fatalf("definition %s, %v: got %v, want %v", definition, tags, got, curve)
			}
			var got, want []int
			for gap := range curve {
				if gap == len(curve)-1 || curve[gap] < curve[gap+1] {
					want = append(want, gap+1)
				}
			}
			chunks, _ := m.NewChunker(false).Chunk(nil, method.NewClause(words, tags))
			for _, c := range chunks[1:] {
				got = append(got, c.Start)
			}
			if !slices.Equal(got, want) {
				t.Fatalf("definition %s, %v: cuts before %v, want %v", definition, curve, got, want)
			}
		}
	}
}

func TestHugeCountsDoNotOverflow(t *testing.T) {
	if small, huge := Association(3, 5, 7, 100), Association(3e12, 5e12, 7e12, 100e12); math.Abs(small-huge) > 1e-12 {
		t.Errorf("%g became %g", small, huge)
	}
}

// withCurve returns a Definition 3 model whose curve for "a b c …" is given.
func withCurve(t *testing.T, m method.Method, curve []float64, params ...string) *model {
	text := "a b c d e f g"
	trained := methodtest.Train(t, m, methodtest.Sentences(text), methodtest.With(append(params, "definition", "3")...)).(*model)
	ids := trained.Number(nil, strings.Fields(text))
	for i, strength := range curve {
		trained.bigrams.At(key2(ids[i], ids[i+1])).phi2 = strength
	}
	return trained
}

func TestCutOptions(t *testing.T) {
	curve := []float64{0.5, 0.1, 0.2, 0.6, 0.4, 0.7}
	capped, ceiling := withCurve(t, Method, curve), 0.3
	capped.settings.Ceiling = &ceiling
	for want, m := range map[string]*model{
		"[X a b] [X c] [X d e] [X f g]":         withCurve(t, Method, curve),
		"[X a b] [X c d e] [X f g]":             withCurve(t, Method, curve, "cut", "minima"),
		"[X a b] [X c] [X d e f g]":             capped,
		"[X a b] [X c] [X d] [X e] [X f] [X g]": withCurve(t, Method, curve, "cut", "minima", "no-end", "a,D e g"),
	} {
		if got := methodtest.Bracket(m, "a b c d e f g"); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestFinalPunctuation(t *testing.T) {
	m := withCurve(t, Method, []float64{0.3, 0.2, 0.1})
	for text, want := range map[string]string{
		"a b c d": "[X a b c d]", "a b ./c ''/d": "[X a b] [X .] [X '']", "a 。/PERIODCATEGORY": "[X a] 。", ".": "[X .]",
	} {
		if got := methodtest.Bracket(m, text); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestCeilingIsAQuantileOfTheTrainingGaps(t *testing.T) {
	train := methodtest.Random(3, 50, 8, 4)
	for _, definition := range []string{"3", "4"} {
		m := methodtest.Train(t, Method, train, methodtest.With("definition", definition, "ceiling", "0.25")).(*model)
		var all []float64
		for _, s := range train {
			all = append(all, m.Curve(s.Tags)...)
		}
		slices.Sort(all)
		if got, want := *m.settings.Ceiling, all[(len(all)+3)/4-1]; got != want {
			t.Errorf("definition %s: got %g, want %g", definition, got, want)
		}
	}
}

func TestNoEndList(t *testing.T) {
	for list, want := range map[string]string{"DT,CC": "DT CC", "DT, CC": "DT CC", "DT , CC": "DT , CC", "DT,CC,,": ", DT CC", ",": ","} {
		if got := strings.Join(splitTags(list), " "); got != want {
			t.Errorf("%q: got %q, want %q", list, got, want)
		}
	}
	learn := methodtest.With("no-end", "learn")
	if Method.Supervised(method.Options{}) || !Method.Supervised(learn) {
		t.Error("only learning the list needs a treebank")
	}
	data := slices.Repeat(methodtest.Sentences("[NP AT NN ] CC [NP AT NN ] [VP VBD ]"), 5)
	if got := methodtest.Train(t, Method, data, learn).(*model).settings.NoEnd; !slices.Equal(got, []string{"AT", "CC", "VBD"}) {
		t.Errorf("from chunks: %v", got)
	}
	data[0].Tree = "(S (NP (NP (AT a) (NN b)) (CC c) (NP (AT a) (NN b))) (VBD d))"
	if got := methodtest.Train(t, Method, data, learn).(*model).settings.NoEnd; !slices.Equal(got, []string{"AT", "CC"}) {
		t.Errorf("from trees: %v", got)
	}
	tagged := methodtest.Sentences("AT NN")
	if _, err := Method.Train(t.Context(), tagged, learn); !errors.Is(err, method.ErrNoChunks) {
		t.Errorf("learning without chunks: %v", err)
	}
	if _, err := Method.Train(t.Context(), tagged, methodtest.With("no-end", "DT")); err == nil {
		t.Error("a list of foreign tags was accepted")
	}
}

func TestTree(t *testing.T) {
	m := withCurve(t, TreeMethod, []float64{0.5, 0.1, 0.2, 0.6, 0.4, 0.7})
	s, c := methodtest.Sentence("a b c d e f g"), m.NewChunker(true)
	c.Chunk(nil, method.NewClause(s.Words, s.Tags))
	if got := c.(method.Parser).Tree(); got != "(X (X (a a) (b b)) (X (c c) (X (X (d d) (e e)) (X (f f) (g g)))))" {
		t.Error(got)
	}
	if got := methodtest.Bracket(m, "a b c d e f g"); got != "[X a b] [X c] [X d e] [X f g]" {
		t.Error(got)
	}
	why := texttable.Text(m.Explain(method.NewClause(s.Words, s.Tags)))
	if !strings.Contains(why, "0.1000000  local minimum") || !strings.Contains(why, "0.2000000  splits higher") {
		t.Error(why)
	}
	if got := methodtest.Bracket(m, strings.Repeat("a ", tree.MaxDepth+1)); got != "declined" {
		t.Error("a tree past the depth limit was not declined")
	}
}

func TestContract(t *testing.T) {
	test := append(methodtest.Random(2, 50, 12, 5), methodtest.Sentences("t1 COMMACATEGORY", "COMMACATEGORY")...)
	for _, m := range []method.Method{Method, TreeMethod} {
		methodtest.Contract(t, m, methodtest.Random(1, 100, 9, 4), test, methodtest.With("ceiling", "0.8", "no-end", "t1"))
	}
}

// correctRate is the percentage of chunks that cross no phrase of the trees.
func correctRate(m method.Model, gold []schemas.Sentence) float64 {
	var correct, all float64
	for _, s := range gold {
		root, _ := tree.Parse(s.Tree)
		chunks, _ := m.NewChunker(false).Chunk(nil, method.NewClause(s.Words, s.Tags))
		for _, c := range chunks {
			crosses := false
			root.Walk(func(n *tree.Node) {
				overlap := n.Start < c.End && c.Start < n.End
				nested := n.Start <= c.Start && c.End <= n.End || c.Start <= n.Start && n.End <= c.End
				crosses = crosses || overlap && !nested
			})
			if all++; !crosses {
				correct++
			}
		}
	}
	return 100 * correct / all
}

// The figures are those of a separate implementation.
func TestCorpora(t *testing.T) {
	if testing.Short() {
		t.Skip("reads the real corpora")
	}
	train, trees := corpustest.Load(t, "conll2000/train.txt", ""), corpustest.Load(t, "ptb/test", "")
	two := methodtest.Train(t, Method, train, methodtest.With("definition", "3"))
	three := methodtest.Train(t, Method, train, method.Options{})
	near := func(what string, got, want, margin float64) {
		if t.Logf("%s: %.7g", what, got); math.Abs(got-want) > margin {
			t.Errorf("%s: want %g", what, want)
		}
	}
	near("φ²(DT, NN)", two.(method.Curver).Curve([]string{"DT", "NN"})[0], 0.0908908, 1e-7)
	near("correct rate, Definition 3", correctRate(two, trees), 63.7, 1)
	near("correct rate, Definition 4", correctRate(three, trees), 66.9, 1)
	r := methodtest.Score(three, corpustest.Load(t, "conll2000/test.txt", ""))
	near("F", r.Filled.F(), 32.4, 1)
	if r.Sure < r.Doubtful+5 {
		t.Errorf("confidence does not rank: %+v", r)
	}
	learned := correctRate(methodtest.Train(t, Method, corpustest.Load(t, "ptb/train", ""), methodtest.With("no-end", "learn")), trees)
	if t.Logf("correct rate with a learned list: %.1f", learned); learned < 80 {
		t.Error("the learned list gains too little")
	}
}

func BenchmarkCoNLL(b *testing.B) {
	data := corpustest.Load(b, "conll2000/train.txt", "")
	for _, m := range []method.Method{Method, TreeMethod} {
		b.Run(m.Name, func(b *testing.B) {
			methodtest.Benchmark(b, data[:1000], methodtest.Train(b, m, data, method.Options{}))
		})
	}
}
