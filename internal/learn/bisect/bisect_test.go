package bisect

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/corpus/tree"
	"github.com/chunkbeam/chunkbeam/internal/method"
)

// recursive is Lee and Chen's RecursiveChunker.
func recursive(words []string, curve []float64) string {
	if len(words) == 1 {
		return fmt.Sprintf("(%s %[1]s)", words[0])
	}
	gap := slices.Index(curve, slices.Min(curve))
	return "(X " + recursive(words[:gap+1], curve[:gap]) + " " + recursive(words[gap+1:], curve[gap+1:]) + ")"
}

func TestAgainstRecursion(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	var b Tree
	for range 500 {
		words, curve, cuts := []string{"w"}, []float64(nil), []bool(nil)
		for i := range 1 + r.IntN(12) {
			words, curve, cuts = append(words, fmt.Sprint(i)), append(curve, float64(r.IntN(5))), append(cuts, r.IntN(4) == 0)
		}
		if want := recursive(words, curve); !b.Split(method.NewClause(words, words), curve) || b.String() != want {
			t.Fatalf("%v: got %s, want %s", curve, &b, want)
		}
		root, _ := tree.Parse(b.String())
		phrases := map[[2]int]bool{}
		root.Walk(func(n *tree.Node) { phrases[[2]int{n.Start, n.End}] = true })
		b.Align(cuts)
		for _, c := range AppendChunks(nil, cuts, len(words)) {
			if !phrases[[2]int{c.Start, c.End}] {
				t.Fatalf("%v is no phrase of %s", c, &b)
			}
		}
	}
}

func TestSmallTreesAndClauses(t *testing.T) {
	const mark = "COMMACATEGORY"
	for want, tags := range map[string][]string{
		"(X (a w))": {"a"},
		"(CLAUSE (X (a w) (b w)) (COMMACATEGORY w))": {"a", "b", mark},
		"(CLAUSE (X (a w)) (COMMACATEGORY w))":       {"a", mark},
		"(X (COMMACATEGORY w))":                      {mark},
	} {
		var b Tree
		if b.Split(method.NewClause(slices.Repeat([]string{"w"}, len(tags)), tags), make([]float64, len(tags)-1)); b.String() != want {
			t.Errorf("got %s, want %s", &b, want)
		}
	}
}

func TestDepthLimit(t *testing.T) {
	words := slices.Repeat([]string{"w"}, 100000)
	curve := make([]float64, len(words))
	var b Tree
	if b.Split(method.NewClause(words, words), curve) {
		t.Error("a tree 100,000 deep was accepted")
	}
	words = words[:tree.MaxDepth-1]
	if !b.Split(method.NewClause(words, words), curve) {
		t.Fatal("a tree within the limit was declined")
	}
	if _, err := tree.Parse(b.String()); err != nil {
		t.Error(err)
	}
}
