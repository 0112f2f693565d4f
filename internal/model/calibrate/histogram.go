package calibrate

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/chunkbeam/chunkbeam/schemas"
)

// Histogram counts the calibrated confidences of a corpus. It holds whole
// numbers only, so the order of adding and merging never matters. The zero
// value is empty.
type Histogram struct {
	sentences, declined, declinedWords int64
	bins                               []bin // by level, or nil
}

// bin holds the chunks at one level, and the sentences that score it.
type bin struct {
	chunks                    int64
	sentences, sentenceChunks int64
	sentenceLevels            int64 // summed over those sentences' chunks
}

// Add counts a sentence by its calibrated chunks. A declined one has none.
func (h *Histogram) Add(chunks []schemas.Chunk, words int) {
	h.sentences++
	if len(chunks) == 0 {
		h.declined++
		h.declinedWords += int64(words)
		return
	}
	if h.bins == nil {
		h.bins = make([]bin, scale)
	}
	for i := range chunks {
		h.bins[level(chunks[i].Confidence)].chunks++
	}
	mean, sum := sentenceLevel(chunks)
	h.bins[mean].add(bin{0, 1, int64(len(chunks)), int64(sum)})
}

func (b *bin) add(o bin) {
	b.chunks += o.chunks
	b.sentences += o.sentences
	b.sentenceChunks += o.sentenceChunks
	b.sentenceLevels += o.sentenceLevels
}

// Merge adds the counts of another histogram.
func (h *Histogram) Merge(o *Histogram) {
	h.sentences += o.sentences
	h.declined += o.declined
	h.declinedWords += o.declinedWords
	if h.bins == nil && o.bins != nil {
		h.bins = make([]bin, scale)
	}
	for i, b := range o.bins {
		h.bins[i].add(b)
	}
}

type histogramJSON struct {
	Sentences     int64 `json:"sentences"`
	Declined      int64 `json:"declined"`
	DeclinedWords int64 `json:"declined_words"`
	// Bins holds the level and the fields of each bin that is not empty.
	Bins [][5]int64 `json:"bins"`
}

// MarshalJSON writes the bins that are not empty.
func (h Histogram) MarshalJSON() ([]byte, error) {
	j := histogramJSON{Sentences: h.sentences, Declined: h.declined, DeclinedWords: h.declinedWords}
	for i, b := range h.bins {
		if b != (bin{}) {
			j.Bins = append(j.Bins, [5]int64{int64(i), b.chunks, b.sentences, b.sentenceChunks, b.sentenceLevels})
		}
	}
	return json.Marshal(j)
}

// UnmarshalJSON is the inverse of MarshalJSON.
func (h *Histogram) UnmarshalJSON(data []byte) error {
	var j histogramJSON
	if err := json.Unmarshal(data, &j); err != nil {
		return err
	}
	*h = Histogram{sentences: j.Sentences, declined: j.Declined, declinedWords: j.DeclinedWords}
	if len(j.Bins) > 0 {
		h.bins = make([]bin, scale)
	}
	for _, b := range j.Bins {
		if b[0] < 0 || b[0] >= scale {
			return fmt.Errorf("confidence histogram: level %d is out of range", b[0])
		}
		h.bins[b[0]] = bin{b[1], b[2], b[3], b[4]}
	}
	return nil
}

// Cut is a cut-off with what is expected of it. Shares run from 0 to 1.
type Cut struct {
	// Cutoff is the lowest confidence, or sentence score, that is kept.
	Cutoff    float64 `json:"cutoff"`
	Precision float64 `json:"expected_precision"`
	Recall    float64 `json:"expected_recall"`
	// Kept is the share of the predicted chunks that is kept, or of all
	// sentences when whole ones are.
	Kept float64 `json:"kept"`
}

// Cutoff returns the lowest cut-off at which the mean confidence of the kept
// chunks reaches p. With wholeSentences it applies to Sentence's score. The
// calibration tells how many true chunks to expect, for the recall.
func (h *Histogram) Cutoff(c *Calibration, p float64, wholeSentences bool) (Cut, error) {
	var cut Cut
	var chunks, levels, sentences, keptLevels, kept int64
	best := 0.0
	for at := len(h.bins) - 1; at >= 0; at-- {
		b := h.bins[at]
		n, sum := b.chunks, b.chunks*int64(at)
		if wholeSentences {
			n, sum = b.sentenceChunks, b.sentenceLevels
		}
		if n == 0 {
			continue
		}
		chunks, levels, sentences = chunks+n, levels+sum, sentences+b.sentences
		precision := float64(levels) / float64(chunks*scale)
		best = max(best, precision)
		if precision >= p {
			cut.Cutoff, cut.Precision = float64(at)/scale, precision
			keptLevels, kept = levels, chunks
			if wholeSentences {
				kept = sentences
			}
		}
	}
	switch {
	case chunks == 0:
		return Cut{}, errors.New("the model finds no chunks in this input, so there is no precision to reach " +
			"(do its tags match the treebank's?)")
	case kept == 0:
		return Cut{}, fmt.Errorf("a precision of %g cannot be reached on this input: its most confident %s are expected to reach %.4f "+
			"(ask for less, or train on text more like it)", p, unit(wholeSentences), best)
	}
	cut.Kept = ratio(kept, chunks)
	if wholeSentences {
		cut.Kept = ratio(kept, h.sentences)
	}
	gold := max(c.HeldOut.expectedGold(chunks, h.declinedWords), float64(levels)/scale)
	cut.Recall = float64(keptLevels) / scale / gold
	return cut, nil
}

func unit(wholeSentences bool) string {
	if wholeSentences {
		return "sentences"
	}
	return "chunks"
}

// ratio returns a/b, or 0 if b is.
func ratio(a, b int64) float64 {
	if b == 0 {
		return 0
	}
	return float64(a) / float64(b)
}
