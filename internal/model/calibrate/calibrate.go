// Package calibrate turns a method's raw confidences into probabilities, by
// what happened on held-out sentences, and finds the cut-off at which the
// chunks that are kept reach a given precision.
package calibrate

import (
	"encoding/json"
	"errors"
	"math"

	"github.com/chunkbeam/chunkbeam/internal/base/intern"
	"github.com/chunkbeam/chunkbeam/schemas"
)

const (
	// scale is the number of confidence levels: 0, 0.0001 … 0.9999.
	scale = 10000
	// The curve has a knot at each power of two of the raw odds, from
	// 2^minOctave to 2^maxOctave.
	minOctave, maxOctave = -8, 16
	knots                = maxOctave - minOctave + 1
	lengthClasses        = 6
	neighbourClasses     = 5
	maxLogOdds           = 40
	maxLabels            = 12
)

// Calibration maps raw confidence to the probability that a chunk is right:
//
//	log-odds = curve(raw log-odds) + length term + neighbour term + label term
//
// It is immutable, and is stored with the model as JSON.
type Calibration struct {
	// Labelled says that a chunk is right only if its label is too.
	Labelled bool `json:"labelled"`
	// Curve holds the values at the knots. It rises, and is linear between them.
	Curve []float64 `json:"curve"`
	// Lengths holds the terms for chunks of 1, 2, 3, 4–5, 6–8 and more words.
	Lengths []float64 `json:"lengths"`
	// Neighbours holds the terms for a chunk whose weaker neighbour has a raw
	// confidence below 0.6, 0.9 or 0.99, or above, and for one that is alone.
	Neighbours []float64 `json:"neighbours"`
	// Labels holds the terms of the commonest labels, commonest first.
	Labels  []LabelTerm `json:"labels,omitempty"`
	HeldOut HeldOut     `json:"held_out"`

	labels intern.Table
}

// LabelTerm shifts the log-odds of the chunks with one label.
type LabelTerm struct {
	Label string  `json:"label"`
	Term  float64 `json:"term"`
}

var errDamaged = errors.New("the calibration is damaged (train the model again)")

// Validate checks a calibration that was read from a file. The other methods
// may be called only on one that passes.
func (c *Calibration) Validate() error {
	ok := len(c.Curve) == knots && len(c.Lengths) == lengthClasses && len(c.Neighbours) == neighbourClasses
	sane := func(x float64) bool { return math.Abs(x) <= maxLogOdds }
	for _, terms := range [][]float64{c.Curve, c.Lengths, c.Neighbours} {
		for _, x := range terms {
			ok = ok && sane(x)
		}
	}
	for _, l := range c.Labels {
		ok = ok && sane(l.Term)
	}
	if !ok || c.labels.Len() != len(c.Labels) || !c.HeldOut.valid() {
		return errDamaged
	}
	return nil
}

// Apply replaces the raw confidences of one sentence's chunks by calibrated
// ones, which have four decimals and are below 1. It does not allocate.
func (c *Calibration) Apply(chunks []schemas.Chunk) {
	// The steps are loops of their own, in which the slow divisions of many chunks overlap.
	var room [32]float64
	for before := noNeighbour; len(chunks) > 0; {
		logOdds := room[:min(len(chunks), len(room))]
		for i := range logOdds {
			knot, part := locate(chunks[i].Confidence)
			logOdds[i] = c.Curve[knot] + float64(part*(c.Curve[knot+1]-c.Curve[knot]))
		}
		for i := range logOdds {
			chunk := &chunks[i]
			logOdds[i] += c.Lengths[lengthClass(chunk.End-chunk.Start)] + c.Neighbours[neighbourClass(before, chunks[i+1:])]
			if l := c.labelIndex(chunk.Label); l >= 0 {
				logOdds[i] += c.Labels[l].Term
			}
			before = chunk.Confidence
		}
		for i, z := range logOdds {
			chunks[i].Confidence = float64(level(1-1/(1+exp(z)))) / scale
		}
		chunks = chunks[len(logOdds):]
	}
}

// exp is a quick exponential: continuous, rising and right to 0.3%.
func exp(z float64) float64 {
	biased := float64(z*math.Log2E) + 1023
	whole := int64(biased)
	f := biased - float64(whole)
	return math.Float64frombits(uint64(whole)<<52) * (1 + float64(f*(0.6565+float64(0.3435*f))))
}

// level returns the nearest confidence level.
func level(confidence float64) int {
	return max(0, min(scale-1, int(float64(confidence*scale)+0.5)))
}

// locate returns the knot below a raw confidence and how far it lies towards
// the next. They come from the exponent and mantissa of its odds.
func locate(raw float64) (knot int, part float64) {
	odds := raw / (1 - raw)
	switch {
	case raw >= 1 || odds >= 1<<maxOctave:
		return knots - 2, 1
	case odds > 1.0/(1<<-minOctave):
		bits := math.Float64bits(odds)
		m := float64(int64(bits&(1<<52-1))) / (1 << 52)
		return int(bits>>52) - 1023 - minOctave, m * (1.3466 - float64(0.3466*m)) // near log₂(1+m)
	}
	return 0, 0
}

func lengthClass(words int) int {
	return int([...]uint8{0, 0, 1, 2, 3, 3, 4, 4, 4, 5}[max(0, min(words, 9))])
}

const noNeighbour = 2.0

// neighbourClass grades the weaker of the chunk before, whose raw confidence
// is given, and the first of those after. It compares their bits, which are in
// the same order, so as not to branch on them.
func neighbourClass(before float64, after []schemas.Chunk) int {
	weaker := int64(math.Float64bits(before))
	if len(after) > 0 {
		weaker = min(weaker, int64(math.Float64bits(after[0].Confidence)))
	}
	below := func(bound float64) int { return int(uint64(weaker-int64(math.Float64bits(bound))) >> 63) }
	return neighbourClasses - 1 - below(0.6) - below(0.9) - below(0.99) - below(noNeighbour)
}

// labelIndex returns the place of a label in Labels, or -1.
func (c *Calibration) labelIndex(label string) int { return int(c.labels.Find(label)) }

func (c *Calibration) indexLabels() {
	c.labels = intern.Table{}
	for _, l := range c.Labels {
		c.labels.ID(l.Label)
	}
}

// UnmarshalJSON reads the exported fields.
func (c *Calibration) UnmarshalJSON(data []byte) error {
	type fields Calibration
	err := json.Unmarshal(data, (*fields)(c))
	c.indexLabels()
	return err
}

// Sentence scores a whole sentence by the expected share of its calibrated
// chunks that are right, to four decimals. It is 0 without chunks. In the
// keep-or-decline mode a sentence is kept if this reaches the cut-off.
func Sentence(chunks []schemas.Chunk) float64 {
	mean := sentenceLevel(chunks)
	return float64(mean) / scale
}

func sentenceLevel(chunks []schemas.Chunk) int {
	sum := 0
	for i := range chunks {
		sum += level(chunks[i].Confidence)
	}
	return sum / max(1, len(chunks))
}

// Keep drops, in place, the chunks whose confidence is below the cut-off.
func Keep(chunks []schemas.Chunk, cutoff float64) []schemas.Chunk {
	kept := chunks[:0]
	for _, chunk := range chunks {
		if chunk.Confidence >= cutoff {
			kept = append(kept, chunk)
		}
	}
	return kept
}
