package baseline

import (
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/testutil/methodtest"
)

func TestContract(t *testing.T) {
	test := append(methodtest.Random(1, 50, 12, 4), methodtest.Sentences("a b ，/COMMACATEGORY", "，/COMMACATEGORY", ". .")...)
	for _, m := range []method.Method{OneWord, Random, RightBranching} {
		methodtest.Contract(t, m, nil, test, method.Options{})
	}
}

func TestOneWord(t *testing.T) {
	if got := methodtest.Bracket(methodtest.Train(t, OneWord, nil, method.Options{}), "a b ，/COMMACATEGORY"); got != "[X a] [X b] ，" {
		t.Error(got)
	}
}

func TestRightBranching(t *testing.T) {
	m := methodtest.Train(t, RightBranching, nil, method.Options{})
	if got := methodtest.Bracket(m, "a b c ."); got != "[X a] [X b c] [X .]" {
		t.Error(got)
	}
	s, c := methodtest.Sentence("a b c ."), m.NewChunker(false)
	c.Chunk(nil, method.NewClause(s.Words, s.Tags))
	if got := c.(method.Parser).Tree(); got != "(X (X (a a) (X (b b) (c c))) (. .))" {
		t.Error(got)
	}
}

func TestRandomFollowsTheSeed(t *testing.T) {
	data := methodtest.Random(1, 500, 30, 9)
	chunks := func(seed int64) int64 {
		return methodtest.Score(methodtest.Train(t, Random, nil, method.Options{Seed: seed}), data).Unlabelled.Predicted
	}
	var expected float64
	for _, s := range data {
		expected += float64(len(s.Words)+1) / 2
	}
	first, again, other := chunks(1), chunks(1), chunks(2)
	if ratio := float64(first) / expected; first != again || first == other || ratio < 0.95 || ratio > 1.05 {
		t.Errorf("%d, %d and with another seed %d chunks; want about %g", first, again, other, expected)
	}
}
