package calibrate

import (
	"encoding/base64"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/chunkbeam/chunkbeam/internal/score"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Histogram counts the calibrated confidences of a corpus. It holds whole
// numbers only, so the order of adding and merging never matters. The zero
// value is empty.
type Histogram struct {
	sentences, declined, declinedWords int64
	bins                               *bins
}

// bins holds counts by level: of the chunks at it, and of the sentences that score it.
type bins struct {
	chunks    [scale]int64
	sentences [scale]sentenceBin
}

// sentenceBin counts sentences and their chunks, and sums the levels of those.
type sentenceBin struct{ count, chunks, levels int64 }

func (b *sentenceBin) add(o sentenceBin) {
	b.count, b.chunks, b.levels = b.count+o.count, b.chunks+o.chunks, b.levels+o.levels
}

// Merge adds the counts of another histogram.
func (h *Histogram) Merge(o *Histogram) {
	h.sentences += o.sentences
	h.declined += o.declined
	h.declinedWords += o.declinedWords
	if o.bins == nil {
		return
	}
	if h.bins == nil {
		h.bins = new(bins)
	}
	for at := range scale {
		h.bins.chunks[at] += o.bins.chunks[at]
		h.bins.sentences[at].add(o.bins.sentences[at])
	}
}

// eachNumber visits what is stored. The bins are there if any sentence had chunks.
func (h *Histogram) eachNumber(visit func(*int64)) {
	visit(&h.sentences)
	visit(&h.declined)
	visit(&h.declinedWords)
	if h.sentences == h.declined {
		return
	}
	if h.bins == nil {
		h.bins = new(bins)
	}
	for at := range scale {
		b := &h.bins.sentences[at]
		visit(&h.bins.chunks[at])
		visit(&b.count)
		if b.count > 0 {
			visit(&b.chunks)
			visit(&b.levels)
		}
	}
}

// MarshalText writes varints in base64, which read back many times faster than JSON's numbers.
func (h Histogram) MarshalText() ([]byte, error) {
	var data []byte
	h.eachNumber(func(n *int64) { data = binary.AppendUvarint(data, uint64(*n)) })
	return base64.StdEncoding.AppendEncode(nil, data), nil
}

// UnmarshalText is the inverse of MarshalText.
func (h *Histogram) UnmarshalText(text []byte) error {
	data, err := base64.StdEncoding.AppendDecode(nil, text)
	*h = Histogram{}
	h.eachNumber(func(n *int64) {
		if value, size := binary.Uvarint(data); size > 0 {
			*n, data = int64(value), data[size:]
		} else {
			err = io.ErrUnexpectedEOF
		}
	})
	if err != nil || len(data) > 0 {
		return errors.New("the histogram of confidences is damaged")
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
	for at := scale - 1; at >= 0 && h.bins != nil; at-- {
		b := h.bins.sentences[at]
		n, sum := h.bins.chunks[at], h.bins.chunks[at]*int64(at)
		if wholeSentences {
			n, sum = b.chunks, b.levels
		}
		if n == 0 {
			continue
		}
		chunks, levels, sentences = chunks+n, levels+sum, sentences+b.count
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
	cut.Kept = score.Ratio(kept, chunks)
	if wholeSentences {
		cut.Kept = score.Ratio(kept, h.sentences)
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

// Counter makes a Histogram. Its bins do not stay in the cache while a model works,
// so it counts many sentences at a time. The zero value is ready.
type Counter struct {
	counted   Histogram
	levels    []uint16
	sentences []sentenceBin
}

// Add counts a sentence by its calibrated chunks. A declined one has none.
func (c *Counter) Add(chunks []schemas.Chunk, words int) {
	h := &c.counted
	if h.sentences++; len(chunks) == 0 {
		h.declined++
		h.declinedWords += int64(words)
		return
	}
	levels, sum := c.levels, 0
	for i := range chunks {
		at := level(chunks[i].Confidence)
		levels, sum = append(levels, uint16(at)), sum+at
	}
	c.levels, c.sentences = levels, append(c.sentences, sentenceBin{1, int64(len(chunks)), int64(sum)})
	if len(levels) >= 1<<13 {
		c.Histogram()
	}
}

// Histogram returns the counts so far.
func (c *Counter) Histogram() *Histogram {
	h := &c.counted
	if h.bins == nil && len(c.levels) > 0 {
		h.bins = new(bins)
	}
	for _, at := range c.levels {
		h.bins.chunks[at]++
	}
	for _, s := range c.sentences {
		h.bins.sentences[s.levels/s.chunks].add(s)
	}
	c.levels, c.sentences = c.levels[:0], c.sentences[:0]
	return h
}
