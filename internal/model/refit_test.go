package model

import (
	"fmt"
	"reflect"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/model/calibrate"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// goldText has 400 different sentences. Those that wrong picks are no noun phrases.
func goldText(wrong func(i int, s schemas.Sentence) bool) (gold []schemas.Sentence) {
	for i := range 400 {
		s := parse(fmt.Sprintf("[NP the/DT w%d/NN ] ./.", i))
		if wrong(i, s) {
			s.Chunks[0].Label = "ADVP"
		}
		gold = append(gold, s)
	}
	return gold
}

func confidenceOf(t *testing.T, stored *Stored, use Use, s schemas.Sentence) float64 {
	t.Helper()
	m, err := stored.Open(use)
	if err != nil {
		t.Fatal(err)
	}
	m.NewBracketer(true).Bracket(&s)
	return s.Chunks[0].Confidence
}

func TestARefitFollowsTheGold(t *testing.T) {
	gold := goldText(func(i int, _ schemas.Sentence) bool { return i%4 == 0 })
	for _, folds := range []int{0, 5} {
		stored := train(t, Spec{Methods: []string{"btm"}, Folds: folds}, repeated(300, "[NP the/DT dog/NN ] ./."))
		m, _ := stored.Open(Use{})
		before := confidenceOf(t, stored, Use{}, gold[1])
		after := confidenceOf(t, stored, Use{Calibrations: []calibrate.Calibration{m.Refit(gold).All}}, gold[1])
		if before < 0.95 || after < 0.7 || after > 0.75 {
			t.Errorf("%d folds: three in four are right, and the confidence went from %g to %g", folds, before, after)
		}
	}
}

func TestGoldIsScoredByARefitThatHasNotSeenIt(t *testing.T) {
	stored := train(t, Spec{Methods: []string{"btm"}, Folds: 5}, repeated(300, "[NP the/DT dog/NN ] ./."))
	m, _ := stored.Open(Use{})
	right := goldText(func(int, schemas.Sentence) bool { return false })
	part := partOf(right[0].Words, refitParts)
	a, b := m.Refit(right), m.Refit(goldText(func(_ int, s schemas.Sentence) bool { return partOf(s.Words, refitParts) == part }))
	if reflect.DeepEqual(a.All, b.All) {
		t.Fatal("the gold changed nothing")
	}
	for _, s := range right[:20] {
		same := confidenceOf(t, stored, Use{Calibrations: a.Without}, s) == confidenceOf(t, stored, Use{Calibrations: b.Without}, s)
		if own := partOf(s.Words, refitParts) == part; same != own {
			t.Errorf("%v: its own gold changed: %v; its confidence stayed: %v", s.Words, own, same)
		}
	}
}
