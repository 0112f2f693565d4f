package report

import (
	"fmt"
	"math"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/slice"
	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
)

// A chart is drawn in a box of this size and scaled to its place on the page.
const (
	chartWidth            = 440.0
	plotLeft, plotRight   = 46.0, 426.0
	plotTop, plotBottom   = 24.0, 204.0
	charWidth, lineHeight = 6.6, 18.0

	maxSeries, maxPoints = 12, 200
	seriesStyles         = 6 // colours in the style sheet; further series are dashed
)

// plot is a chart in SVG coordinates.
type plot struct {
	Chart
	Width, Height            float64
	Left, Right, Top, Bottom float64
	XTicks, YTicks           []tick
	// Slanted is set if the names along the x axis are too long to lie flat.
	Slanted bool
	Drawn   []drawnSeries
}

type tick struct {
	At   float64
	Text string
}

type drawnSeries struct {
	Name, Class string
	// Line joins the marks, and Whiskers draws their intervals.
	Line, Whiskers string
	Marks          []mark
}

// mark is a dot at X, Y, or a bar with its top left corner there.
type mark struct {
	X, Y, Width, Height float64
	Tip                 string
}

// finite also rules out values so large that the length of an axis would overflow.
func finite(v float64) bool { return math.Abs(v) < 1e300 }

// plot lays the chart out, or returns nil if it has no point to draw.
func (c Chart) plot() *plot {
	c.Series, c.Categories = slice.First(c.Series, maxSeries), slice.First(c.Categories, maxPoints)
	xs, ys, slots := c.ranges()
	if slots == 0 {
		return nil
	}
	p := &plot{Chart: c, Width: chartWidth, Height: plotBottom + lineHeight + 6}
	p.Left, p.Right, p.Top, p.Bottom = plotLeft, plotRight, plotTop, plotBottom
	y := newAxis(ys, plotBottom, plotTop)
	p.YTicks = y.ticks()

	slot := (plotRight - plotLeft) / float64(slots)
	centre := func(i int) float64 { return plotLeft + slot*(float64(i)+0.5) }
	x := newAxis(xs, plotLeft, plotRight)
	if c.categorical() {
		p.nameSlots(slots, slot, centre)
	} else {
		p.XTicks = x.ticks()
	}
	if c.XLabel != "" {
		p.Height += lineHeight
	}

	barWidth := min(0.8*slot/float64(len(c.Series)), 44)
	for n, s := range c.Series {
		place := func(i int) float64 { return x.at(s.x(i)) }
		if c.Bars {
			place = func(i int) float64 { return centre(i) + barWidth*(float64(n)-float64(len(c.Series)-1)/2) }
		} else if c.categorical() {
			place = centre
		}
		drawn := c.draw(s, place, y, barWidth)
		drawn.Class = fmt.Sprintf("s%d", n%seriesStyles)
		if n >= seriesStyles {
			drawn.Class += " again"
		}
		p.Drawn = append(p.Drawn, drawn)
	}
	return p
}

func (c Chart) categorical() bool { return c.Bars || len(c.Categories) > 0 }

// x returns where point i lies, which is i+1 if the series does not say.
func (s Series) x(i int) float64 {
	if i < len(s.X) {
		return s.X[i]
	}
	return float64(i + 1)
}

func (s Series) has(i int) bool { return finite(s.Y[i]) && finite(s.x(i)) }

func (s Series) hasInterval(i int) bool {
	return i < len(s.Low) && i < len(s.High) && finite(s.Low[i]) && finite(s.High[i])
}

// ranges returns the values that each axis must hold, and how many evenly
// spaced places the points need, which is 0 if there are no points.
func (c Chart) ranges() (xs, ys []float64, slots int) {
	for _, s := range c.Series {
		for i := range slice.First(s.Y, maxPoints) {
			if !s.has(i) {
				continue
			}
			xs, ys, slots = append(xs, s.x(i)), append(ys, s.Y[i]), max(slots, i+1, len(c.Categories))
			if s.hasInterval(i) {
				ys = append(ys, s.Low[i], s.High[i])
			}
		}
	}
	if c.Bars {
		ys = append(ys, 0)
	}
	return xs, ys, slots
}

// pointName is what stands below point i of a series.
func (c Chart) pointName(s Series, i int) string {
	if i < len(c.Categories) {
		return c.Categories[i]
	}
	return number(s.x(i))
}

// nameSlots names the evenly spaced places: flat if the names fit, only some
// of them if they are short, and otherwise slanted.
func (p *plot) nameSlots(slots int, slot float64, centre func(int) float64) {
	const shortName, longName = 4, 18
	names, widest := make([]string, slots), 0
	for i := range names {
		names[i] = clip(p.pointName(p.Series[0], i), longName)
		widest = max(widest, texttable.Width(names[i]))
	}
	need := charWidth*float64(widest) + 4
	p.Slanted = need > slot && widest > shortName
	if p.Slanted {
		p.Height += 0.7 * need
		need = lineHeight
	}
	for i := 0; i < slots; i += int(math.Ceil(need / slot)) {
		p.XTicks = append(p.XTicks, tick{centre(i), names[i]})
	}
}

func (c Chart) draw(s Series, place func(int) float64, y axis, barWidth float64) drawnSeries {
	d := drawnSeries{Name: s.Name}
	var line, whiskers strings.Builder
	command := 'M'
	for i, value := range slice.First(s.Y, maxPoints) {
		if !s.has(i) {
			command = 'M'
			continue
		}
		m := mark{X: place(i), Y: y.at(value), Tip: strings.TrimSpace(s.Name + " " + c.pointName(s, i) + ": " + number(value))}
		if s.hasInterval(i) {
			fmt.Fprintf(&whiskers, "M%.1f %.1fh6m-3 0V%.1fm-3 0h6", m.X-3, y.at(s.Low[i]), y.at(s.High[i]))
		}
		if c.Bars {
			m.X, m.Y, m.Width, m.Height = m.X-barWidth/2, min(m.Y, y.at(0)), barWidth*0.94, math.Abs(m.Y-y.at(0))
		} else {
			fmt.Fprintf(&line, "%c%.1f %.1f", command, m.X, m.Y)
			command = 'L'
		}
		d.Marks = append(d.Marks, m)
	}
	d.Line, d.Whiskers = line.String(), whiskers.String()
	return d
}
