package score

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// sentence reads "[NP a/DT dog/NN ] barked/VBD". Tags are optional.
func sentence(text string) *schemas.Sentence {
	s := &schemas.Sentence{Method: "test"}
	for _, field := range strings.Fields(text) {
		switch {
		case field[0] == '[':
			s.Chunks = append(s.Chunks, schemas.Chunk{Start: len(s.Words), Label: field[1:], Confidence: 1})
		case field == "]":
			s.Chunks[len(s.Chunks)-1].End = len(s.Words)
		default:
			word, tag, tagged := strings.Cut(field, "/")
			if s.Words = append(s.Words, word); tagged {
				s.Tags = append(s.Tags, tag)
			}
		}
	}
	return s
}

// scored adds gold and predicted sentences, which alternate.
func scored(t *testing.T, tally *Tally, pairs ...*schemas.Sentence) Summary {
	t.Helper()
	for pair := range slices.Chunk(pairs, 2) {
		if err := tally.Add(pair[0], pair[1]); err != nil {
			t.Fatal(err)
		}
	}
	return tally.Summary()
}

func wantCounts(t *testing.T, name string, got Score, correct, gold, predicted int64) {
	t.Helper()
	if want := (Counts{correct, gold, predicted}).score(); got != want {
		t.Errorf("%s: got %+v, want %+v", name, got, want)
	}
}

func wantRate(t *testing.T, name string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 0.005) {
		t.Errorf("%s: got %.3f, want %.3f", name, got, want)
	}
}

func TestSpanScores(t *testing.T) {
	s := scored(t, &Tally{},
		sentence("[NP a b ] [VP c ] d [PP e ] [NP f g ]"),
		sentence("[NP a b ] [NP c ] d [PP e ] [NP f ] [NP g ]"))
	wantCounts(t, "labelled", s.Labelled, 2, 4, 5)
	wantCounts(t, "unlabelled", s.Unlabelled, 3, 4, 5)
	wantCounts(t, "with outside", s.WithOutside, 4, 5, 6)
	wantCounts(t, "boundary", s.Boundary, 5, 5, 6)
	wantCounts(t, "NP", s.Types[0].Score, 1, 2, 4)
	wantRate(t, "macro F", s.Macro.F, (100.0/3+100+0)/3)
	wantRate(t, "token accuracy", s.TokenAccuracy, 500.0/7)
	if want := []ChunkLength{{1, 2, 4, 2, 4}, {2, 2, 1, 1, 1}}; !slices.Equal(s.ChunkLengths, want) {
		t.Errorf("chunk lengths: %v", s.ChunkLengths)
	}
}

func TestCoveringChunksHaveOneBoundaryEach(t *testing.T) {
	s := scored(t, &Tally{},
		sentence("[X a/N ] [X b/V ] ，/COMMACATEGORY [X c/V ]"),
		sentence("[X a/N b/V ] ，/COMMACATEGORY [X c/V ]"))
	wantCounts(t, "boundary", s.Boundary, 2, 3, 2)
}

// The worked examples of Lee and Chen, "Building a Bracketed Corpus Using φ² Statistics".
func TestLeeAndChen(t *testing.T) {
	parse := func(brackets string) string {
		text := strings.NewReplacer("[", "(X ", "]", ")").Replace(brackets)
		for _, word := range "ABCDEFGHIJ" {
			text = strings.Replace(text, string(word), fmt.Sprintf("(t %c)", word), 1)
		}
		return text
	}
	gold, predicted := sentence("A B C D E F G H I J"), sentence("[X A B ] [X C ] [X D E ] [X F ] [X G H ] [X I J ]")
	gold.Tree = "( " + parse("[A B [[C D] E [F]] [G H I] J]") + ")"
	predicted.Tree = parse("[[A B] [C [[D E] [F [[G H] [I J]]]]]]")
	c := scored(t, &Tally{}, gold, predicted).Crossing
	wantRate(t, "tree precision", c.Tree.Precision, 500.0/9)
	wantRate(t, "tree recall", c.Tree.Recall, 200.0/5)
	wantRate(t, "chunk correct rate", c.ChunkRate, 400.0/6)
	wantRate(t, "one-word share", c.OneWordShare, 200.0/6)
	wantRate(t, "longer chunks", c.LongerRate, 50)
	wantRate(t, "sentence correct rate", c.SentenceRate, 0)
}

