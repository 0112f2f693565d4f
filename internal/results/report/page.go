// Package report writes report.html: one file, with no script and nothing to
// fetch, whose size does not grow with the corpus.
package report

import (
	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/score"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Page is the content of a report. Every part is optional, and long lists and
// texts are cut short.
type Page struct {
	Title string
	// Facts describes the job in rows of name and value.
	Facts    texttable.Table
	Warnings []string
	// Corpus is set if the job bracketed one, and then the page starts with it.
	Corpus *Corpus
	// Phrases are its commonest phrases, the commonest of each label first.
	Phrases []schemas.Phrase
	Scores  *score.Summary
	// Output describes the predicted chunks, which needs no gold.
	Output Histograms
	// Samples are sentences to show with their chunks and confidences.
	Samples  []schemas.Sentence
	Curve    *Curve
	Sections []Section
	// Rejects are the first of RejectTotal sentences that could not be read.
	Rejects     []schemas.Reject
	RejectTotal int64
}

// Corpus describes what a job bracketed.
type Corpus struct {
	Sentences, Words int64
	// Notes say which files were read, and how.
	Notes []string
	// Basis says what the confidences were calibrated on. It is empty if they were not.
	Basis string
}

// Section is a titled group of charts and tables.
type Section struct {
	Title  string
	Note   string
	Charts []Chart
	Tables []texttable.Table
}

// Chart is a line or bar chart of one or more series.
type Chart struct {
	Title, Note    string
	XLabel, YLabel string
	// Bars draws groups of bars from zero, one group per category, not lines.
	Bars bool
	// Categories names evenly spaced points, such as methods or layers. Lines
	// without categories place their points by Series.X.
	Categories []string
	Series     []Series
}

// Series is one line, or one bar of each group. A NaN in Y leaves a gap.
type Series struct {
	Name string
	X, Y []float64
	// Low and High, if given, draw an interval around each Y.
	Low, High []float64
}

// Curve is the φ² of each gap in a sentence.
type Curve struct {
	Words, Tags []string
	// Values[i] belongs to the gap after word i.
	Values []float64
	// Chunks, if given, mark the gaps that were cut.
	Chunks []schemas.Chunk
}

// Histograms counts predicted chunks. It is plain data, so that workers can
// each fill one and send it to be merged.
type Histograms struct {
	// ChunkLengths[i] counts the chunks of i+1 words; the last, longer ones too.
	ChunkLengths [score.LongChunk]int64 `json:"chunk_lengths"`
	// Confidences[i] counts the confidences from i/20 up to (i+1)/20.
	Confidences [20]int64 `json:"confidences"`
	// ConfidenceSum is in whole millionths, so that the order of adding does not matter.
	ConfidenceSum int64 `json:"confidence_sum"`
}

const confidenceUnits = 1e6

// Add counts the chunks of a sentence.
func (h *Histograms) Add(chunks []schemas.Chunk) {
	for _, c := range chunks {
		h.ChunkLengths[min(max(c.End-c.Start, 1), len(h.ChunkLengths))-1]++
		h.Confidences[min(max(int(c.Confidence*float64(len(h.Confidences))), 0), len(h.Confidences)-1)]++
		h.ConfidenceSum += int64(c.Confidence * confidenceUnits)
	}
}

// Merge adds the counts of other.
func (h *Histograms) Merge(other Histograms) {
	h.ConfidenceSum += other.ConfidenceSum
	for i, n := range other.ChunkLengths {
		h.ChunkLengths[i] += n
	}
	for i, n := range other.Confidences {
		h.Confidences[i] += n
	}
}
