package span

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/base/simd"
	"github.com/chunkbeam/chunkbeam/internal/learn/neural"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// rowsOf lists the ways to cut the words [i, j) into spans.
func rowsOf(i, j int) [][]node {
	if i == j {
		return [][]node{nil}
	}
	var rows [][]node
	for k := i + 1; k <= j; k++ {
		for _, rest := range rowsOf(k, j) {
			rows = append(rows, append([]node{{start: i, end: k, part: inner}}, rest...))
		}
	}
	return rows
}

// expand lists a row of spans with every choice of phrases within them.
func expand(row []node) [][]node {
	all := [][]node{nil}
	for _, n := range row {
		own := [][]node{{n}}
		if n.end-n.start > 1 {
			own = nil
			for _, children := range rowsOf(n.start, n.end) {
				if len(children) == 1 {
					continue
				}
				for _, below := range expand(children) {
					own = append(own, append([]node{n}, below...))
				}
			}
		} else if n.part == inner {
			own = [][]node{nil}
		}
		var longer [][]node
		for _, a := range all {
			for _, b := range own {
				longer = append(longer, slices.Concat(a, b))
			}
		}
		all = longer
	}
	return all
}

// analyses lists all that a grammar allows for n words.
func analyses(g grammar, n int) [][]node {
	var all [][]node
	var assign func(row []node, k int, seenHead bool)
	assign = func(row []node, k int, seenHead bool) {
		switch {
		case k == len(row) && seenHead && g.nested:
			all = append(all, expand(row)...)
		case k == len(row) && seenHead:
			all = append(all, slices.Clone(row))
		case k < len(row) && row[k].end-row[k].start <= g.widest:
			for part := range inner {
				if seenHead == (part >= afterHead) && (part != outside || g.gaps && row[k].end-row[k].start == 1) {
					row[k].part = part
					assign(row, k+1, part != beforeHead)
				}
			}
		}
	}
	for _, row := range rowsOf(0, n) {
		assign(row, 0, !g.headed)
	}
	return all
}

var grammars = []grammar{
	{widest: 6, headed: true, nested: true},
	{widest: 3, headed: true, nested: true},
	{widest: 4, headed: true},
	{widest: 6, nested: true},
	{widest: 4, nested: true, gaps: true},
	{widest: 2, gaps: true},
}

// randomChart returns a filled chart and the scores that it was given.
func randomChart(g grammar, n int, deviation float64) (*chart, neural.Matrix) {
	c := &chart{grammar: g}
	c.spans.reset(n, g.widest)
	var scores neural.Matrix
	scores.Zero(c.spans.len(), simd.Lanes)
	r := rand.New(rand.NewPCG(uint64(n), 1))
	for s := range scores.Rows {
		neural.Randomise(scores.Row(s)[:parts], r, deviation)
	}
	c.load(neural.Matrix{Data: slices.Clone(scores.Data), Rows: scores.Rows, Cols: scores.Cols})
	c.sum()
	c.weigh()
	return c, scores
}

func TestChartAgainstEnumeration(t *testing.T) {
	for _, g := range grammars {
		for n := 1; n <= 6; n++ {
			c, scores := randomChart(g, n, 1.5)
			z, want := 0.0, make([][parts]float64, scores.Rows)
			for _, analysis := range analyses(g, n) {
				sum := 0.0
				for _, x := range analysis {
					sum += float64(scores.Row(c.spans.at(x.start, x.end))[x.part])
				}
				z += math.Exp(sum)
				for _, x := range analysis {
					want[c.spans.at(x.start, x.end)][x.part] += math.Exp(sum)
				}
			}
			c.marginals(scores)
			for i := range n {
				for j := i + 1; j <= min(n, i+g.widest); j++ {
					s := c.spans.at(i, j)
					for part, weight := range want[s] {
						if got := float64(scores.Row(s)[part]); math.Abs(got-weight/z) > 1e-4 {
							t.Fatalf("%+v, %d words: part %d of [%d, %d) has %g, want %g", g, n, part, i, j, got, weight/z)
						}
					}
					if got, p := c.chunk(i, j), (want[s][beforeHead]+want[s][head]+want[s][afterHead])/z; math.Abs(got-p) > 1e-4 {
						t.Fatalf("%+v, %d words: chunk [%d, %d) has %g, want %g", g, n, i, j, got, p)
					}
				}
			}
		}
	}
}

func TestDecodeAgainstEnumeration(t *testing.T) {
	for _, g := range grammars {
		for n := 1; n <= 6; n++ {
			c, _ := randomChart(g, n, 2)
			best := math.Inf(-1)
			for _, analysis := range analyses(g, n) {
				gain := 0.0
				for _, x := range analysis {
					if x.part < outside {
						gain += c.chunk(x.start, x.end) - chunkCost
					}
				}
				best = max(best, gain)
			}
			decoder := chunker{pass: pass{chart: *c}}
			for _, chunk := range decoder.decode([]schemas.Chunk{}) {
				best -= chunk.Confidence - chunkCost
			}
			if math.Abs(best) > 1e-5 {
				t.Errorf("%+v, %d words: decoding misses the best gain by %g", g, n, best)
			}
		}
	}
}

func TestRestrictLeavesOneTopLayer(t *testing.T) {
	for _, g := range grammars {
		c, _ := randomChart(g, 6, 3)
		top := []node{{end: 2}, {start: 2, end: 3}, {start: 3, end: 4}, {start: 4, end: 6}}
		if g.gaps {
			top[1].part = outside
		}
		c.restrict(top)
		c.sum()
		c.weigh()
		for _, n := range top {
			if p := c.chunk(n.start, n.end); !(n.part == outside && p < 1e-9 || n.part != outside && math.Abs(p-1) < 1e-9) {
				t.Errorf("%+v: %+v has probability %g", g, n, p)
			}
		}
	}
}

// Unscaled, these sums would overflow.
func TestLongChartStaysInRange(t *testing.T) {
	for _, headed := range []bool{false, true} {
		c, _ := randomChart(grammar{widest: maxWords, headed: headed, nested: true}, maxWords, 8)
		words := 0.0
		for i := range maxWords {
			for j := i + 1; j <= maxWords; j++ {
				words += c.chunk(i, j) * float64(j-i)
			}
		}
		if !(math.Abs(words-maxWords) < 1e-6) {
			t.Errorf("headed %v: chunks are expected to cover %g words", headed, words)
		}
	}
}
