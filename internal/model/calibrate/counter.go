package calibrate

import "github.com/chunkbeam/chunkbeam/schemas"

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
