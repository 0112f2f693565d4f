package concordance

import (
	"slices"
	"strings"
	"testing"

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

func draw(seed int64, from, to int) []Drawn {
	sample := Sample{Size: 100}
	for offset := from; offset < to; offset++ {
		s := &schemas.Sentence{Offset: int64(offset)}
		if lot := Lot(seed, s, query.Match{}); sample.Wants(lot) {
			sample.Add(Drawn{Hit: Row(s, query.Match{}), Lot: lot})
		}
	}
	return sample.Hits()
}

func TestASampleIsEvenAndDoesNotDependOnShards(t *testing.T) {
	sameHit := func(a, b Drawn) bool { return a.Hit == b.Hit }
	joined, whole := Sample{Size: 100}, draw(1, 0, 5000)
	for _, d := range slices.Concat(draw(1, 0, 30), draw(1, 30, 3000), draw(1, 3000, 5000)) {
		joined.Add(d)
	}
	if len(whole) != 100 || !slices.EqualFunc(joined.Hits(), whole, sameHit) {
		t.Fatalf("in three shards: %v\nin one: %v", joined.Hits(), whole)
	}
	if median := whole[50].Offset; median < 1800 || median > 3200 {
		t.Errorf("the median of the sample is %d", median)
	}
	if slices.EqualFunc(draw(2, 0, 5000), whole, sameHit) {
		t.Error("the seed changes nothing")
	}
}
