package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/slice"
	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// curvePlot is a φ² curve drawn above its sentence, at its natural width.
type curvePlot struct {
	Width float64
	Path  string
	Words []curveWord
	Gaps  []curveGap
}

type curveWord struct {
	X float64
	token
}

type curveGap struct {
	X, Y  float64
	Value string
	Cut   bool
}

func curveSection(c *Curve) section {
	s := section{
		Title: "φ² curve",
		Note:  "How strongly the tags bind across each gap; heights go by the square root, so that low values show.",
	}
	if c == nil || len(c.Values) == 0 || max(len(c.Words), len(c.Tags)) < 2 {
		return s
	}
	if len(c.Chunks) > 0 {
		s.Note += " Dashed lines mark the cuts."
	}
	s.Curve = c.plot()
	return s
}

func (c *Curve) plot() *curvePlot {
	const (
		top, bottom = 26.0, 150.0
		minColumn   = 58.0
		labelLen    = 16
	)
	words := min(max(len(c.Words), len(c.Tags)), maxWords)
	values := slice.First(c.Values, words-1)
	peak := math.SmallestNonzeroFloat64
	for _, v := range values {
		if finite(v) {
			peak = max(peak, v)
		}
	}
	p := &curvePlot{}
	for i := range words {
		t := token{clip(at(c.Words, i), labelLen), clip(at(c.Tags, i), labelLen)}
		column := max(minColumn, 9*float64(max(texttable.Width(t.Word), texttable.Width(t.Tag)))+14)
		p.Words = append(p.Words, curveWord{p.Width + column/2, t})
		p.Width += column
		if i < len(values) && finite(values[i]) {
			y := bottom - (bottom-top)*math.Sqrt(max(values[i], 0)/peak)
			p.Gaps = append(p.Gaps, curveGap{p.Width, y, fmt.Sprintf("%.2g", values[i]), isCut(c.Chunks, i+1)})
		}
	}
	if direction(slice.First(c.Words, words)) == rightToLeft {
		for i := range p.Words {
			p.Words[i].X = p.Width - p.Words[i].X
		}
		for i := range p.Gaps {
			p.Gaps[i].X = p.Width - p.Gaps[i].X
		}
	}
	command := 'M'
	for _, gap := range p.Gaps {
		p.Path, command = p.Path+fmt.Sprintf("%c%.1f %.1f", command, gap.X, gap.Y), 'L'
	}
	return p
}

// isCut reports whether a chunk starts or ends before the given word.
func isCut(chunks []schemas.Chunk, word int) bool {
	return slices.ContainsFunc(slice.First(chunks, maxWords), func(c schemas.Chunk) bool { return c.Start == word || c.End == word })
}
