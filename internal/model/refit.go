package model

import (
	"hash/crc32"

	"github.com/chunkbeam/chunkbeam/internal/model/calibrate"
	"github.com/chunkbeam/chunkbeam/schemas"
)

const (
	// MinRefitSentences is the fewest gold sentences on which a promise is refitted.
	MinRefitSentences = 100
	refitParts        = 5
)

// Refit is a model's calibration fitted again, to gold sentences of the user's text.
type Refit struct {
	// All has seen every gold sentence. It is for the user's corpus.
	All calibrate.Calibration
	// Without holds a calibration for each part of the gold, which it has not
	// seen. As Use.Calibrations they score the gold fairly.
	Without []calibrate.Calibration
}

// Refit brackets gold sentences that the model was not trained on, and moves
// its calibration, if it has one, as far as their evidence goes.
func (m *Model) Refit(gold []schemas.Sentence) Refit {
	predictions, parts := m.predict(gold)
	fit := func(without int) calibrate.Calibration {
		seen := observe(predictions, func(i int) bool { return parts[i] != without })
		if m.Calibration == nil {
			return *calibrate.Fit(seen, m.labelled(predictions))
		}
		return *m.Calibration.Refit(seen)
	}
	r := Refit{All: fit(-1)}
	for part := range refitParts {
		r.Without = append(r.Without, fit(part))
	}
	return r
}

// predict brackets gold sentences with the last calibration left out, and gives the part of each.
func (m *Model) predict(gold []schemas.Sentence) (predictions []Prediction, parts []int) {
	b := m.NewBracketer(true)
	b.calibrations = nil
	for i := range gold {
		s := gold[i]
		b.Bracket(&s)
		predictions = append(predictions, m.newPrediction(&gold[i], &s))
		parts = append(parts, partOf(s.Words, refitParts))
	}
	return predictions, parts
}

// partOf deals a sentence to one of some parts by its words, so that any worker finds the same.
func partOf(words []string, parts int) int {
	var sum uint32
	for _, word := range words {
		sum = crc32.Update(sum, crc32.IEEETable, []byte(word))
	}
	return int(sum % uint32(parts))
}
