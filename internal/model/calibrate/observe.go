package calibrate

import (
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/corpus/tree"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Observation is what a method did with one held-out sentence.
type Observation struct {
	// Chunks are the predicted ones, with raw confidence. A declined sentence has none.
	Chunks []schemas.Chunk `json:"chunks,omitempty"`
	// Verdicts holds one entry per chunk.
	Verdicts []Verdict `json:"verdicts,omitempty"`
	// Easy, if set, marks the chunks that no precision is promised for.
	Easy  []bool `json:"easy,omitempty"`
	Words int    `json:"words"`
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
		for _, g := range gold {
			if g.Start > p.Start {
				break
			}
			if g.End == p.End && g.Label == p.Label {
				o.Verdicts[i] = RightSpanAndLabel
			} else if g.End == p.End {
				o.Verdicts[i] = max(o.Verdicts[i], RightSpan)
			}
		}
	}
	return o
}

// ObserveBrackets is Observe for brackets of every depth. The calibration learns
// from all of them, and makes its promise for the Promised ones.
func ObserveBrackets(gold, predicted []schemas.Chunk, tags []string) Observation {
	o := Observe(gold, predicted, len(tags))
	o.Gold = len(inner(gold, tags))
	for _, b := range predicted {
		o.Easy = append(o.Easy, !tree.Inner(b, tags))
	}
	return o
}

// Promised returns the spans of a sentence that a precision is promised for: its
// chunks, or if it has nested brackets the inner ones. Roots and one-word phrases
// are many and easy, and would hide the errors of the rest.
func Promised(s *schemas.Sentence) []schemas.Chunk {
	if len(s.Brackets) == 0 {
		return s.Chunks
	}
	return inner(s.Brackets, s.Tags)
}

func inner(brackets []schemas.Chunk, tags []string) []schemas.Chunk {
	return slices.DeleteFunc(slices.Clone(brackets), func(b schemas.Chunk) bool { return !tree.Inner(b, tags) })
}

// calibrated returns the promised chunks of an observation with their confidences and verdicts.
func (c *Calibration) calibrated(o Observation) (chunks []schemas.Chunk, verdicts []Verdict) {
	all := slices.Clone(o.Chunks)
	c.Apply(all)
	for i, chunk := range all {
		if o.Easy == nil || !o.Easy[i] {
			chunks, verdicts = append(chunks, chunk), append(verdicts, o.Verdicts[i])
		}
	}
	return chunks, verdicts
}

func (v Verdict) right(labelled bool) bool {
	return v == RightSpanAndLabel || v == RightSpan && !labelled
}
