package calibrate

import (
	"fmt"
	"math"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/score"
)

// HeldOut records how the calibrated method did on the held-out sentences.
type HeldOut struct {
	Sentences int64 `json:"sentences"`
	Gold      int64 `json:"gold"`
	// Declined counts the sentences that got no chunks; their words and gold
	// chunks follow.
	Declined      int64 `json:"declined"`
	DeclinedWords int64 `json:"declined_words"`
	DeclinedGold  int64 `json:"declined_gold"`
	// ByChunk and BySentence hold up to maxPoints cut-offs each, highest
	// first. The last keeps everything.
	ByChunk    []Point `json:"by_chunk"`
	BySentence []Point `json:"by_sentence"`
}

// Point is what one cut-off kept of the held-out data.
type Point struct {
	Cutoff    float64 `json:"cutoff"`
	Chunks    int64   `json:"chunks"`
	Right     int64   `json:"right"`
	Sentences int64   `json:"sentences,omitempty"`
}

const (
	maxPoints = 100
	// minChunks is the least evidence on which anything is promised.
	minChunks = 50
	// minDrift is the shift, as a share of the chunks or sentences, that
	// makes input unlike the training data.
	minDrift = 0.15
)

func (c *Calibration) measure(obs []Observation) HeldOut {
	held := HeldOut{Sentences: int64(len(obs))}
	byChunk, bySentence := make([]Point, scale), make([]Point, scale)
	for _, o := range obs {
		held.Gold += int64(o.Gold)
		chunks, verdicts := c.calibrated(o)
		if len(chunks) == 0 {
			held.Declined++
			held.DeclinedWords += int64(o.Words)
			held.DeclinedGold += int64(o.Gold)
			continue
		}
		mean := sentenceLevel(chunks)
		bySentence[mean].Sentences++
		for i, chunk := range chunks {
			for _, at := range []*Point{&byChunk[level(chunk.Confidence)], &bySentence[mean]} {
				at.Chunks++
				if verdicts[i].right(c.Labelled) {
					at.Right++
				}
			}
		}
	}
	held.ByChunk, held.BySentence = cumulate(byChunk), cumulate(bySentence)
	return held
}

// cumulate sums counts by level from the top, and keeps evenly spaced points.
func cumulate(levels []Point) []Point {
	var total int64
	for _, l := range levels {
		total += l.Chunks
	}
	var points []Point
	var sum Point
	for at, l := range slices.Backward(levels) {
		before := sum.Chunks
		sum = Point{float64(at) / scale, sum.Chunks + l.Chunks, sum.Right + l.Right, sum.Sentences + l.Sentences}
		if l.Chunks > 0 && sum.Chunks*maxPoints/total > before*maxPoints/total {
			points = append(points, sum)
		}
	}
	return points
}

func (h *HeldOut) valid() bool {
	ok := 0 <= h.Declined && h.Declined <= h.Sentences && 0 <= h.DeclinedGold && h.DeclinedGold <= h.Gold && h.DeclinedWords >= 0
	for _, p := range slices.Concat(h.ByChunk, h.BySentence) {
		ok = ok && 0 <= p.Cutoff && p.Cutoff < 1 && 0 <= p.Right && p.Right <= p.Chunks && p.Chunks > 0
	}
	return ok
}

// all returns the point that keeps every chunk.
func (h *HeldOut) all() Point {
	if len(h.ByChunk) == 0 {
		return Point{}
	}
	return h.ByChunk[len(h.ByChunk)-1]
}

// expectedGold estimates the true chunks of a corpus from those predicted and
// from the words of the sentences that were declined.
func (h *HeldOut) expectedGold(chunks, declinedWords int64) float64 {
	perChunk, perDeclinedWord := score.Ratio(h.Gold-h.DeclinedGold, h.all().Chunks), score.Ratio(h.DeclinedGold, h.DeclinedWords)
	return float64(chunks)*perChunk + float64(declinedWords)*perDeclinedWord
}

