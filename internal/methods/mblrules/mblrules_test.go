package mblrules

import (
	"math/rand/v2"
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

func TestStages(t *testing.T) {
	g := learnGrammar(training, 0)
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
		"the longest of four pairs": {
			"{np 这/rN {mp 一/m } 创举/n }",
			"这/rN {mp 一/m } 创举/n",
			"{np 这/rN 一/m 创举/n }",
		},
		"separators on both sides": {
			"{np 古代/t 针灸/n 和/c {np 药物/n } 以及/c 推拿/vN 手法/n }",
			"古代/t 针灸/n 和/c {np 药物/n } 以及/c 推拿/vN 手法/n",
			"{np 古代/t 针灸/n } 和/c {np 药物/n } 以及/c {np 推拿/vN 手法/n }",
		},
		"no rule and no separator": {"{vp 包括/v {np 药物/n }", "包括/v {np 药物/n }"},
		"the ends of the sentence, and a mark never seen": {
			"针灸/n } {np 药物/n ；/； {vp 包括/v",
			"针灸/n 药物/n ；/； 包括/v",
			"{np 针灸/n } {np 药物/n } ；/； {vp 包括/v }",
		},
	} {
		s, marks := predicted(c[0])
		want := c[0]
		for stage := pairing; stage <= retyping; stage++ {
			if c[stage] != "" {
				want = c[stage]
			}
			s.Chunks = (&stages{grammar: g, last: stage}).run(nil, marks, s.Words, s.Tags)
			if got := notation(marksOf(&s), s.Words, s.Tags); got != want {
				t.Errorf("%s, stage %d:\n got %s\nwant %s", name, stage, got, want)
			}
		}
	}
}

func TestCheckedRepairKeepsOnlyRules(t *testing.T) {
	s, marks := predicted("{np 古代/t 针灸/n 和/c {np 药物/n } 以及/c 推拿/v 手法/n }")
	s.Chunks = (&stages{grammar: learnGrammar(training, 0), last: repair, checked: true}).run(nil, marks, s.Words, s.Tags)
	if got := notation(marksOf(&s), s.Words, s.Tags); got != "{np 古代/t 针灸/n } 和/c {np 药物/n } 以及/c 推拿/v 手法/n" {
		t.Errorf("got %s", got)
	}
}

func TestAnyMarksGiveValidChunks(t *testing.T) {
	data := methodtest.Random(1, 30, 9, 4)
	g, random := learnGrammar(data, 0), rand.New(rand.NewPCG(1, 1))
	g.separators[0] = true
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
		paired := (&stages{grammar: g, last: pairing}).run(nil, marks, s.Words, s.Tags)
		if n := score.Spans(facing, paired, false); n.Correct != n.Gold || n.Correct != n.Predicted {
			t.Fatalf("%v: paired %v, want %v", marks, paired, facing)
		}
		at := 0
		for _, c := range (&stages{grammar: g, last: retyping}).run(nil, marks, s.Words, s.Tags) {
			if c.Start < at || c.End <= c.Start || c.End > len(marks) || c.Label == "" {
				t.Fatalf("%v: faulty chunk %v", marks, c)
			}
			at = c.End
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
		gains          bool
	}{{"sinica", "base", 71, true}, {"conll2000", "", 87, true}, {"sinica", "top", 62, false}} {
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
		paired, repaired, retyped, checked := run("1", "any"), run("2", "any"), run("3", "any"), run("3", "rules")
		if c.gains && (repaired.Recall() <= paired.Recall() || retyped.F() <= repaired.F() || checked.F() <= paired.F()+1) {
			t.Errorf("%s: want more recall from stage 2, and a higher F from stage 3 and from checked repair", c.corpus)
		}
	}
}

func BenchmarkChunk(b *testing.B) {
	m := methodtest.Train(b, Method, corpustest.Load(b, "sinica/train.txt", "base"), method.Options{CKIP: true})
	methodtest.Benchmark(b, corpustest.Load(b, "sinica/test.txt", "base"), m)
}
