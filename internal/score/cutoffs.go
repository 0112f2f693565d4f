package score

import (
	"slices"

	"github.com/chunkbeam/chunkbeam/schemas"
)

// thresholds are the confidences at which a Cutoff is given.
var thresholds = [...]float64{0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95, 0.98, 0.99, 0.995, 0.999}

// cutoffCounts files each chunk, and each sentence by its weakest chunk, under
// the highest threshold that it reaches.
type cutoffCounts struct {
	words int64
	bins  [len(thresholds)]cutoffBin
}

type cutoffBin struct {
	chunks, exact, right, words int64
	whole                       setCounts
}

func (c *cutoffCounts) bin(confidence float64) *cutoffBin { return &c.bins[thresholdOf(confidence)] }

// thresholdOf returns the index of the highest threshold that a confidence reaches.
func thresholdOf(confidence float64) int {
	i := len(thresholds) - 1
	for i > 0 && !(confidence >= thresholds[i]) {
		i--
	}
	return i
}

func (c *cutoffCounts) addChunk(chunk schemas.Chunk, exact, right bool) {
	bin := c.bin(chunk.Confidence)
	bin.chunks++
	bin.exact += count(exact)
	bin.right += count(right)
	bin.words += int64(chunk.End - chunk.Start)
}

func (c *cutoffCounts) addSentence(chunks []schemas.Chunk, counts setCounts) {
	weakest := 1.0
	for _, chunk := range chunks {
		weakest = min(weakest, chunk.Confidence)
	}
	c.bin(weakest).whole.add(counts)
}

// summary gives the thresholds that some chunk reaches, in rising order, or
// nil if no threshold would tell two chunks apart.
func (c *cutoffCounts) summary(all setCounts) []Cutoff {
	var cutoffs []Cutoff
	var kept cutoffBin
	used := 0
	for i, bin := range slices.Backward(c.bins[:]) {
		kept.chunks += bin.chunks
		kept.exact += bin.exact
		kept.right += bin.right
		kept.words += bin.words
		kept.whole.add(bin.whole)
		if bin.chunks > 0 {
			used++
		}
		if kept.chunks > 0 {
			cutoffs = append(cutoffs, Cutoff{
				Confidence:   thresholds[i],
				Labelled:     Counts{kept.right, all.labelled.Gold, kept.chunks}.score(),
				Unlabelled:   Counts{kept.exact, all.labelled.Gold, kept.chunks}.score(),
				WordCoverage: percent(kept.words, c.words),
				Whole:        kept.whole.summary("whole", all.sentences),
			})
		}
	}
	if used < 2 {
		return nil
	}
	slices.Reverse(cutoffs)
	return cutoffs
}
