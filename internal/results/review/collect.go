// Package review chooses the sentences of a bracketed corpus that are most
// worth annotating: those that are doubtful, typical of the corpus, and unlike
// each other.
package review

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/sample"
	"github.com/chunkbeam/chunkbeam/internal/model/calibrate"
	"github.com/chunkbeam/chunkbeam/schemas"
)

const (
	// MaxQueue is the size of the sample, and so of the longest queue.
	MaxQueue = 5000
	// maxWords keeps out sentences that nobody would annotate in one piece.
	maxWords = 200
	// minErrors is the least number of wrong chunks to expect in a doubtful sentence.
	minErrors = 0.05
)

// Collector keeps a priority sample (Duffield, Lund and Thorup, 2007) of the
// declined and doubtful sentences: those with the lowest hash over doubt. The
// sample depends on the set of sentences alone, not on their order or on how
// collectors were merged. The zero value is empty.
type Collector struct{ kept sample.Lowest[*candidate] }

// sample holds MaxQueue sentences and one more, whose priority tells how thinly the corpus was sampled.
func (c *Collector) sample() *sample.Lowest[*candidate] {
	c.kept.Size, c.kept.Tie = MaxQueue+1, byPlace
	return &c.kept
}

func byPlace(a, b *candidate) int {
	return cmp.Or(cmp.Compare(a.Source, b.Source), cmp.Compare(a.Offset, b.Offset), slices.Compare(a.Words, b.Words))
}

type candidate struct {
	schemas.Sentence
	// doubt is the expected share of wrong chunks; priority orders the sample.
	doubt, priority float64
}

// Add takes a sentence with all its calibrated chunks, before any cut-off. It
// copies the few that it keeps, and otherwise does not allocate.
func (c *Collector) Add(s *schemas.Sentence) {
	if len(s.Words) == 0 || len(s.Words) > maxWords {
		return
	}
	doubt := 1 - calibrate.Sentence(s.Chunks)
	if s.Method != "" && doubt*float64(len(s.Chunks)) < minErrors {
		return
	}
	priority := uniform(s) / doubt
	key := math.Float64bits(priority) // positive numbers sort as their bits do
	if !c.sample().Wants(key) {
		return
	}
	// The strings are copied too, or they would hold whole blocks of input in memory.
	text := slices.Concat(s.Words, s.Tags)
	for i := range text {
		text[i] = strings.Clone(text[i])
	}
	n := len(s.Words)
	c.sample().Add(key, &candidate{schemas.Sentence{
		Source: s.Source, Offset: s.Offset, ID: strings.Clone(s.ID), Words: text[:n:n], Tags: text[n:],
		Chunks: append([]schemas.Chunk(nil), s.Chunks...), Method: s.Method,
	}, doubt, priority})
}

// uniform hashes a sentence and its place to a number in (0, 1].
func uniform(s *schemas.Sentence) float64 {
	const odd = 0x9E3779B97F4A7C15
	h := uint64(s.Offset) * odd
	for _, word := range s.Words {
		for i := range len(word) {
			h = h*31 + uint64(word[i])
		}
		h = (h ^ h>>32) * odd
	}
	h = (h ^ h>>29) * odd
	return float64(h>>11+1) / (1 << 53)
}

// Merge adds the sentences of another collector.
func (c *Collector) Merge(o *Collector) { c.sample().Merge(o.sample()) }

// weighted returns the sample, and how many sentences each one stands in for.
func (c *Collector) weighted() (sample []*candidate, weights []float64) {
	sample, limit := c.sample().Ranked(), math.Inf(1)
	if len(sample) > MaxQueue {
		sample, limit = sample[:MaxQueue], sample[MaxQueue].priority
	}
	for _, s := range sample {
		weights = append(weights, max(1, 1/(s.doubt*limit)))
	}
	return sample, weights
}

// MarshalJSON writes the sample as a list of sentences.
func (c *Collector) MarshalJSON() ([]byte, error) {
	kept := c.sample().Ranked()
	sentences := make([]*schemas.Sentence, len(kept))
	for i, s := range kept {
		sentences[i] = &s.Sentence
	}
	return json.Marshal(sentences)
}

// UnmarshalJSON is the inverse of MarshalJSON.
func (c *Collector) UnmarshalJSON(data []byte) error {
	var sentences []schemas.Sentence
	if err := json.Unmarshal(data, &sentences); err != nil {
		return err
	}
	*c = Collector{}
	for _, s := range sentences {
		if len(s.Tags) != len(s.Words) || slices.ContainsFunc(s.Chunks, func(chunk schemas.Chunk) bool {
			return chunk.Start < 0 || chunk.End <= chunk.Start || chunk.End > len(s.Words)
		}) {
			return fmt.Errorf("review sample: %s, offset %d: tags or chunks do not fit the words", s.Source, s.Offset)
		}
		c.Add(&s)
	}
	return nil
}
