// Package score compares predicted chunks, trees, words and tags with gold ones.
package score

import "github.com/chunkbeam/chunkbeam/schemas"

// Counts are the three numbers behind precision and recall.
type Counts struct {
	Correct   int64 `json:"correct"`
	Gold      int64 `json:"gold"`
	Predicted int64 `json:"predicted"`
}

// Plus returns the sum of two counts.
func (c Counts) Plus(d Counts) Counts {
	return Counts{c.Correct + d.Correct, c.Gold + d.Gold, c.Predicted + d.Predicted}
}

// Precision is the percentage of predictions that are right, or 0 of none.
func (c Counts) Precision() float64 { return percent(c.Correct, c.Predicted) }

// Recall is the percentage of the gold that was found, or 0 of none.
func (c Counts) Recall() float64 { return percent(c.Correct, c.Gold) }

// F is the harmonic mean of precision and recall, in percent.
func (c Counts) F() float64 { return percent(2*c.Correct, c.Gold+c.Predicted) }

func percent(part, whole int64) float64 { return Ratio(100*part, whole) }

// Ratio returns part/whole, or 0 if whole is.
func Ratio(part, whole int64) float64 {
	if whole == 0 {
		return 0
	}
	return float64(part) / float64(whole)
}

// Spans counts the chunks of one sentence that have the same start and end on
// both sides, and the same label if labelled. Chunks must be in order.
func Spans(gold, predicted []schemas.Chunk, labelled bool) Counts {
	c := Counts{Gold: int64(len(gold)), Predicted: int64(len(predicted))}
	g := 0
	for _, p := range predicted {
		for g < len(gold) && gold[g].Start < p.Start {
			g++
		}
		if g < len(gold) && gold[g].Start == p.Start && gold[g].End == p.End && (!labelled || gold[g].Label == p.Label) {
			c.Correct++
			g++
		}
	}
	return c
}
