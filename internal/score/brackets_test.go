package score

import (
	"iter"
	"slices"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/corpus/tree"
	"github.com/chunkbeam/chunkbeam/schemas"
)

func nestedSentence(t *testing.T, text string) *schemas.Sentence {
	t.Helper()
	root, err := tree.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	s := &schemas.Sentence{Brackets: tree.Brackets(nil, root), Chunks: tree.Chunks(nil, root, tree.All), Method: "nested"}
	s.Words, s.Tags = root.Tokens(nil, nil)
	return s
}

const (
	attachedLow  = "(S (NP (P I)) (VP (V saw) (NP (NP (D a) (N man)) (PP (I with) (NP (N it))))) (. .))"
	attachedHigh = "(S (NP (P I)) (VP (V saw) (NP (D a) (N man)) (ADVP (I with) (NP (N it)))) (. .))"
)

func TestBracketScoresWorkedByHand(t *testing.T) {
	gold, predicted := nestedSentence(t, attachedLow), nestedSentence(t, attachedHigh)
	predicted.Brackets[4].Confidence = 0.55 // the wrong ADVP
	var tally Tally
	one := func(s *schemas.Sentence) iter.Seq2[Located, error] {
		return func(yield func(Located, error) bool) { yield(Located{Sentence: s}, nil) }
	}
	if _, err := Align(one(gold), one(predicted), tally.Add); err != nil {
		t.Fatal(err)
	}
	s := tally.Summary()
	b := s.Brackets
	if b.Labelled != (Counts{5, 7, 6}).score() || b.Inner != (Counts{2, 4, 3}).score() || b.InnerUnlabelled != (Counts{3, 4, 3}).score() {
		t.Errorf("got %+v", b)
	}
	band := func(name string, correct, gold, predicted int64) Band {
		return Band{name, Counts{correct, gold, predicted}.score()}
	}
	for _, c := range [][2][]Band{
		{b.ByPhraseLength, {band("1", 2, 2, 2), band("2", 1, 2, 2), band("3-5", 1, 2, 1), band("6-10", 1, 1, 1)}},
		{b.BySentenceLength, {band("1-10", 5, 7, 6)}},
		{b.ByConfidence, {band("0.500", 2, 4, 3), band("0.999", 2, 4, 2)}},
	} {
		if !slices.Equal(c[0], c[1]) {
			t.Errorf("got %v, want %v", c[0], c[1])
		}
	}
	want, err := Evalb(strings.NewReader(attachedLow), strings.NewReader(attachedHigh), nil)
	if err != nil || *s.Trees != *want {
		t.Errorf("EVALB gives %+v for the brackets, and %+v (%v) for their trees", s.Trees, want, err)
	}
}

func TestASentenceThatLostAllBracketsLowersRecall(t *testing.T) {
	gold := nestedSentence(t, attachedLow)
	var tally Tally
	for _, predicted := range []*schemas.Sentence{{Words: gold.Words, Tags: gold.Tags}, gold} {
		if err := tally.Add(gold, predicted); err != nil {
			t.Fatal(err)
		}
	}
	if s := tally.Summary(); s.Trees.All.Brackets.Recall != 50 || s.Brackets.Inner.Recall != 50 {
		t.Errorf("got %+v and %+v", s.Trees.All, s.Brackets.Inner)
	}
	crossing := *gold
	crossing.Brackets = []schemas.Chunk{{End: 2}, {Start: 1, End: 3}}
	if err := tally.Add(gold, &crossing); err == nil {
		t.Error("crossing brackets are scored")
	}
}
