package score

import (
	"errors"
	"iter"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/schemas"
)

// lines yields a sentence for each line of text, always in the same memory.
func lines(source, text string) iter.Seq2[Located, error] {
	return func(yield func(Located, error) bool) {
		var s schemas.Sentence
		var number int64
		for line := range strings.Lines(text) {
			number++
			words := s.Words[:0]
			s = *sentence(line)
			s.Words, s.Source = append(words, s.Words...), source
			s.Tree = "(S (T " + strings.Join(s.Words, ") (T ") + "))"
			if !yield(Located{&s, number}, nil) {
				return
			}
		}
	}
}

func TestAlignJoinsSentences(t *testing.T) {
	var tally Tally
	joined, err := Align(
		lines("g", "[NP 我們 ] 走 ，\n[NP 你 ] 來 。\n[VP 好 ]\n甲 乙\n丙"),
		lines("p", "[NP 我 們 ] 走 ， [NP 你 ] 來 。\n\n[VP 好 ]\n甲\n乙丙\n\n"), tally.Add)
	s := tally.Summary()
	if err != nil || joined != 2 || s.Sentences != 3 || s.Crossing.GoldTrees != 3 {
		t.Fatalf("%d joined of %d, %d trees, %v", joined, s.Sentences, s.Crossing.GoldTrees, err)
	}
	wantCounts(t, "chunks", s.Labelled, 3, 3, 3)
	wantCounts(t, "words", s.Segmentation.Score, 7, 10, 10)
}

func TestAlignNamesTheFirstDifference(t *testing.T) {
	for _, c := range []struct{ gold, predicted, want string }{
		{"a b\nc d", "a b\nc x", `the gold has "d" (g:2, sentence 2, word 2), but the prediction has "x" (p:2, sentence 2, word 2)`},
		{"a b\nc d", "a\nc d", `the gold has "b" (g:1, sentence 1, word 2), but the prediction has "c" (p:2, sentence 2, word 1)`},
		{"我們", "我 佛", `the gold has "我們" (g:1, sentence 1, word 1), but the prediction has "佛" (p:1, sentence 1, word 2)`},
		{"a\nb", "a", `the prediction ends after 1 sentence(s), but the gold goes on with "b" (g:2`},
		{"a", "a\nb", `the gold ends after 1 sentence(s), but the prediction goes on with "b" (p:2`},
		{"a", "a b", `the gold ends after 1 sentence(s), but the prediction goes on with "b" (p:1`},
		{"a", "", `the prediction ends after 0 sentence(s)`},
		{strings.Repeat(strings.Repeat("a ", 1000)+"\n", 300), "a\n" + strings.Repeat(strings.Repeat("a ", 1000)+"\n", 300),
			"share no sentence end"},
	} {
		if _, err := Align(lines("g", c.gold), lines("p", c.predicted), new(Tally).Add); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v\nwant %s", err, c.want)
		}
	}
}

func TestAlignPassesErrorsOn(t *testing.T) {
	broken := errors.New("broken")
	failing := func(yield func(Located, error) bool) { yield(Located{}, broken) }
	_, fromStream := Align(lines("g", ""), failing, new(Tally).Add)
	_, fromAdd := Align(lines("g", "a"), lines("p", "a"), func(_, _ *schemas.Sentence) error { return broken })
	if !errors.Is(fromStream, broken) || !errors.Is(fromAdd, broken) {
		t.Errorf("got %v and %v", fromStream, fromAdd)
	}
}
