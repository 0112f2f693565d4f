package chain

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/base/binfmt"
	"github.com/chunkbeam/chunkbeam/internal/base/simd"
	"github.com/chunkbeam/chunkbeam/internal/learn/feature"
)

// The test grids have a column of words, one derived from it, one whose values
// need a hash table, and one with too many for every pair to have a block.
const testColumns, testWords = 4, 9

var (
	testDerived   = []feature.Derived{{Column: 1, From: 0, Values: []int32{0, 0, 2, 3, 2, 3, 4, 4, 2}}}
	testTemplates = []feature.Template{
		{}, feature.Gram(0, 0), feature.Gram(0, -feature.Reach), feature.Gram(1, 1), feature.Gram(1, -2), feature.Gram(2, 0),
		feature.Gram(0, -1, 0), feature.Gram(0, 0, 1), feature.Gram(1, 1, -1), feature.Gram(2, -1, 0, 1, 2),
		{{Column: 1, Offset: 0}, {Column: 2, Offset: feature.Reach}}, feature.Gram(0, 0),
		feature.Gram(3, -1), feature.Gram(3, 0), feature.Gram(3, 1), feature.Gram(3, -1, 0), feature.Gram(3, 0, 1),
		feature.Gram(3, -1, 0, 1), feature.Gram(0, -1, 0, 1), {{Column: 0, Offset: 0}, {Column: 3, Offset: 1}},
	}
)

func randomGrid(r *rand.Rand, n int) *feature.Grid {
	g := &feature.Grid{}
	g.Reset(testColumns, n)
	for i := range n {
		word := 1 + r.Int32N(testWords-1)
		g.Column(0)[i], g.Column(1)[i], g.Column(2)[i] = word, testDerived[0].Values[word], 2+r.Int32N(3)*30_000_001
		g.Column(3)[i] = 2 + 15*r.Int32N(3)
		if word == feature.Unknown {
			g.Column(1)[i] = 1 + r.Int32N(9)
		}
	}
	return g
}

// bioes returns the steps among O, which is label 0, and the B, I, E and S of some classes,
// in any order. Some classes lack an I, and some have only an S.
func bioes(r *rand.Rand, labels int) func(prev, next int32) bool {
	var places []byte
	var classes []int
	for class := 0; len(places) < labels; class++ {
		own := []string{"BIES", "BIES", "BES", "S"}[r.IntN(4)]
		if class == 0 || len(places)+len(own) > labels {
			own = "S"
		}
		places, classes = append(places, own...), append(classes, slices.Repeat([]int{class}, len(own))...)
	}
	r.Shuffle(labels-1, func(i, j int) {
		places[i+1], places[j+1], classes[i+1], classes[j+1] = places[j+1], places[i+1], classes[j+1], classes[i+1]
	})
	return func(prev, next int32) bool {
		prev, next = max(prev, 0), max(next, 0)
		isOpen, goesOn := places[prev] == 'B' || places[prev] == 'I', places[next] == 'I' || places[next] == 'E'
		return isOpen == goesOn && (!isOpen || classes[prev] == classes[next])
	}
}

// randomModel has weights up to spread/Unit, and allows label 0 everywhere. Its
// steps are those of BIOES, or any. It has been stored and read again.
func randomModel(t *testing.T, r *rand.Rand, labels, spread int) *Model {
	t.Helper()
	m, rarity := &Model{index: feature.NewIndex(testTemplates), bounds: []int32{0}}, []int{1, 2, labels}[r.IntN(3)]
	allowed := func(prev, next int32) bool { return max(prev, next) == 0 || r.IntN(4*rarity) < 3 }
	if r.IntN(2) == 0 {
		allowed = bioes(r, labels)
	}
	m.steps = NewTransitions(labels, allowed)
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
	if !slices.Equal(read.weights, m.weights) || !slices.Equal(read.steps.narrow, m.steps.narrow) {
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
				scores[at/len(testTemplates)*m.steps.width+int(m.steps.lanes[w.Label])] += w.Value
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
			if cell, own := t.Cell(prev, next), scores[len(path)*t.width+int(t.lanes[next])]; t.allowed[cell] && own != never {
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
	for _, labels := range []int{1, 6, 32, 45, 70} {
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
		if round%5 == 0 {
			labels, n = 17+r.IntN(30), 2+r.IntN(2)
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
	var d *Decoder
	var best []Path
	for len(best) < 2 { // some models allow just one path
		d = randomModel(t, r, labels, 300).NewDecoder()
		d.Load(randomGrid(r, n))
		best = d.NBest(2)
	}
	if gap := d.LogZ() - best[0].Score; !(gap > 0 && gap < n*math.Log(labels)) || best[1].Score > best[0].Score {
		t.Errorf("log Z is %g, the best scores %g and %g", d.LogZ(), best[0].Score, best[1].Score)
	}
	for _, token := range []int{0, freshTotals - 1, n / 2, n - 1} {
		sum := 0.0
		for label := range int32(labels) {
			sum += d.Probability(token, label)
		}
		if math.Abs(sum-1) > 1e-5 {
			t.Errorf("the marginals of token %d sum to %g", token, sum)
		}
	}
	d.search.exact()
	if exact := d.search.score(d.search.path); exact != best[0].Score {
		t.Errorf("the best score is %g in 16 bits and %g in 64", best[0].Score, exact)
	}
}

func TestPerfectFindsItsKeysAlone(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 5))
	for _, n := range []int{0, 1, 7, 900, 29_000} {
		var keys []hashed
		for i := range uint32(n) {
			keys = append(keys, hashed{key: 2 * i, hash: r.Uint32(), start: 1 + r.Uint32N(1000)})
		}
		var x simd.Index
		makePerfect(&x, keys)
		for _, k := range keys {
			if got, other := x.Find(k.key, k.hash), x.Find(k.key+1, k.hash); got != int32(k.start) || other != 0 {
				t.Fatalf("%d keys: %d gives %d, want %d; the next gives %d", n, k.key, got, k.start, other)
			}
		}
	}
}

// A stored model must keep its chunks, so ties go to the least label whatever the order of the lanes.
func TestBandsGiveThePathOfTheLabelsOwnOrder(t *testing.T) {
	r := rand.New(rand.NewPCG(6, 6))
	for range 50 {
		labels, n := 20+r.IntN(60), 1+r.IntN(30)
		steps := NewTransitions(labels, bioes(r, labels))
		steps.Update(func(int, float32) float32 { return float32(r.IntN(3)) / Unit })
		scores, arranged := make([]int16, n*steps.width), make([]int16, n*steps.width)
		for i := range scores {
			scores[i] = int16(r.IntN(3))
		}
		want, plainCost := new(Search).Best(steps, scores), cost(cover(allSources(steps), simd.IntVector, -1), simd.IntVector)
		steps.arrangeInBands()
		for at := 0; at < len(scores); at += steps.width {
			for label, lane := range steps.lanes {
				arranged[at+int(lane)] = scores[at+label]
			}
		}
		if got := new(Search).Best(steps, arranged); !slices.Equal(got, want) {
			t.Fatalf("%d labels: the path is %v, want %v", labels, got, want)
		}
		if got := cost(steps.from.Parts, simd.IntVector); labels > 40 && 4*got > 3*plainCost {
			t.Errorf("%d labels: a step in bands costs %d, and in blocks %d: %v", labels, got, plainCost, steps.from.Parts)
		}
	}
}

func allSources(t *Transitions) (sources [][]int) {
	for next := range t.labels {
		sources = append(sources, graph(func(prev, next int) bool { return t.laneCell(prev, next) >= 0 }).before(next, t.labels))
	}
	return sources
}
