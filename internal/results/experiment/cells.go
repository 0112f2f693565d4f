package experiment

import (
	"fmt"
	"math"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/results/report"
	"github.com/chunkbeam/chunkbeam/internal/score"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Cell is one fold's share of a figure. Folds pool by summing Part and Whole,
// which works for F too: it is twice the correct over gold plus predicted.
type Cell struct {
	Table, Row, Column string
	// Fold counts from 1. A cell of fold 0 is a figure over all folds.
	Fold        int
	Part, Whole float64
	// Count marks a whole number, which is Part alone.
	Count bool
}

// value is NaN for a rate of nothing.
func (c Cell) value() float64 {
	if c.Count {
		return c.Part
	}
	return c.Part / c.Whole
}

func (c Cell) String() string {
	switch v := c.value(); {
	case math.IsNaN(v):
		return "-"
	case c.Count:
		return texttable.Count(int64(v))
	case c.Column == pValue:
		return fmt.Sprintf("%.3f", v)
	default:
		return fmt.Sprintf("%.2f", v)
	}
}

// row adds cells to one row of a table.
type row struct {
	foldRun     *foldRun
	table, name string
}

func (l *foldRun) row(table string, name any) row { return row{l, table, fmt.Sprint(name)} }

func (r row) add(c Cell) row {
	c.Table, c.Row = r.table, r.name
	r.foldRun.Cells = append(r.foldRun.Cells, c)
	return r
}

func (r row) count(column string, n int64) row {
	return r.add(Cell{Column: column, Part: float64(n), Count: true})
}

func (r row) share(column string, part, whole int64) row {
	return r.add(Cell{Column: column, Part: 100 * float64(part), Whole: float64(whole)})
}

// mean adds a rate that pools as the mean of the folds, by weight.
func (r row) mean(column string, rate float64, weight int64) row {
	return r.add(Cell{Column: column, Part: rate * float64(weight), Whole: float64(weight)})
}

func (r row) f(column string, s score.Score) row {
	return r.share(column, 2*s.Correct, s.Gold+s.Predicted)
}

func (r row) prf(s score.Score) row {
	return r.share("P", s.Correct, s.Predicted).share("R", s.Correct, s.Gold).f("F", s)
}

// layout says how a table is shown.
type layout struct {
	title, rows, note string
	// chart names the columns to draw, as bars or else as lines.
	chart []string
	bars  bool
	// byFold shows a table of one row as a row per fold, as Lee and Chen show a row per file.
	byFold bool
}

type place struct {
	row, column string
	fold        int
}

// grid is one table, with the pooled figures under fold 0.
type grid struct {
	title         string
	rows, columns []string
	folds         int
	cells         map[place]Cell
}

// totalRow stays last, whichever fold first has the other rows.
const totalRow = "total"

func pool(cells []Cell, title string) grid {
	g := grid{title: title, cells: map[place]Cell{}}
	for _, c := range cells {
		if c.Table != title {
			continue
		}
		if !slices.Contains(g.rows, c.Row) {
			g.rows = append(g.rows, c.Row)
		}
		if !slices.Contains(g.columns, c.Column) {
			g.columns = append(g.columns, c.Column)
		}
		sum := g.cells[place{c.Row, c.Column, 0}]
		g.cells[place{c.Row, c.Column, c.Fold}], g.folds = c, max(g.folds, c.Fold)
		c.Part, c.Whole = c.Part+sum.Part, c.Whole+sum.Whole
		g.cells[place{c.Row, c.Column, 0}] = c
	}
	if i := slices.Index(g.rows, totalRow); i >= 0 {
		g.rows = append(slices.Delete(g.rows, i, i+1), totalRow)
	}
	return g
}

func (g grid) results(experiment string) []schemas.Result {
	var results []schemas.Result
	for _, row := range g.rows {
		for _, column := range g.columns {
			for fold := range g.folds + 1 {
				if v := g.cells[place{row, column, fold}].value(); !math.IsNaN(v) {
					r := schemas.Result{Experiment: experiment, Table: g.title, Setting: row, Metric: column, Fold: fold, Value: v}
					results = append(results, r)
				}
			}
		}
	}
	return results
}

func (g grid) table(l layout) texttable.Table {
	t := texttable.Table{Title: g.title, Note: l.note, Columns: append([]string{l.rows}, g.columns...)}
	line := func(name, row string, fold int) {
		cells := []string{name}
		for _, column := range g.columns {
			cells = append(cells, g.cells[place{row, column, fold}].String())
		}
		t.Rows = append(t.Rows, cells)
	}
	for _, row := range g.rows {
		for fold := 1; l.byFold && g.folds > 1 && fold <= g.folds; fold++ {
			line(fmt.Sprint(fold), row, fold)
		}
		line(row, row, 0)
	}
	return t
}

func (g grid) chart(l layout) report.Chart {
	chart := report.Chart{Title: g.title, XLabel: l.rows, YLabel: "percent", Bars: l.bars, Categories: g.rows}
	for _, column := range l.chart {
		series := report.Series{Name: column, Y: g.column(column)}
		if column == "F" && slices.Contains(g.columns, lowF) {
			series.Low, series.High = g.column(lowF), g.column(highF)
		}
		chart.Series = append(chart.Series, series)
	}
	return chart
}

func (g grid) column(name string) []float64 {
	values := make([]float64, len(g.rows))
	for i, row := range g.rows {
		values[i] = g.cells[place{row, name, 0}].value()
	}
	return values
}
