package mblrules

import (
	"errors"
	"maps"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/score"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// noType is the paper's type for a word outside all phrases.
const noType = "-"

// BoundaryScore counts the words of one type. A word is correct if both its
// boundary and its type are.
type BoundaryScore struct {
	Type string
	score.Counts
}

// ScoreBoundaries scores the learner's predictions before any stage, as in the
// paper's Table 1. It returns the types in byte order, then "-" for the words
// outside phrases. The model must come from Method.
func ScoreBoundaries(trained method.Model, gold []schemas.Sentence) ([]BoundaryScore, error) {
	m, ok := trained.(*model)
	if !ok {
		return nil, errors.New("only an mbl-rules model predicts boundaries")
	}
	c, counts := m.newChunker(), map[string]score.Counts{}
	for i := range gold {
		predicted, _ := c.predict(method.NewClause(gold[i].Words, gold[i].Tags))
		for k, want := range marksOf(&gold[i]) {
			got := score.Counts{Predicted: 1}
			if predicted[k] == want {
				got.Correct = 1
			}
			counts[want.label] = counts[want.label].Plus(score.Counts{Gold: 1})
			counts[predicted[k].label] = counts[predicted[k].label].Plus(got)
		}
	}
	var scores []BoundaryScore
	for _, label := range slices.Sorted(maps.Keys(counts)) {
		if label != "" {
			scores = append(scores, BoundaryScore{label, counts[label]})
		}
	}
	return append(scores, BoundaryScore{noType, counts[""]}), nil
}

func marksOf(s *schemas.Sentence) []mark {
	marks := make([]mark, len(s.Words))
	for _, c := range s.Chunks {
		for i := c.Start; i < c.End; i++ {
			marks[i].label = c.Label
			if i > c.Start && i < c.End-1 {
				marks[i].boundary = inside
			}
		}
		marks[c.Start].boundary |= left
		marks[c.End-1].boundary |= right
	}
	return marks
}
