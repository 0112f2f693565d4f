package mblrules

import (
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/score"
	"github.com/chunkbeam/chunkbeam/internal/testutil/corpustest"
	"github.com/chunkbeam/chunkbeam/internal/testutil/methodtest"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// training gives the rules and words that the paper's examples call for.
var training = methodtest.Sentences(
	"[np 那/rN 一/m 发明/n ] ，/, 对/p [np 现代/t 医学/n ] 的/u [np 研究/vN ] 。/。",
	"[np 汉族/nR 人民/n ] 和/c [np 回族/nR 人民/n ] 在/p [tp 唐/nR 时代/n ] 、/、 [tp 宋/nR 时代/n ]",
	"[sp 开发/vN 地区/n ] 、/、 [sp 保护/vN 地区/n ] 以及/c [np 开发/vN 计划/n ]",
	"[mbar 四/m ] ，/, [mbar 四/m ] ，/, [mp 许多/m ] [np 药物/n ] [vp 包括/v ]",
)

// predicted reads the paper's notation, in which brackets need not pair up.
func predicted(text string) (s schemas.Sentence, marks []mark) {
	next := mark{label: "np"}
	for _, field := range strings.Fields(text) {
		switch field[0] {
		case '{':
			next = mark{left, field[1:]}
		case '}':
			marks[len(marks)-1].boundary |= right
		default:
			word, tag, _ := strings.Cut(field, "/")
			s.Words, s.Tags, marks = append(s.Words, word), append(s.Tags, tag), append(marks, next)
			next.boundary = outside
		}
	}
	return s, marks
}

func trainedStages(last int) *stages {
	g := learnGrammar(training, 0)
	return &stages{grammar: g, last: last, figure: newFigure(g, learnRuleSet(g, training), cutCounts{}, false)}
}

func (s *stages) apply(text string) string {
	sentence, marks := predicted(text)
	sentence.Chunks = s.run(nil, marks, method.NewClause(sentence.Words, sentence.Tags))
	return notation(marksOf(&sentence), sentence.Words, sentence.Tags)
}

func TestStages(t *testing.T) {
	// An empty result is the same as the one before it.
	for name, c := range map[string][4]string{
		"the paper's boundary ambiguities": {
			"{np 这/rN } 一/m 创举/n } ，/, 对/p {np 后世/t {np 针灸/n } 的/u",
			"{np 这/rN } 一/m 创举/n ，/, 对/p 后世/t {np 针灸/n } 的/u",
			"{np 这/rN 一/m 创举/n } ，/, 对/p {np 后世/t 针灸/n } 的/u",
		},
		"the paper's type mistake": {
			"{np 青藏高原/nS } 上/f {tp 藏族/nR 人民/n } 在/p", "", "",
			"{np 青藏高原/nS } 上/f {np 藏族/nR 人民/n } 在/p",
		},
		"the paper's absent boundary, which no stage finds": {"{vp 包括/v } {np 内服/n } 、/、 {np 外用/n 药物/n } 以及/c"},
		"the paper's marking words": {
			"{np 灌溉/vN 地区/n } {np 明/nR 时代/n } {mp 四/m } {np 新/a 时代/n }", "", "",
			"{sp 灌溉/vN 地区/n } {tp 明/nR 时代/n } {mbar 四/m } {np 新/a 时代/n }",
		},
		"step 2, the longest of several that fit": {
			"{np 这/rN {mp 一/m } 创举/n }",
			"这/rN {mp 一/m } 创举/n",
			"{np 这/rN 一/m 创举/n }",
		},
		"step 3, separators on both sides": {
			"{np 古代/t 针灸/n 和/c {np 药物/n } 以及/c 推拿/vN 手法/n }",
			"古代/t 针灸/n 和/c {np 药物/n } 以及/c 推拿/vN 手法/n",
			"{np 古代/t 针灸/n } 和/c {np 药物/n } 以及/c {np 推拿/vN 手法/n }",
		},
		"step 2 adds nothing at a separator": {
			"{np 针灸/n 和/c {np 这/rN {mp 一/m } 创举/n }",
			"针灸/n 和/c 这/rN {mp 一/m } 创举/n",
			"针灸/n 和/c {np 这/rN 一/m 创举/n }",
		},
		"one fits, but not the shortest": {
			"{np 针灸/n 和/c {np 这/rN {np 一/m 创举/n }",
			"针灸/n 和/c 这/rN {np 一/m 创举/n }",
			"针灸/n 和/c {np 这/rN 一/m 创举/n }",
		},
		"step 3, a localiser, a preposition and a mark": {
			"{sp 高原/nS 上/f {np 人民/n 在/p {np 药物/n } ；/； 手法/n }",
			"高原/nS 上/f 人民/n 在/p {np 药物/n } ；/； 手法/n",
			"{sp 高原/nS } 上/f {np 人民/n } 在/p {np 药物/n } ；/； {np 手法/n }",
		},
		"step 3, no separator":                    {"{vp 包括/v {np 药物/n }", "包括/v {np 药物/n }"},
		"step 3, another word outside phrases":    {"{np 针灸/n 的/u {np 药物/n }", "针灸/n 的/u {np 药物/n }"},
		"step 3, a separator beyond the brackets": {"和/c {vp 包括/v {np 药物/n } 、/、", "和/c 包括/v {np 药物/n } 、/、"},
		"none fits":                                 {"{np 针灸/n 和/c {ap 新/a }", "针灸/n 和/c {ap 新/a }", "针灸/n 和/c 新/a"},
		"a sound pair needs no rule":                {"{ap 很/dD 大/a }"},
		"lone brackets are none of the three kinds": {"针灸/n } {np 药物/n ；/；", "针灸/n 药物/n ；/；"},
		"a marking word with another tag":           {"{np 明/nR 时代/n } {np 四/n }", "", "", "{tp 明/nR 时代/n } {np 四/n }"},
	} {
		want := c[0]
		for stage := pairing; stage <= retyping; stage++ {
			if c[stage] != "" {
				want = c[stage]
			}
			if got := trainedStages(stage).apply(c[0]); got != want {
				t.Errorf("%s, stage %d:\n got %s\nwant %s", name, stage, got, want)
			}
		}
	}
}

func TestClauseMarksSeparate(t *testing.T) {
	s := trainedStages(repair)
	s.figure.clauses = true
	got := s.apply("针灸/n } 的/u {np 药物/n ，/COMMACATEGORY")
	if got != "{np 针灸/n } 的/u {np 药物/n } ，/COMMACATEGORY" {
		t.Errorf("got %s", got)
	}
}

func TestSeparatorsThatFailedInTrainingAreDropped(t *testing.T) {
	s := trainedStages(repair)
	for range 3 {
		s.figure.cuts.add(cut{right, s.grammar.tags.Find("c"), s.grammar.tags.Find("n"), "np"}, false)
	}
	if got := s.apply("{np 针灸/n 和/c {np 药物/n } 和/c 手法/n }"); got != "针灸/n 和/c {np 药物/n } 和/c {np 手法/n }" {
		t.Errorf("got %s", got)
	}
}

func TestRulesGoByWholeTagsAndIgnoreNesting(t *testing.T) {
	data := methodtest.Sentences("[NP a/Nab b/Nab ]", "[NP c/Ncb ]")
	data = append(data, slices.Repeat(methodtest.Sentences("a/Nad b/Nad", "[NP d/A c/Ncb ]"), 6)...)
	g := learnGrammar(data, 2)
	s := &stages{grammar: g, last: repair, figure: newFigure(g, learnRuleSet(g, data), cutCounts{}, false)}
	for text, want := range map[string]string{
		"{NP a/Nab {NP b/Nab }": "{NP a/Nab b/Nab }", "{NP a/Nad {NP b/Nad }": "a/Nad b/Nad", "{NP a/Nad {NP c/Ncb }": "a/Nad {NP c/Ncb }",
	} {
		if got := s.apply(text); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestLooseRepair(t *testing.T) {
	const text = "针灸/n } {np 古代/t 针灸/n 的/u {np 药物/n } 以及/c 推拿/v 手法/n }"
	for checked, want := range map[bool]string{
		false: "{np 针灸/n } {np 古代/t 针灸/n } 的/u {np 药物/n } 以及/c {np 推拿/v 手法/n }",
		true:  "针灸/n {np 古代/t 针灸/n } 的/u {np 药物/n } 以及/c 推拿/v 手法/n",
	} {
		if got := (&stages{grammar: learnGrammar(training, 0), last: repair, checked: checked}).apply(text); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestTheFirstFormatKeepsItsRepair(t *testing.T) {
	data, err := os.ReadFile("../../../testdata/format-1/only-mbl-rules/" + fileName)
	if err != nil {
		t.Fatal(err)
	}
	m, err := load(method.Files{fileName: data}, method.Options{})
	if err != nil || m.(*model).loose != "any" || !m.(*model).grammar.bareMarkers {
		t.Fatalf("got %v, %v", m, err)
	}
	if _, err := load(method.Files{fileName: data}, methodtest.With("repair", "paper")); err == nil {
		t.Error("it took --repair paper")
	}
}

func TestAnyMarksGiveValidChunks(t *testing.T) {
	data := methodtest.Random(1, 30, 9, 4)
	g, random := learnGrammar(data, 0), rand.New(rand.NewPCG(1, 1))
	g.separators[0] = true
	f := newFigure(g, learnRuleSet(g, data), cutCounts{}, true)
	f.functional[0] = true
	for _, s := range methodtest.Random(2, 3000, 10, 5) {
		var marks []mark
		for range s.Words {
			marks = append(marks, mark{[]boundary{outside, left, right, inside, left | right}[random.IntN(5)], "L0"})
		}
		var facing []schemas.Chunk
		open := -1
		for i, m := range marks {
			if m.boundary&left != 0 {
				open = i
			}
			if m.boundary&right != 0 && open >= 0 {
				facing, open = append(facing, schemas.Chunk{Start: open, End: i + 1}), -1
			}
		}
		paired := (&stages{grammar: g, last: pairing}).run(nil, marks, method.NewClause(s.Words, s.Tags))
		if n := score.Spans(facing, paired, false); n.Correct != n.Gold || n.Correct != n.Predicted {
			t.Fatalf("%v: paired %v, want %v", marks, paired, facing)
		}
		for _, f := range []*figure{nil, f} {
			at := 0
			for _, c := range (&stages{grammar: g, last: retyping, figure: f}).run(nil, marks, method.NewClause(s.Words, s.Tags)) {
				if c.Start < at || c.End <= c.Start || c.End > len(marks) || c.Label == "" {
					t.Fatalf("%v: faulty chunk %v", marks, c)
				}
				at = c.End
			}
		}
	}
}

func TestScoreBoundaries(t *testing.T) {
	m := methodtest.Train(t, Method, methodtest.Sentences("[np a b ] c [vp d ]"), method.Options{})
	got, err := ScoreBoundaries(m, methodtest.Sentences("[np a b c ] [sp d ]"))
	want := []BoundaryScore{
		{"np", score.Counts{Correct: 1, Gold: 3, Predicted: 2}}, // b is R where it should be I
		{"sp", score.Counts{Gold: 1}},
		{"vp", score.Counts{Predicted: 1}},
		{"-", score.Counts{Predicted: 1}},
	}
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
	if _, err := ScoreBoundaries(nil, nil); err == nil {
		t.Error("a foreign model was scored")
	}
}

func TestSturdy(t *testing.T) { methodtest.Check(t, Method, method.Options{}) }

func TestStagesOnCorpora(t *testing.T) {
	if testing.Short() {
		t.Skip("trains on real corpora")
	}
	for _, c := range []struct {
		corpus, chunks string
		floor          float64
		gain           float64
	}{{"sinica", "base", 71, 1.4}, {"conll2000", "", 87, 1.5}} {
		train := corpustest.Load(t, c.corpus+"/train.txt", c.chunks)
		files, err := methodtest.Train(t, Method, train, method.Options{CKIP: c.corpus == "sinica"}).Save()
		if err != nil {
			t.Fatal(err)
		}
		test := corpustest.Load(t, c.corpus+"/test.txt", c.chunks)
		run := func(stage, repair string) score.Counts {
			m, err := Method.Load(files, methodtest.With("stage", stage, "repair", repair))
			if err != nil {
				t.Fatal(err)
			}
			n := methodtest.Score(m, test).Labelled
			t.Logf("%v, stage %s, repair %s: P %.2f, R %.2f, F %.2f", c, stage, repair, n.Precision(), n.Recall(), n.F())
			if n.F() < c.floor {
				t.Errorf("want F %g", c.floor)
			}
			return n
		}
		paired, repaired, retyped := run("1", "paper"), run("2", "paper"), run("3", "paper")
		if repaired.Recall() <= paired.Recall() || retyped.Precision() < paired.Precision() || retyped.F() < paired.F()+c.gain {
			t.Errorf("%s: want more recall from stage 2, and from stage 3 no less precision and %g more F", c.corpus, c.gain)
		}
		if run("3", "rules").F() <= paired.F()+1 {
			t.Errorf("%s: want a higher F from --repair rules", c.corpus)
		}
	}
}

func BenchmarkChunk(b *testing.B) {
	m := methodtest.Train(b, Method, corpustest.Load(b, "sinica/train.txt", "base"), method.Options{CKIP: true})
	methodtest.Benchmark(b, corpustest.Load(b, "sinica/test.txt", "base"), m)
}
