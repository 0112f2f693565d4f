package baseline

import (
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/chunktest"
	"github.com/chunkbeam/chunkbeam/internal/method"
)

func TestContract(t *testing.T) {
	test := append(chunktest.Random(1, 50, 12, 4), chunktest.Sentences("a b ，/COMMACATEGORY", "，/COMMACATEGORY", ". .")...)
	for _, m := range []method.Method{OneWord, Random, RightBranching} {
		chunktest.Contract(t, m, nil, test, method.Options{})
	}
}

func TestOneWord(t *testing.T) {
	if got := chunktest.Bracket(chunktest.Train(t, OneWord, nil, method.Options{}), "a b ，/COMMACATEGORY"); got != "[X a] [X b] ，" {
		t.Error(got)
	}
}

func TestRightBranching(t *testing.T) {
	m := chunktest.Train(t, RightBranching, nil, method.Options{})
	if got := chunktest.Bracket(m, "a b c ."); got != "[X a] [X b c] [X .]" {
		t.Error(got)
	}
	s, c := chunktest.Sentence("a b c ."), m.NewChunker(false)
	c.Chunk(nil, s.Words, s.Tags)
	if got := c.(method.Parser).Tree(); got != "(X (X (a a) (X (b b) (c c))) (. .))" {
		t.Error(got)
	}
}

func TestRandomFollowsTheSeed(t *testing.T) {
	data := chunktest.Random(1, 500, 30, 9)
	chunks := func(seed int64) int64 {
		return chunktest.Score(chunktest.Train(t, Random, nil, method.Options{Seed: seed}), data).Unlabelled.Predicted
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
