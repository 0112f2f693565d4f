package chain

import (
	"cmp"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/base/binfmt"
	"github.com/chunkbeam/chunkbeam/internal/learn/feature"
)

// The test grids have a column of words, one derived from it, and one whose
// values are too large for a plain array.
const testColumns, testWords = 3, 9

var (
	testDerived   = []feature.Derived{{Column: 1, From: 0, Values: []int32{0, 0, 2, 3, 2, 3, 4, 4, 2}}}
	testTemplates = []feature.Template{
		{}, feature.Gram(0, 0), feature.Gram(0, -feature.Reach), feature.Gram(1, 1), feature.Gram(1, -2), feature.Gram(2, 0),
		feature.Gram(0, -1, 0), feature.Gram(0, 0, 1), feature.Gram(1, 1, -1), feature.Gram(2, -1, 0, 1, 2),
		{{Column: 1, Offset: 0}, {Column: 2, Offset: feature.Reach}}, feature.Gram(0, 0),
	}
)

func randomGrid(r *rand.Rand, n int) *feature.Grid {
	g := &feature.Grid{}
	g.Reset(testColumns, n)
	for i := range n {
		word := 1 + r.Int32N(testWords-1)
		g.Column(0)[i], g.Column(1)[i], g.Column(2)[i] = word, testDerived[0].Values[word], 2+r.Int32N(3)<<28
		if word == feature.Unknown {
			g.Column(1)[i] = 1 + r.Int32N(9)
		}
	}
	return g
}

// randomModel has weights up to spread/Unit, and allows label 0 everywhere. It
// has been stored and read again.
func randomModel(t *testing.T, r *rand.Rand, labels, spread int) *Model {
	t.Helper()
	m := &Model{index: feature.NewIndex(testTemplates), bounds: []int32{0}}
	m.steps = NewTransitions(labels, func(prev, next int32) bool { return max(prev, next) == 0 || r.IntN(4) > 0 })
	m.steps.Update(func(int, float32) float32 { return float32(r.IntN(2*spread)-spread) / Unit })
	m.index.Add(nil, randomGrid(r, 40))
	for range m.index.Len() {
		for label := range labels {
			m.weights = append(m.weights, Weight{int16(label), int16(r.IntN(2*spread) - spread)})
		}
		m.bounds = append(m.bounds, int32(len(m.weights)))
	}
	w := binfmt.NewWriter("chain")
	m.Write(w)
	reader := binfmt.NewReader(w.Bytes(), "chain")
	read := Read(reader, testColumns, testDerived)
	if err := reader.Close(); err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(read.weights, m.weights) || !slices.Equal(read.steps.from, m.steps.from) {
		t.Fatal("the weights change when they are stored")
	}
	return read
}

// plainScores adds up the weights of each token's features.
func plainScores(m *Model, g *feature.Grid) []int16 {
	scores := make([]int16, g.Len()*m.steps.width)
	for at, id := range m.index.Find(nil, g) {
		if id >= 0 {
			for _, w := range m.Weights(id) {
				scores[at/len(testTemplates)*m.steps.width+int(w.Label)] += w.Value
			}
		}
	}
	return scores
}

// enumerate lists every valid path, the best first.
func enumerate(t *Transitions, scores []int16) []Path {
	var paths []Path
	var extend func(path []int32, prev int32, score float64)
	extend = func(path []int32, prev int32, score float64) {
		if len(path)*t.width == len(scores) {
			if cell := t.Cell(prev, Boundary); t.allowed[cell] {
				paths = append(paths, Path{slices.Clone(path), score + float64(t.weights[cell])})
			}
			return
		}
		for next := range int32(t.labels) {
			if cell, own := t.Cell(prev, next), scores[len(path)*t.width+int(next)]; t.allowed[cell] && own != never {
				extend(append(path, next), next, score+float64(t.weights[cell])+float64(own)/Unit)
			}
		}
	}
	extend(nil, Boundary, 0)
	slices.SortStableFunc(paths, func(a, b Path) int { return cmp.Compare(b.Score, a.Score) })
	return paths
}

func TestTableSumsTheWeightsOfEachToken(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, labels := range []int{1, 6, 32, 45} {
		m := randomModel(t, r, labels, 500)
		d := m.NewDecoder()
		for _, n := range []int{1, 2, 17, window, window + 1, 3*window + 5, 3} {
			g := randomGrid(r, n)
			if d.Load(g); !slices.Equal(d.scores, plainScores(m, g)) {
				t.Fatalf("%d labels, %d tokens: the scores differ", labels, n)
			}
		}
	}
}

