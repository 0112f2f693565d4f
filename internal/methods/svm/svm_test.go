package svm

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/learn/chain"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/score"
	"github.com/chunkbeam/chunkbeam/schemas"
)

func TestHingeAgainstEnumeration(t *testing.T) {
	const labels = 3
	r := rand.New(rand.NewPCG(1, 1))
	weight := func() float32 { return float32(r.IntN(4000)-2000) / chain.Unit }
	for range 200 {
		steps := chain.NewTransitions(labels, func(_, _ int32) bool { return true })
		steps.Update(func(int, float32) float32 { return weight() })
		gold, scores := []int32{r.Int32N(labels), r.Int32N(labels), r.Int32N(labels)}, make([]float32, 3*steps.Width())
		for i := range scores {
			scores[i] = weight()
		}
		score := func(path []int32) float64 {
			return steps.PathScore(path, scores) + steps.Charge(path, 0, scores, make([]float32, steps.Len()))
		}
		want, wantRows := math.Inf(-1), make([]float32, len(scores))
		var rival []int32
		for n := range int32(labels * labels * labels) {
			path := []int32{n % labels, n / labels % labels, n / labels / labels}
			loss := score(path) - score(gold)
			for i := range path {
				if path[i] != gold[i] {
					loss += margin
				}
			}
			if loss > want {
				want, rival = loss, path
			}
		}
		for i := range gold {
			wantRows[i*steps.Width()+int(rival[i])]++
			wantRows[i*steps.Width()+int(gold[i])]--
		}
		if got := new(hinge).Gradient(steps, gold, scores, make([]float32, steps.Len())); got != want || !slices.Equal(scores, wantRows) {
			t.Fatalf("loss %g and gradient %v, want %g and %v", got, scores, want, wantRows)
		}
	}
}

// The middle word is a chunk if the tags around it differ, which no sum of
// weights for those two tags can tell.
func TestProductsLearnExclusiveOr(t *testing.T) {
	var cases []schemas.Sentence
	for _, tags := range [][]string{{"A", "M", "A"}, {"A", "M", "B"}, {"B", "M", "A"}, {"B", "M", "B"}} {
		s := schemas.Sentence{Words: tags, Tags: tags}
		if tags[0] != tags[2] {
			s.Chunks = []schemas.Chunk{{Start: 1, End: 2, Label: "X"}}
		}
		cases = append(cases, s)
	}
	for _, setting := range [][2]string{{"structured", "1"}, {"structured", "2"}, {"pairwise", "1"}, {"pairwise", "2"}} {
		kind, degree := setting[0], setting[1]
		o := method.Options{Params: map[string]string{"features": "pos", "svm": kind, "degree": degree}}
		m, err := Method.Learn(t.Context(), slices.Repeat(cases, 100), o)
		if err != nil {
			t.Fatal(err)
		}
		learned := true
		for _, s := range cases {
			got, _ := m.NewChunker(false).Chunk(nil, method.NewClause(s.Words, s.Tags))
			learned = learned && len(got) == len(s.Chunks) && score.Spans(s.Chunks, got, true).Correct == int64(len(got))
		}
		if learned != (degree == "2") {
			t.Errorf("%s, degree %s: learned is %v", kind, degree, learned)
		}
	}
}
