package main

import (
	"slices"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/testutil/methodtest"
	"github.com/chunkbeam/chunkbeam/schemas"
)

func TestChineseWordsAreJoinedAndCutWithinTheirChunks(t *testing.T) {
	// Each sentence is a noun phrase and then a verb.
	sentence := func(written string) schemas.Sentence {
		s := methodtest.Sentence(written + " 来/VV")
		n := len(s.Words)
		s.Chunks = []schemas.Chunk{{Start: 0, End: n - 1, Label: "NP"}, {Start: n - 1, End: n, Label: "VP"}}
		return s
	}
	surnamesApart := func(s schemas.Sentence) schemas.Sentence { return withSurnamesApart(text{s})[0] }
	for _, c := range []struct {
		change   func(schemas.Sentence) schemas.Sentence
		from, to string
	}{
		{withWholeNames, "马克·/NR 吐温/NR 和/CC 雷/NR ·/PU 德/NR", "马克·吐温/NR 和/CC 雷·德/NR"},
		{withSuffixesJoined, "铜锣/PROPN 湾/PART 的/PART 支持/VERB 者/PART", "铜锣湾/PROPN 的/PART 支持者/NOUN"},
		{surnamesApart, "王芳/NR 和/CC 北京/NR 李明华/NR", "王/NR 芳/NR 和/CC 北京/NR 李/NR 明华/NR"},
	} {
		got, want := c.change(sentence(c.from)), sentence(c.to)
		if !slices.Equal(got.Words, want.Words) || !slices.Equal(got.Tags, want.Tags) || !slices.Equal(got.Chunks, want.Chunks) {
			t.Errorf("%s gives %v %v %v", c.from, got.Words, got.Tags, got.Chunks)
		}
	}
}