func TestDecoderAgreesWithEnumeration(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for round := range 120 {
		labels, n := 1+r.IntN(5), 1+r.IntN(5)
		if round%10 == 0 {
			labels, n = 17+r.IntN(30), 2
		}
		m := randomModel(t, r, labels, []int{1, 200, 400}[round%3]) // the first gives many ties
		d := m.NewDecoder()
		d.Load(randomGrid(r, n))
		if round%4 == 0 {
			d.Viterbi()
			d.Restrict(r.IntN(n), 0, r.Int32N(int32(labels)))
		}
		all := enumerate(m.steps, d.scores)
		checkBest(t, d, all, 1+r.IntN(40))
		checkSums(t, d, all)
	}
}

func checkBest(t *testing.T, d *Decoder, all []Path, k int) {
	t.Helper()
	best := d.NBest(k)
	if len(best) != min(k, len(all)) || !slices.Equal(best[0].Labels, d.Viterbi()) {
		t.Fatalf("the %d best of %d paths are %v; Viterbi gives %v", k, len(all), best, d.Viterbi())
	}
	seen := map[int]bool{}
	for i, path := range best {
		at := slices.IndexFunc(all, func(p Path) bool { return slices.Equal(p.Labels, path.Labels) })
		if at < 0 || seen[at] || all[at].Score != path.Score || path.Score != all[i].Score {
			t.Fatalf("path %d is %v (number %d of all), want the score %g", i, path, at, all[i].Score)
		}
		seen[at] = true
	}
}

func checkSums(t *testing.T, d *Decoder, all []Path) {
	t.Helper()
	mass := func(start int, labels []int32) (sum float64) {
		for _, p := range all {
			if slices.Equal(p.Labels[start:start+len(labels)], labels) {
				sum += math.Exp(p.Score)
			}
		}
		return sum
	}
	z := mass(0, nil)
	if math.Abs(d.LogZ()-math.Log(z)) > 1e-4 {
		t.Fatalf("log Z is %g, want %g", d.LogZ(), math.Log(z))
	}
	for _, p := range all[:min(len(all), 4)] {
		for start := range p.Labels {
			for end := start + 1; end <= len(p.Labels); end++ {
				span := p.Labels[start:end]
				if got, want := d.Probability(start, span...), mass(start, span)/z; math.Abs(got-want) > 1e-4 {
					t.Fatalf("P(%v at %d) = %g, want %g", span, start, got, want)
				}
			}
		}
	}
}

func TestPathsStayValidWhenScoresSaturate(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	for range 100 {
		m := randomModel(t, r, 4, 30000)
		d := m.NewDecoder()
		d.Load(randomGrid(r, 4))
		all, path := enumerate(m.steps, d.scores), d.Viterbi()
		if len(all) > 0 && !slices.ContainsFunc(all, func(p Path) bool { return slices.Equal(p.Labels, path) }) {
			t.Fatalf("%v is not valid", path)
		}
		if p := d.Probability(0, path...); !(p >= 0 && p <= 1) {
			t.Fatalf("the probability is %g", p)
		}
	}
}

func TestLongSequencesKeepTheirPrecision(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 4))
	const labels, n = 5, 100_000
	d := randomModel(t, r, labels, 300).NewDecoder()
	d.Load(randomGrid(r, n))
	best := d.NBest(2)
	if gap := d.LogZ() - best[0].Score; !(gap > 0 && gap < n*math.Log(labels)) || best[1].Score > best[0].Score {
		t.Errorf("log Z is %g, the best scores %g and %g", d.LogZ(), best[0].Score, best[1].Score)
	}
	d.search.exact()
	if exact := d.search.score(d.search.path); exact != best[0].Score {
		t.Errorf("the best score is %g in 16 bits and %g in 64", best[0].Score, exact)
	}
}

func TestPerfectFindsItsKeysAlone(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 5))
	for _, n := range []int{0, 1, 7, 900, 29_000} {
		blocks := map[uint64]int32{}
		for len(blocks) < n {
			blocks[2*(r.Uint64()>>r.IntN(60))] = 1 + r.Int32N(1000)
		}
		p := newPerfect(slices.Collect(maps.Keys(blocks)), func(key uint64) int32 { return blocks[key] })
		for key, block := range blocks {
			if p.find(key) != block || p.find(key+1) != 0 {
				t.Fatalf("%d keys: %d gives %d, want %d; the next gives %d", n, key, p.find(key), block, p.find(key+1))
			}
		}
	}
}