// Cutoff returns the lowest cut-off that reached a precision of p on the
// held-out data. It serves where there is no corpus to make a Histogram of.
//
// A cut-off counts only if it kept 3/(1−p) chunks: by the rule of three, fewer
// cannot show an error rate below 1−p even if all are right.
func (c *Calibration) Cutoff(p float64, wholeSentences bool) (Cut, error) {
	if !(p > 0 && p < 1) {
		return Cut{}, fmt.Errorf("a precision of %g cannot be promised: want a number above 0 and below 1, such as 0.95", p)
	}
	held := &c.HeldOut
	need := max(minChunks, int64(math.Round(3/(1-p))))
	if have := held.all().Chunks; have < need {
		return Cut{}, fmt.Errorf("the treebank is too small to promise a precision of %g: "+
			"that takes %s held-out chunks, and it gave %s (train on more sentences, or ask for less)",
			p, texttable.Count(need), texttable.Count(have))
	}
	points := held.ByChunk
	if wholeSentences {
		points = held.BySentence
	}
	best := 0.0
	for _, at := range slices.Backward(points) {
		if at.Chunks < need {
			break
		}
		cut := Cut{at.Cutoff, score.Ratio(at.Right, at.Chunks), score.Ratio(at.Right, held.Gold), score.Ratio(at.Chunks, held.all().Chunks)}
		if wholeSentences {
			cut.Kept = score.Ratio(at.Sentences, held.Sentences)
		}
		if cut.Precision >= p {
			return cut, nil
		}
		best = max(best, cut.Precision)
	}
	return Cut{}, fmt.Errorf("this model never reached a precision of %g on held-out data: its most confident %s reached %.4f "+
		"(ask for less, or train a stronger method or on more sentences)",
		p, unit(wholeSentences), math.Floor(best*scale)/scale)
}

// Unlike returns a warning if the model is much less sure of a corpus than it
// was of the held-out sentences, and otherwise "". The measure is the
// one-sided Kolmogorov–Smirnov distance, less what chance explains.
func (c *Calibration) Unlike(h *Histogram) string {
	const warning = "the input looks unlike the training data, so confidences and the expected precision may be too high: "
	held := &c.HeldOut
	if h.sentences == 0 || held.Sentences == 0 {
		return ""
	}
	// The chunks of a sentence stand or fall together, so chance goes by sentences.
	limit := func(a, b int64) float64 { return minDrift + math.Sqrt(1/float64(a)+1/float64(b)) }
	here, there := score.Ratio(h.declined, h.sentences), score.Ratio(held.Declined, held.Sentences)
	if here-there > limit(h.sentences, held.Sentences) {
		return warning + fmt.Sprintf("%.0f%% of its sentences get no chunks, against %.0f%% of held-out ones", 100*here, 100*there)
	}
	if h.bins == nil {
		return ""
	}
	atLeast := make([]int64, scale+1)
	for at, n := range slices.Backward(h.bins.chunks[:]) {
		atLeast[at] = atLeast[at+1] + n
	}
	text, widest := "", limit(h.sentences-h.declined, held.Sentences-held.Declined)
	for _, at := range held.ByChunk {
		here, there := score.Ratio(atLeast[level(at.Cutoff)], atLeast[0]), score.Ratio(at.Chunks, held.all().Chunks)
		if there-here > widest {
			widest = there - here
			text = warning + fmt.Sprintf("%.0f%% of its chunks have a confidence of %g or more, against %.0f%% of held-out ones",
				100*here, at.Cutoff, 100*there)
		}
	}
	return text
}

// Tables shows what each precision cost on the held-out data.
func (c *Calibration) Tables() []texttable.Table {
	held, right := &c.HeldOut, "span"
	if c.Labelled {
		right = "span and label"
	}
	t := texttable.Table{
		Title:   "Confidence on held-out data",
		Columns: []string{"Precision asked", "Cut-off", "Precision", "Recall", "Whole sentences kept (%)"},
		Note: fmt.Sprintf("%s chunks in %s sentences, judged by %s. A dash marks what cannot be promised.",
			texttable.Count(held.all().Chunks), texttable.Count(held.Sentences), right),
	}
	all := held.all()
	answered := score.Ratio(held.Sentences-held.Declined, held.Sentences)
	t.Add("-", "0.0000", 100*score.Ratio(all.Right, all.Chunks), 100*score.Ratio(all.Right, held.Gold), 100*answered)
	for _, p := range []float64{0.8, 0.9, 0.95, 0.97, 0.98, 0.99} {
		row := []any{p, "-", "-", "-", "-"}
		if cut, err := c.Cutoff(p, false); err == nil {
			row[1], row[2], row[3] = fmt.Sprintf("%.4f", cut.Cutoff), 100*cut.Precision, 100*cut.Recall
		}
		if cut, err := c.Cutoff(p, true); err == nil {
			row[4] = 100 * cut.Kept
		}
		t.Add(row...)
	}
	return []texttable.Table{t}
}