func TestNestingAgainstAllPairs(t *testing.T) {
	const words = 12
	random := rand.New(rand.NewPCG(1, 2))
	var n nesting
	for range 300 {
		var brackets []schemas.Chunk
		var grow func(start, end int)
		grow = func(start, end int) {
			for range random.IntN(3) {
				brackets = append(brackets, schemas.Chunk{Start: start, End: end})
			}
			if end-start > 1 {
				middle := start + 1 + random.IntN(end-start-1)
				grow(start, middle)
				grow(middle, end)
			}
		}
		grow(0, words)
		n.reset(brackets, words)
		for start := range words {
			for end := start + 1; end <= words; end++ {
				want := slices.ContainsFunc(brackets, func(b schemas.Chunk) bool {
					return b.Start < start && start < b.End && b.End < end || start < b.Start && b.Start < end && end < b.End
				})
				if n.crosses(schemas.Chunk{Start: start, End: end}) != want {
					t.Fatalf("[%d, %d) against %v: want %v", start, end, brackets, want)
				}
			}
		}
	}
}

func TestCoverageAndLengths(t *testing.T) {
	long := "[NP a b ] " + strings.Repeat("c ", 9)
	declined, allO, second, nothing := sentence("a b"), sentence("a b"), sentence(long), sentence("a b")
	declined.Method, allO.Method, second.Method = "", schemas.MethodGold, "second"
	gold := sentence("[NP a b ]")
	s := scored(t, &Tally{}, gold, declined, gold, allO, gold, gold, sentence(long), second, gold, nothing)
	wantRate(t, "coverage", s.Coverage, 60)
	wantCounts(t, "all", s.Labelled, 2, 5, 2)
	wantCounts(t, "matched", s.Matched.Labelled, 2, 3, 2)
	wantCounts(t, "unmatched", s.Unmatched.Labelled, 0, 2, 0)
	var got []string
	for _, set := range slices.Concat(s.Methods, s.ByLength, s.UpToLength) {
		got = append(got, fmt.Sprint(set.Name, ":", set.Sentences))
	}
	if want := "second:1 test:2 1-10:4 11-20:1 1-10:4 1-20:5 1-30:5 1-40:5"; strings.Join(got, " ") != want {
		t.Errorf("got %v, want %s", got, want)
	}
}

func TestCutoffs(t *testing.T) {
	gold, predicted := sentence("[NP a b ] [VP c ] [NP d ]"), sentence("[NP a b ] [VP c d ]")
	predicted.Chunks[0].Confidence, predicted.Chunks[1].Confidence = 0.9, 0.55
	cutoffs := scored(t, &Tally{}, gold, predicted, gold, gold).Cutoffs
	at := func(confidence float64) Cutoff { return cutoffs[slices.Index(thresholds[:], confidence)] }
	wantCounts(t, "at 0.5", at(0.5).Labelled, 4, 6, 5)
	wantCounts(t, "at 0.9", at(0.9).Labelled, 4, 6, 4)
	wantCounts(t, "at 0.95", at(0.95).Labelled, 3, 6, 3)
	wantRate(t, "words at 0.9", at(0.9).WordCoverage, 75)
	wantRate(t, "sentences at 0.9", at(0.9).Whole.Share, 50)
	if cutoffs := scored(t, &Tally{}, gold, gold).Cutoffs; cutoffs != nil {
		t.Errorf("equal confidences gave %v", cutoffs)
	}
}

func TestOtherSegmentation(t *testing.T) {
	s := scored(t, &Tally{Known: func(word string) bool { return word == "我們" }},
		sentence("[NP 我們/Nhaa ] 去/VC1 [NP 圖書館/Ncb ] 了/Ta"),
		sentence("[NP 我們/Nhab ] 去/P61 [NP 圖書/Na 館/Nc ] 了/Ta"))
	wantCounts(t, "chunks", s.Labelled, 2, 2, 2)
	wantCounts(t, "segmentation", s.Segmentation.Score, 3, 4, 5)
	wantRate(t, "unseen recall", s.Segmentation.UnseenRecall, 200.0/3)
	wantCounts(t, "tags", s.Tagging.Joint, 1, 4, 5)
	wantRate(t, "layer accuracy", s.Tagging.LayerAccuracy, 200.0/3)
}

func TestAddRefuses(t *testing.T) {
	outside, wrongTree := sentence("[NP a b c ]"), sentence("a b c")
	outside.Chunks[0].End, wrongTree.Tree = 4, "(S (t a))"
	for want, predicted := range map[string]*schemas.Sentence{
		`word 2: the gold has "b" and the prediction has "x"`:   sentence("a x c"),
		`"c" and the prediction has the end of the sentence`:    sentence("a b"),
		`the end of the sentence and the prediction has "cd"`:   sentence("a b cd"),
		"predicted sentence: chunk [0, 4)":                      outside,
		"predicted sentence: it has 3 words but its tree has 1": wrongTree,
		"3 words but 1 tags":                                    sentence("a/T b c"),
	} {
		var tally Tally
		if err := tally.Add(sentence("a b c"), predicted); err == nil || !strings.Contains(err.Error(), want) || tally.Summary().Sentences != 0 {
			t.Errorf("got %v, want %q and nothing counted", err, want)
		}
	}
}

