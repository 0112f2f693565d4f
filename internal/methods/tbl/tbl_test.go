package tbl

import (
	"cmp"
	"slices"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/learn/feature"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/testutil/corpustest"
	"github.com/chunkbeam/chunkbeam/internal/testutil/methodtest"
)

// recount finds the best rule by counting every condition at every token afresh.
func recount(c *corpus, minGain int) (best rule, ok bool) {
	golds := map[condition]map[uint8]int{}
	for at, gold := range c.gold {
		for _, f := range c.featuresAt(at) {
			for context := 0; f >= 0 && context < len(contexts); context++ {
				key := conditionAt(c.current, at, context, f)
				if golds[key] == nil {
					golds[key] = map[uint8]int{}
				}
				golds[key][gold]++
			}
		}
	}
	for key, counts := range golds {
		for to, fixed := range counts {
			r := rule{condition: key, to: to, fixed: fixed, broken: counts[key.own()]}
			gain := r.fixed - r.broken
			better := cmp.Or(best.fixed-best.broken-gain, cmp.Compare(key, best.condition), cmp.Compare(to, best.to)) < 0
			if gain >= minGain && (!ok || better) {
				best, ok = r, true
			}
		}
	}
	return best, ok
}

func TestBoardAgainstRecount(t *testing.T) {
	for minGain := 1; minGain <= 3; minGain++ {
		data := methodtest.Random(uint64(minGain), 30*minGain, 8, 4)
		trained := methodtest.Train(t, Method, data, methodtest.With("features", "pos", "window", "1", "max-rules", "0")).(*model)
		c := trained.encode(data, minGain)
		trained.guess(c)
		b := newRuleScores(c, minGain)
		for n := 0; ; n++ {
			want, more := recount(c, minGain)
			got, ok := b.best()
			if got != want || ok != more {
				t.Fatalf("rule %d: got %+v, want %+v", n, got, want)
			}
			if !ok {
				if n < 10 {
					t.Errorf("only %d rules were compared", n)
				}
				break
			}
			before := c.errors()
			if b.apply(got); before-c.errors() != got.fixed-got.broken {
				t.Fatalf("rule %d removed %d errors, but promised %+v", n, before-c.errors(), got)
			}
		}
	}
}

func TestDecoderAgainstEveryRuleInTurn(t *testing.T) {
	m := methodtest.Train(t, Method, methodtest.Random(1, 200, 10, 4), methodtest.With("min-gain", "1")).(*model)
	c, changes := m.newChunker(), 0
	for _, s := range methodtest.Random(2, 100, 40, 5) {
		c.start(s.Words, s.Tags)
		want := slices.Clone(c.current)
		features, width := m.index.Find(nil, c.reader.Read(s.Words, s.Tags)), len(m.index.Templates())
		for _, r := range m.rules {
			before := slices.Clone(want)
			for i := range s.Words {
				hasFeature := slices.Contains(features[i*width:][:width], r.feature())
				if hasFeature && conditionAt(before, i+reach, r.context(), r.feature()) == r.condition {
					want[i+reach] = r.to
					changes++
				}
			}
		}
		if c.transform(); !slices.Equal(c.current, want) {
			t.Fatalf("%v: got %v, want %v", s.Tags, c.current, want)
		}
	}
	if changes < 1000 {
		t.Errorf("only %d changes were compared", changes)
	}
}

func TestRulesAreReadable(t *testing.T) {
	m := methodtest.Train(t, Method, methodtest.Sentences(
		"[NP the/DT cat/NN ] [VP sat/VBD ]", "[NP a/DT dog/NN ] [VP ran/VBD ]", "[NP this/DT owl/NN ] [VP ate/VBD ]",
		"[NP it/PRP ] [VP drank/VBD ] [NP milk/NN ] ./.", "[NP he/PRP ] [VP sold/VBD ] [NP rice/NN ]",
	), method.Options{})
	want := []string{"1", "I-NP", "B-NP", "tag[-1]=VBD", "2", "0"}
	if got := m.Describe(5)[0].Rows; len(got) != 1 || !slices.Equal(got[0], want) {
		t.Errorf("rules: got %q, want %q", got, want)
	}
	const text = "she/PRP made/VBD tea/NN"
	if got := methodtest.Bracket(m, text); got != "[NP she] [VP made] [NP tea]" {
		t.Errorf("got %s", got)
	}
	s := methodtest.Sentence(text)
	fired := m.(method.Explainer).Explain(method.NewClause(s.Words, s.Tags))[1].Rows
	if want := []string{"1", "3", "tea", "I-NP", "B-NP", "tag[-1]=VBD"}; len(fired) != 1 || !slices.Equal(fired[0], want) {
		t.Errorf("fired: got %q, want %q", fired, want)
	}
}

func TestWordFeaturesIgnoreTags(t *testing.T) {
	m := methodtest.Train(t, Method, methodtest.Sentences("[NP cats/X ] [VP purr/X ]"), methodtest.With("features", "word"))
	if got := methodtest.Bracket(m, "purr/Y cats/Z"); got != "[VP purr] [NP cats]" || m.(*model).guessColumn() != feature.Word {
		t.Errorf("got %s", got)
	}
}

func TestSturdy(t *testing.T) {
	methodtest.Check(t, Method, method.Options{CKIP: true})
	methodtest.Check(t, Method, methodtest.With("templates", "U0:%x[0,1]\nU1:%x[0,0]/%x[1,1]\n", "min-gain", "1"))
}

func TestAccuracy(t *testing.T) {
	if testing.Short() {
		t.Skip("trains on real corpora")
	}
	for _, c := range []struct {
		corpus, chunks string
		sentences      int
		want           float64
	}{{"conll2000", "", 8936, 91.5}, {"sinica", "base", 8000, 78}, {"sinica", "top", 1500, 60}} {
		train := corpustest.Load(t, c.corpus+"/train.txt", c.chunks)[:c.sentences]
		m := methodtest.Train(t, Method, train, method.Options{CKIP: c.corpus == "sinica"})
		r := methodtest.Score(m, corpustest.Load(t, c.corpus+"/test.txt", c.chunks))
		t.Logf("%s %s: F %.2f with %d rules", c.corpus, c.chunks, r.Labelled.F(), len(m.(*model).rules))
		if r.Labelled.F() < c.want || r.Sure < r.Doubtful+5 {
			t.Errorf("want F %g and a confidence that ranks; got %+v", c.want, r)
		}
	}
}

func BenchmarkTrain(b *testing.B) {
	train := corpustest.Load(b, "conll2000/train.txt", "")
	for b.Loop() {
		methodtest.Train(b, Method, train, method.Options{})
	}
}

func BenchmarkChunk(b *testing.B) {
	m := methodtest.Train(b, Method, corpustest.Load(b, "conll2000/train.txt", ""), method.Options{})
	methodtest.Benchmark(b, corpustest.Load(b, "conll2000/test.txt", ""), m)
}
