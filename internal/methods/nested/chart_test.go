package nested

import (
	"math"
	"math/rand/v2"
	"testing"
)

// randomChart has every word, and about half of the other spans below the root.
func randomChart(r *rand.Rand, n int, headed bool, spread float64) *chart {
	c := &chart{headed: headed}
	for i := range n {
		c.first = append(c.first, len(c.items))
		for j := i + 1; j <= min(n, i+12); j++ {
			if j == i+1 || j-i < n && r.IntN(3) > 0 {
				var s sums
				for part := range s.phi {
					s.phi[part] = math.Exp(spread * (2*r.Float64() - 1))
				}
				c.items, c.sums = append(c.items, item{start: i, end: j}), append(c.sums, s)
			}
		}
	}
	c.first = append(c.first, len(c.items))
	return c
}

type placed struct{ item, part int }

// eachRow visits every row of sisters on the words [i, j), with all below them.
// The row still needs a head, or not, and must not be just the span (i, j).
func eachRow(c *chart, tree []placed, i, j, depth int, needsHead, several bool, visit func([]placed)) {
	if i == j {
		if !needsHead {
			visit(tree)
		}
		return
	}
	choices := []int{afterHead}
	if needsHead {
		choices = []int{beforeHead, head}
	}
	for k := c.first[i]; k < c.first[i+1]; k++ {
		for _, part := range choices {
			end := c.items[k].end
			rest := func(tree []placed) { eachRow(c, tree, end, j, depth, part == beforeHead, false, visit) }
			switch with := append(tree, placed{k, depth + part}); {
			case end > j || end == j && several:
			case end == i+1:
				rest(with)
			default:
				eachRow(c, with, i, end, 0, c.headed, true, rest)
			}
		}
	}
}

func TestChartAgainstEveryTree(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for trial := range 60 {
		n := 1 + trial/2%6
		c := randomChart(r, n, trial%2 == 0, 2)
		z, want := 0.0, map[placed]float64{}
		eachRow(c, nil, 0, n, ofRoot, c.headed, false, func(tree []placed) {
			weight := 1.0
			for _, p := range tree {
				weight *= c.sums[p.item].phi[p.part]
			}
			for _, p := range tree {
				want[p] += weight
			}
			z += weight
		})
		c.solve()
		for k, s := range c.sums {
			for part, p := range s.p {
				if !(math.Abs(p-want[placed{k, part}]/z) < 1e-9) {
					t.Fatalf("trial %d: %v as part %d has probability %g, want %g", trial, c.items[k], part, p, want[placed{k, part}]/z)
				}
			}
		}
	}
}

func TestExtremePotentialsStillGiveProbabilities(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for trial := range 8 {
		c := randomChart(r, maxWords, trial%2 == 0, 30)
		c.solve()
		for i, k := range c.first[:maxWords] {
			if p := c.sums[k].anywhere(); !(math.Abs(p-1) < 1e-6) {
				t.Fatalf("trial %d: word %d is in the tree with probability %g", trial, i, p)
			}
		}
	}
}
