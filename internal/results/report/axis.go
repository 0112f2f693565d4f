package report

import (
	"math"
	"slices"
	"strconv"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
)

// axis maps the values from low to low + steps×step onto the pixels from, to.
type axis struct {
	low, step float64
	steps     int
	from, to  float64
}

// newAxis covers the values in a few round steps: 61 to 94 gives 60, 70, … 100.
func newAxis(values []float64, from, to float64) axis {
	low, high := slices.Min(values), slices.Max(values)
	if high-low <= 1e-6*max(math.Abs(high), 1e-6) {
		if low, high = min(low, 0), max(high, 0); high-low < 1e-12 {
			high = 1
		}
	}
	rough := (high - low) / 6
	unit := math.Pow(10, math.Floor(math.Log10(rough)))
	step := 10 * unit
	for _, factor := range []float64{5, 2, 1} {
		if factor*unit >= rough {
			step = factor * unit
		}
	}
	if high-low >= 1 && !slices.ContainsFunc(values, func(v float64) bool { return v != math.Trunc(v) }) {
		step = max(step, 1)
	}
	const slack = 1e-9 // 0.3 / 0.1 is not quite 3
	firstStep, lastStep := math.Floor(low/step+slack), math.Ceil(high/step-slack)
	return axis{firstStep * step, step, max(int(lastStep-firstStep), 1), from, to}
}

func (a axis) at(v float64) float64 {
	return a.from + (a.to-a.from)*(v-a.low)/(a.step*float64(a.steps))
}

func (a axis) ticks() []tick {
	unit, suffix := 1.0, ""
	top := max(math.Abs(a.low), math.Abs(a.low+a.step*float64(a.steps)))
	for _, next := range []string{"k", "M", "G"} {
		if top >= 5000*unit {
			unit, suffix = 1000*unit, next
		}
	}
	var ticks []tick
	for i := range a.steps + 1 {
		v, text := a.low+a.step*float64(i), "0"
		if math.Abs(v) > a.step/2 {
			text = strconv.FormatFloat(v/unit, 'g', 8, 64) + suffix
		}
		ticks = append(ticks, tick{a.at(v), text})
	}
	return ticks
}

// number formats the value of a point.
func number(v float64) string {
	if v == math.Trunc(v) && math.Abs(v) < 1e15 {
		return texttable.Count(int64(v))
	}
	return strconv.FormatFloat(v, 'g', 4, 64)
}
