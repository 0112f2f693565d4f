package concordance

import (
	"slices"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/base/sample"
	"github.com/chunkbeam/chunkbeam/internal/query"
	"github.com/chunkbeam/chunkbeam/schemas"
)

func TestLinesAlignOnTheMatch(t *testing.T) {
	var got []byte
	for _, text := range []string{"one two three x four five sixteen seventeen", "我們 在 台北 x 看 書", "x", "e\u0301 \x1b[2J x"} {
		s := &schemas.Sentence{Source: "in/a\a.txt", Offset: 7, Words: strings.Fields(text)}
		at := slices.Index(s.Words, "x")
		got = AppendLine(got, s, query.Match{Start: at, End: at + 1}, 11)
	}
	want := ` two three <x> four five         a\a.txt@7
   在 台北 <x> 看 書             a\a.txt@7
           <x>                   a\a.txt@7
 ` + "e\u0301" + ` \x1b[2J <x>                   a\a.txt@7
`
	if string(got) != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestRows(t *testing.T) {
	s := &schemas.Sentence{Source: "a.txt", ID: "-1", Words: append([]string{"=1", "a,b", "c"}, slices.Repeat([]string{"w"}, 200)...)}
	want := `a.txt,0,'-1,,1,3,'=1,"a,b c",w` + strings.Repeat(" w", contextWords-1) + "\n"
	if got := AppendCSV(nil, Row(s, query.Match{Start: 1, End: 3})); string(got) != want {
		t.Errorf("got %s", got)
	}
}

// draw samples the first two words of 2,500 sentences, and numbers those 5,000 matches.
func draw(seed int64, source string) []int {
	drawn := sample.Lowest[int]{Size: 100}
	for i := range 5000 {
		s := &schemas.Sentence{Source: source, Offset: int64(i / 2), Words: []string{"a", "b"}}
		drawn.Add(MatchKey(SentenceKey(seed, s), query.Match{Start: i % 2, End: i%2 + 1}), i)
	}
	return drawn.InOrder()
}

func TestASampleIsEvenAndDoesNotDependOnThePath(t *testing.T) {
	drawn := draw(1, "news/a.txt")
	if moved := draw(1, "old/b.txt"); !slices.Equal(moved, drawn) {
		t.Errorf("at one path: %v\nat another: %v", drawn, moved)
	}
	if median := drawn[50]; median < 1800 || median > 3200 {
		t.Errorf("the median of the sample is %d", median)
	}
	if sentences := slices.CompactFunc(slices.Clone(drawn), func(a, b int) bool { return a/2 == b/2 }); len(sentences) < 90 {
		t.Errorf("the matches come from only %d sentences", len(sentences))
	}
	if slices.Equal(draw(2, "news/a.txt"), drawn) {
		t.Error("the seed changes nothing")
	}
}