func TestMistakes(t *testing.T) {
	for want, pair := range map[string][2]string{
		"label [PP] → [SBAR]: b c [PP d] | b c [SBAR d]":          {"a b c [PP d ]", "a b c [SBAR d ]"},
		"merged [NP] O [NP] → [NP]: [NP a] b [NP c] | [NP a b c]": {"[NP a ] b [NP c ]", "[NP a b c ]"},
		"split [NP] → [D…J] [N]: [NP a b c] | [a b] [c]":          {"[NP a/D b/J c/N ]", "[X a/D b/J ] [X c/N ]"},
		"boundary [NP] O → O [NP]: [NP a b] c | a [NP b c]":       {"[NP a b ] c", "a [NP b c ]"},
		"missed [VP] → O: a [VP b] | a b":                         {"[NP a ] [VP b ]", "[X a ] b"},
		"spurious O → [NP]: ab | [NP a] b":                        {"ab", "[NP a ] b"},
	} {
		gold, predicted := sentence(pair[0]), sentence(pair[1])
		mistakes := scored(t, &Tally{}, gold, predicted, gold, predicted).Mistakes
		if len(mistakes) != 1 || mistakes[0].Count != 2 {
			t.Fatalf("%s: got %+v", want, mistakes)
		}
		m := mistakes[0]
		if got := fmt.Sprintf("%s %s → %s: %s | %s", m.Kind, m.Gold, m.Predicted, m.Example.Gold, m.Example.Predicted); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestMemoryIsBounded(t *testing.T) {
	var tally Tally
	gold, common := sentence("[NP a ]"), sentence("[VP a ]")
	for i := range 2 * maxNames {
		predicted := sentence(fmt.Sprintf("[L%d a ]", i))
		if i%100 == 0 {
			predicted = common
		}
		if err := tally.Add(gold, predicted); err != nil {
			t.Fatal(err)
		}
	}
	s := tally.Summary()
	if len(s.Types) > maxNames+1 || len(tally.mistakes.byShape) > maxMistakes || s.Mistakes[0].Predicted != "[VP]" {
		t.Errorf("%d types, %d mistakes, led by %+v", len(s.Types), len(tally.mistakes.byShape), s.Mistakes[0])
	}
}

// Any two ways to cut one text must be scored, white space and empty words included.
func TestRandomSegmentations(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	cut := func() *schemas.Sentence {
		s := &schemas.Sentence{Method: "test"}
		for text := "ab c  defg "; text != ""; {
			n := random.IntN(min(4, len(text)+1))
			s.Words, text = append(s.Words, text[:n]), text[n:]
		}
		for i := random.IntN(2); i < len(s.Words); i += random.IntN(2) {
			end := min(i+1+random.IntN(3), len(s.Words))
			s.Chunks, i = append(s.Chunks, schemas.Chunk{Start: i, End: end, Label: "NP"}), end
		}
		return s
	}
	for range 2000 {
		gold, predicted := cut(), cut()
		s := scored(t, &Tally{}, gold, predicted)
		if s.Labelled.Precision > 100 || s.Labelled.Recall > 100 || s.WithOutside.Recall > 100 || len(s.Tables()) == 0 {
			t.Fatalf("%+v against %+v gave %+v", gold, predicted, s)
		}
	}
}

func TestTablesLeaveOutWhatDoesNotApply(t *testing.T) {
	text := texttable.Text(scored(t, &Tally{}, sentence("[NP a b ] [VP c ]"), sentence("[X a b ] [X c ]")).Tables())
	for _, absent := range []string{" labelled", "By type", "Coverage", "confidence", "EVALB", "segmentation", "errors", "sentence length"} {
		if strings.Contains(text, absent) {
			t.Errorf("%q is in\n%s", absent, text)
		}
	}
	if !strings.Contains(text, "unlabelled     100.00") {
		t.Errorf("no unlabelled score in\n%s", text)
	}
}

func TestJSON(t *testing.T) {
	if _, err := json.Marshal(new(Tally).Summary()); err != nil {
		t.Fatal(err)
	}
	data, err := json.Marshal(scored(t, &Tally{}, sentence("[NP a ] [NP b ]"), sentence("[NP a ] [VP b ]")))
	want := `"labelled":{"precision":50,"recall":50,"f":50,"correct":1,"gold":2,"predicted":2}`
	if err != nil || !strings.Contains(string(data), want) {
		t.Errorf("got %s, %v", data, err)
	}
}

func BenchmarkAdd(b *testing.B) {
	gold := sentence(strings.Repeat("[NP a/DT b/NN ] [VP c/VB ] ,/, ", 6))
	predicted := sentence(strings.Repeat("[NP a/DT b/NN ] [VP c/VB ] ,/, ", 5) + "[NP a/DT b/NN c/VB ] ,/,")
	var tally Tally
	b.ReportAllocs()
	for b.Loop() {
		if err := tally.Add(gold, predicted); err != nil {
			b.Fatal(err)
		}
	}
}
