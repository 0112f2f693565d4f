package calibrate

import (
	"slices"

	"github.com/chunkbeam/chunkbeam/schemas"
)

// Observation is what a method did with one held-out sentence.
type Observation struct {
	// Chunks are the predicted ones, with raw confidence. A declined sentence has none.
	Chunks []schemas.Chunk `json:"chunks,omitempty"`
	// Verdicts holds one entry per chunk.
	Verdicts []Verdict `json:"verdicts,omitempty"`
	Words    int       `json:"words"`
	// Gold is the number of gold chunks.
	Gold int `json:"gold"`
}

// Verdict says how much of a predicted chunk is right.
type Verdict int

// The verdicts, from worst to best.
const (
	Wrong Verdict = iota
	RightSpan
	RightSpanAndLabel
)

// Observe marks as right or wrong the predicted chunks of a sentence, which it copies.
func Observe(gold, predicted []schemas.Chunk, words int) Observation {
	o := Observation{Chunks: slices.Clone(predicted), Verdicts: make([]Verdict, len(predicted)), Words: words, Gold: len(gold)}
	for i, p := range predicted {
		for len(gold) > 0 && gold[0].Start < p.Start {
			gold = gold[1:]
		}
		if len(gold) > 0 && gold[0].Start == p.Start && gold[0].End == p.End {
			o.Verdicts[i] = RightSpan
			if gold[0].Label == p.Label {
				o.Verdicts[i] = RightSpanAndLabel
			}
		}
	}
	return o
}

func (v Verdict) right(labelled bool) bool {
	return v == RightSpanAndLabel || v == RightSpan && !labelled
}
