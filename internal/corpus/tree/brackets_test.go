package tree

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/schemas"
)

func listed(chunks []schemas.Chunk) string {
	var parts []string
	for _, c := range chunks {
		parts = append(parts, fmt.Sprintf("%s:%d-%d", c.Label, c.Start, c.End))
	}
	return strings.Join(parts, " ")
}

func TestBracketsAndTheirTopLayer(t *testing.T) {
	for _, c := range []struct{ tree, brackets, top string }{
		{"( (S (NP-SBJ-1 (PRP I)) (VP (VBD sat) (PP (IN on) (NP (PRP it)))) (. .)))",
			"S:0-5 NP:0-1 VP:1-4 PP:2-4 NP:3-4", "NP:0-1 VP:1-4 .:4-5"},
		{"(ROOT (S (VP (VB Go) (ADVP (RB home)))))", "S:0-2 VP:0-2 ADVP:1-2", "VP:0-2"},
		{"(CLAUSE (S (theme:NP (Head:Nh 她)) (Head:V_2 有) (range:N‧的 (head:Na 書) (Head:DE 的))) (PERIODCATEGORY 。))",
			"S:0-4 NP:0-1 N‧的:2-4", "NP:0-1 V_2:1-2 N‧的:2-4"},
		{"(TOP (NP (NN a)) (VP (VB b)))", "NP:0-1 VP:1-2", "NP:0-1 VP:1-2"},
	} {
		root, err := Parse(c.tree)
		if err != nil {
			t.Fatal(err)
		}
		words, tags := root.Tokens(nil, nil)
		brackets := Brackets(nil, root)
		if got := listed(brackets); got != c.brackets || !Nested(brackets, len(words)) {
			t.Errorf("%s: brackets are %s, want %s", c.tree, got, c.brackets)
		}
		if a, b := listed(Chunks(nil, root, All)), listed(TopLayer(nil, brackets, tags)); a != c.top || b != c.top {
			t.Errorf("%s: the top layer is %s from the tree and %s from its brackets, want %s", c.tree, a, b, c.top)
		}
		if again := Brackets(nil, Build(brackets, words, tags)); !slices.Equal(again, brackets) {
			t.Errorf("%s: the tree built from its brackets has %s", c.tree, listed(again))
		}
	}
}

func TestNestedRefuses(t *testing.T) {
	for name, brackets := range map[string][]schemas.Chunk{
		"crossing":     {{Start: 0, End: 2}, {Start: 1, End: 3}},
		"inner first":  {{Start: 0, End: 1}, {Start: 0, End: 2}},
		"out of order": {{Start: 2, End: 3}, {Start: 0, End: 1}},
		"empty":        {{Start: 1, End: 1}},
		"too long":     {{Start: 0, End: 4}},
		"negative":     {{Start: -1, End: 1}},
	} {
		if Nested(brackets, 3) {
			t.Errorf("%s: accepted", name)
		}
	}
}

func TestDraw(t *testing.T) {
	brackets := []schemas.Chunk{{End: 5, Label: "S"}, {End: 2, Label: "VP"}, {Start: 1, End: 2, Label: "NP"}, {Start: 4, End: 5, Label: "PP"}}
	want := []Line{{"S", 0}, {"├─ VP", 1}, {"│  ├─ a/A", -1}, {"│  └─ NP b/B", 2}, {"├─ c/C d/D", -1}, {"└─ PP e/E", 3}, {"f/F", -1}}
	if got := Draw(brackets, strings.Fields("a b c d e f"), strings.Fields("A B C D E F")); !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}
