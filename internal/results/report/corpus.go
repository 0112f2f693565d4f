package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/slice"
	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/score"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// The sections about the user's corpus, with which a report starts.

const maxLabels, maxPhrases = 6, 12

func (c *Corpus) figures(h Histograms) []figure {
	out := []figure{
		{"sentences", texttable.Count(c.Sentences)}, {"words", texttable.Count(c.Words)}, {"chunks", texttable.Count(h.chunks())},
	}
	if c.Basis != "" && h.chunks() > 0 {
		out = append(out, figure{"expected to be right", fmt.Sprintf("%.1f%%", 100*h.meanConfidence())})
	}
	return out
}

// phraseSection has a table for NP, VP and PP, and then for the labels whose phrases are commonest.
func phraseSection(phrases []schemas.Phrase) section {
	var labels []string
	byLabel, totals := map[string][]schemas.Phrase{}, map[string]int64{}
	for _, p := range phrases {
		if byLabel[p.Label] == nil {
			labels = append(labels, p.Label)
		}
		if len(byLabel[p.Label]) < maxPhrases {
			byLabel[p.Label], totals[p.Label] = append(byLabel[p.Label], p), totals[p.Label]+p.Count
		}
	}
	rank := func(label string) int { return slices.Index([]string{"PP", "VP", "NP"}, strings.ToUpper(label)) }
	slices.SortStableFunc(labels, func(a, b string) int { return cmp.Or(rank(b)-rank(a), cmp.Compare(totals[b], totals[a])) })
	s := section{Title: "Commonest phrases", Note: "The table phrases/ has them all, and chunkbeam phrases lists them.", Narrow: true}
	for _, label := range slice.First(labels, maxLabels) {
		t := texttable.Table{Title: label, Columns: []string{"phrase", "count"}}
		if label == schemas.NoLabel {
			t.Title = "Without a label"
		}
		var words []string
		for _, p := range byLabel[label] {
			t.Add(strings.Join(slice.First(p.Words, maxWords), " "), p.Count)
			words = append(words, slice.First(p.Words, maxWords)...)
		}
		g := newGrid(t)
		g.Wide, g.Dir = false, direction(words)
		for _, row := range g.Rows {
			row[0].Class = "phrase"
		}
		g.Head[0].Class, s.Tables = "phrase", append(s.Tables, g)
	}
	return s
}

// trustSection says how many chunks are expected to be right, and on what evidence.
func (c *Corpus) trustSection(h Histograms) section {
	s := Section{Title: "How far to trust them"}
	if h.chunks() == 0 {
		return s.layOut()
	}
	if c.Basis == "" {
		return section{Title: s.Title, Lead: "The model is not calibrated, so it cannot say how many chunks are right. " +
			"To measure that, correct a few hundred sentences and pass them as --gold."}
	}
	bands := texttable.Table{Title: "Your chunks by confidence", Columns: []string{"confidence at least", "chunks", "share, %"}}
	for _, least := range []float64{0.95, sure, 0.8, likely, 0} {
		n := slice.Sum(slices.Values(h.Confidences[int(least*float64(len(h.Confidences))+0.5):]))
		bands.Add(least, n, 100*float64(n)/float64(h.chunks()))
	}
	bands.Note = "--min-precision keeps only the surer chunks."
	s.Charts, s.Tables = []Chart{h.confidenceChart()}, []texttable.Table{bands}
	out := s.layOut()
	out.Lead = fmt.Sprintf("About %.0f in 100 of these chunks are expected to be right: that is their mean confidence. "+
		"The confidences were calibrated on %s. On text unlike that, fewer are right.", min(100*h.meanConfidence(), 99), c.Basis)
	return out
}

func (h Histograms) chunks() int64 { return slice.Sum(slices.Values(h.Confidences[:])) }

func (h Histograms) meanConfidence() float64 {
	return float64(h.ConfidenceSum) / confidenceUnits / float64(h.chunks())
}

func (h Histograms) confidenceChart() Chart {
	c := barChart("Confidence of the chunks written", "confidence, from")
	for i, n := range h.Confidences {
		c.addPoint(strconv.FormatFloat(float64(i)/float64(len(h.Confidences)), 'g', 2, 64), float64(n))
	}
	return c
}

func (h Histograms) lengthSection() section {
	if h.chunks() == 0 {
		return section{}
	}
	c := barChart("Lengths of the chunks written", "words in the chunk")
	for i, n := range h.ChunkLengths {
		c.addPoint(score.ChunkLength{Words: i + 1}.Name(), float64(n))
	}
	return Section{Title: "Chunk sizes", Charts: []Chart{c}}.layOut()
}

func barChart(title, xLabel string) Chart {
	return Chart{Title: title, XLabel: xLabel, YLabel: "chunks", Bars: true, Series: make([]Series, 1)}
}
