package grammar

import (
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/testutil/corpustest"
	"github.com/chunkbeam/chunkbeam/internal/testutil/methodtest"
)

const (
	cascadeGrammar = `
NP: {<DT|PRP\$>?<JJ.*|CD>*<NN.*>+}  # a noun with what stands before it
    {<PRP>}
PP: {<IN|TO><NP>}
VP: {<MD>?<VB.*>{1,3}<NP|PP|S>*}
S:  {<NP><VP>}
`
	everyKindOfRule = `NP:
  {<.*>+}
  }<VB.*|IN|TO|MD|,|\.>+{
  <NN.*>}{<DT>
  <POS>{}<NN.*>
VP: <NP>{<MD>?<VB.*>+}
`
)

func with(t testing.TB, grammar string) method.Model {
	return methodtest.Train(t, Method, nil, methodtest.With("grammar", grammar))
}

func TestRules(t *testing.T) {
	for _, c := range []struct{ grammar, tags, want string }{
		{"NP: {<DT>?<JJ>*<NN>}", "DT JJ NN VBD NN", "[NP DT JJ NN] VBD [NP NN]"},
		{"NP: {<NN><NN>}", "NN NN NN", "[NP NN NN] NN"},
		{"NP: {<NN>|<NN><NN>}", "NN NN", "[NP NN] [NP NN]"},
		{"NP: {<NN>{2,3}}", "NN IN NN NN NN NN", "NN IN [NP NN NN NN] NN"},
		{"NP: {<.*>+}\n}<VBD|IN>+{", "DT NN VBD IN NN", "[NP DT NN] VBD IN [NP NN]"},
		{"NP: {<DT|NN>+}\n<NN>}{<DT>", "DT NN DT NN", "[NP DT NN] [NP DT NN]"},
		{"NP: {<NN>}\n<NN>{}<NN>", "NN NN NN", "[NP NN NN NN]"},
		{"NP: <IN>{<NN>}<VBD>", "NN VBD IN NN VBD", "NN VBD IN [NP NN] VBD"},
		{"NP: {^<NN>|<CD>$}", "NN NN CD CD", "[NP NN] NN CD [NP CD]"},
		{"NP: {<NN>}\nPP: {<IN><NP>}", "NN IN NN", "[NP NN] [PP IN NN]"},
		{"名: {<名.>+}", "名詞 動詞", "[名 名詞] 動詞"},
		{"NP: {<NN>}", "VBD", "declined"},
		// NLTK fails on the rest.
		{"NP: {<DT><NN><DT><NN>}\n<NN>}{<DT>", "DT NN DT NN IN NN DT", "[NP DT NN] [NP DT NN] IN NN DT"},
		{"# note: nouns\nNP:\n{<NN><:>} # as in: a colon", "NN :", "[NP NN :]"},
		{"NP: {<N.*>}", "N<x> V", "[NP N<x>] V"},
	} {
		if got := methodtest.Bracket(with(t, c.grammar), c.tags); got != c.want {
			t.Errorf("%q on %s: got %s, want %s", c.grammar, c.tags, got, c.want)
		}
	}
}

func TestFaultyGrammars(t *testing.T) {
	for grammar, want := range map[string]string{
		"":                         "no rules",
		"{<NN>}":                   "line 1: the rule belongs to no stage",
		"NP: <NN>":                 "line 1: want a rule",
		"NP:\n {<DT><NN}":          "line 2: this < is out of place",
		"NP: {<DT> <*>}":           "\n  {<DT> <*>}\n         ^",
		"NP: {<DT>)}":              "closes no group",
		"NP: {<[A-Z>}":             "never closed",
		"NP: {(<NN>)\\1}":          "back-reference",
		"NP: {<NN>{3,2}}":          "first count",
		"NP: {(<NN>{900}){900}}":   "more than 20000 steps",
		"NP: {<NN>*+}":             "a repeat cannot follow a repeat",
		"NP: <DT>{<NN>{1,2}}<VBD>": "takes no counts",
	} {
		if err := fileParam.Check(grammar); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", grammar, err, want)
		}
	}
	if _, err := Method.Train(t.Context(), nil, method.Options{}); err == nil || !strings.Contains(err.Error(), "--grammar FILE") {
		t.Errorf("without a grammar: %v", err)
	}
}

// A backtracking matcher would not finish this.
func TestNestedRepeatsOnALongSentence(t *testing.T) {
	got := methodtest.Bracket(with(t, "X: {((<A>*)*<A>*)*<B>|<A>}"), strings.Repeat("A ", 50000))
	if n := strings.Count(got, "[X A]"); n != 50000 {
		t.Errorf("%d chunks", n)
	}
}

func TestExplainNamesTheRules(t *testing.T) {
	s := methodtest.Sentence("the/DT dog/NN a/DT cat/NN saw/VBD")
	got := strings.Join(strings.Fields(texttable.Text(with(t, everyKindOfRule).(method.Explainer).Explain(methodtest.Clause(s)))), " ")
	for _, want := range []string{
		"2 NP chunk {<.*>+} {the dog a cat saw} 3 NP strip", "4 NP split <NN.*>}{<DT> {the dog} {a cat} saw 6 VP",
		"[NP the dog] [NP a cat] {saw}", "NP the dog 4 <NN.*>}{<DT>", "VP saw 6",
	} {
		if !strings.Contains(got, want) {
			t.Errorf("%q is not in %s", want, got)
		}
	}
}

func TestContract(t *testing.T) {
	o := methodtest.With("grammar", "A:\n  # the first two tags\n {<t0|t1>+}\n<t1>}{<t0>\nB: {<t2><A>?}")
	methodtest.Contract(t, Method, methodtest.Random(1, 100, 9, 4), methodtest.Random(2, 50, 12, 5), o)
}

func TestATreebankRanksTheChunks(t *testing.T) {
	if testing.Short() {
		t.Skip("reads the real corpora")
	}
	train := corpustest.Load(t, "conll2000/train.txt", "")
	m := methodtest.Train(t, Method, train[:7000], methodtest.With("grammar", `NP: {<DT|PRP\$>?<JJ.*|CD>*<NN.*>+}`))
	r := methodtest.Score(m, train[7000:])
	if offBy := r.Expected - r.Unlabelled.Precision(); r.Sure < r.Doubtful+20 || offBy*offBy > 4 {
		t.Errorf("precision %.1f, %+v", r.Unlabelled.Precision(), r)
	}
}

func BenchmarkCoNLL(b *testing.B) {
	methodtest.Benchmark(b, corpustest.Load(b, "conll2000/train.txt", ""), with(b, cascadeGrammar))
}
