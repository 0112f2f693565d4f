package report

import (
	"fmt"

	"github.com/chunkbeam/chunkbeam/internal/base/slice"
	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/score"
)

func figures(s *score.Summary) []figure {
	var out []figure
	add := func(name string, value float64) { out = append(out, figure{name, fmt.Sprintf("%.2f", value)}) }
	if main := s.Main(); main.Gold > 0 {
		add(s.Measure()+" F", main.F)
		add("precision", main.Precision)
		add("recall", main.Recall)
		add("coverage, %", s.Coverage)
	}
	if s.Segmentation.F < 100 && s.Tokens > 0 {
		add("segmentation F", s.Segmentation.F)
	}
	if s.Tagging != nil && s.Tagging.Accuracy < 100 {
		add("tagging, %", s.Tagging.Accuracy)
	}
	return append(out, figure{"gold sentences", texttable.Count(s.Sentences)})
}

func scoreSections(s *score.Summary) []section {
	main := []texttable.Table{s.ChunkTable(), s.WordTable(), s.CoverageTable(), s.CrossingTable(), s.Trees.Table()}
	return []section{
		Section{Title: "Scores", Tables: main}.layOut(),
		Section{Title: "Types", Charts: []Chart{typeChart(s)}, Tables: []texttable.Table{s.TypeTable()}}.layOut(),
		Section{Title: "Confidence", Charts: []Chart{cutoffChart(s)}, Tables: []texttable.Table{s.CutoffTable()}}.layOut(),
		Section{
			Title:  "Lengths",
			Charts: []Chart{sentenceLengthChart(s), chunkLengthChart(s)},
			Tables: []texttable.Table{s.LengthTable(), s.ChunkLengthTable()},
		}.layOut(),
		mistakeSection(s.Mistakes),
	}
}

// rateChart starts a chart of precision, recall and F.
func rateChart(title, xLabel string) Chart {
	return Chart{Title: title, XLabel: xLabel, YLabel: "%", Series: []Series{{Name: "precision"}, {Name: "recall"}, {Name: "F"}}}
}

func (c *Chart) addPoint(category string, values ...float64) {
	c.Categories = append(c.Categories, category)
	for i, v := range values {
		c.Series[i].Y = append(c.Series[i].Y, v)
	}
}

func typeChart(s *score.Summary) Chart {
	c := rateChart("The commonest types", "")
	c.Bars = true
	for _, t := range slice.First(s.CommonTypes(), 10) {
		c.addPoint(t.Label, t.Precision, t.Recall, t.F)
	}
	return c
}

func sentenceLengthChart(s *score.Summary) Chart {
	if len(s.LengthTable().Rows) == 0 {
		return Chart{}
	}
	c := rateChart("Scores by sentence length", "words in the sentence")
	for _, set := range s.ByLength {
		rates := s.Pick(set.Labelled, set.Unlabelled)
		c.addPoint(set.Name, rates.Precision, rates.Recall, rates.F)
	}
	return c
}

func chunkLengthChart(s *score.Summary) Chart {
	c := Chart{Title: "Chunk lengths", XLabel: "words in the chunk", YLabel: "chunks", Bars: true,
		Series: []Series{{Name: "gold"}, {Name: "predicted"}, {Name: "exact span"}}}
	for _, l := range s.ChunkLengths {
		c.addPoint(l.Name(), float64(l.Gold), float64(l.Predicted), float64(l.Exact))
	}
	return c
}

func cutoffChart(s *score.Summary) Chart {
	chunks, sentences := Series{Name: "dropping chunks"}, Series{Name: "dropping sentences"}
	for _, c := range s.Cutoffs {
		kept := s.Pick(c.Labelled, c.Unlabelled)
		chunks.X, chunks.Y = append(chunks.X, c.WordCoverage), append(chunks.Y, kept.Precision)
		if whole := s.Pick(c.Whole.Labelled, c.Whole.Unlabelled); whole.Predicted > 0 {
			sentences.X, sentences.Y = append(sentences.X, c.Whole.Share), append(sentences.Y, whole.Precision)
		}
	}
	return Chart{
		Title: "Precision against coverage", XLabel: "words or sentences kept, %", YLabel: "precision, %",
		Note:   "Each point is a confidence cut-off; higher ones lie to the left.",
		Series: []Series{chunks, sentences},
	}
}
