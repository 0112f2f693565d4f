package nested

import (
	"math/bits"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/simd"
	"github.com/chunkbeam/chunkbeam/internal/learn/encoder"
	"github.com/chunkbeam/chunkbeam/internal/learn/neural"
)

const (
	// maxWords is the most words in one chart. Longer sentences are cut.
	maxWords = 256
	// lengthClasses bounds what lengthClass returns.
	lengthClasses = 32
	// roughWidth is the width of the vectors whose product is a span's rough score.
	roughWidth = 32
	// A span is a candidate if its rough score, a log-odds, is above minRough
	// and among the maxCandidates best of those that start at its first word.
	minRough, maxCandidates = -6, 8
)

// lengthClass tells apart lengths up to 15, and then four in each doubling.
// Class 0 is left for the root.
func lengthClass(words int) int {
	if words < 16 {
		return words
	}
	shift := bits.Len(uint(words)) - 3
	return min(4*shift+4+words>>shift, lengthClasses-1)
}

// network scores spans. The encoder gives a vector for each gap between words.
// The words [i, j) have the rough score and, if that is high, the description
//
//	opening(gap i) · closing(gap j) + roughLength[j-i]
//	max(0, start(gap i) + end(gap j) + length[j-i])
//
// Linear layers on the description give its labels and, added to the rough score, the scores of its parts.
type network struct {
	*encoder.Encoder
	layout              neural.Layout
	opening, closing    neural.Dense
	start, end          neural.Dense
	roughLength, length neural.Block
	score               neural.Dense
}

func newModel(s encoder.Shape, headed bool, phrases, words []string) *model {
	n := &network{}
	l := &n.layout
	n.Encoder = encoder.New(l, s)
	n.opening, n.closing = l.Dense(n.Width(), roughWidth), l.Dense(n.Width(), roughWidth)
	n.start, n.end = l.Dense(n.Width(), s.Hidden), l.Dense(n.Width(), s.Hidden)
	n.roughLength, n.length = l.Table(1, lengthClasses), l.Table(lengthClasses, s.Hidden)
	n.score = l.Dense(s.Hidden, simd.Lanes)
	labeller := func(classes []string) labeller {
		return newLabeller(l.Dense(s.Hidden, simd.Width(len(classes))), classes)
	}
	return &model{network: n, headed: headed, phrases: labeller(phrases), words: labeller(words)}
}

// gapVectors holds a layer's output for the gap after each row of the encoder's.
type gapVectors struct{ opens, closes, starts, ends neural.Matrix }

// pass holds what the network computes from the encoder's output.
type pass struct {
	*model
	// weights is this pass's own copy.
	weights neural.Weights
	gapVectors
	// The rest is for one sentence.
	rough    neural.Pairs // by start and end, without the length's share
	byLength []float32
	chart    chart
	// described and scores have a row for each item of the chart. described has
	// one more, for the root.
	described, scores neural.Matrix
}

func (m *model) newPass() pass {
	return pass{model: m, weights: m.weights, chart: chart{headed: m.headed}}
}

// project sets the gapVectors.
func (p *pass) project(output neural.Matrix) {
	gaps := neural.Gaps(output)
	p.opening.Apply(&p.opens, gaps, &p.weights)
	p.closing.Apply(&p.closes, gaps, &p.weights)
	p.start.Apply(&p.starts, gaps, &p.weights)
	p.end.Apply(&p.ends, gaps, &p.weights)
}

// parse fills the chart for the n words that follow row at. The gold spans,
// which training gives, are candidates whatever their scores.
func (p *pass) parse(at, n int, gold []node) {
	p.prune(at, n, gold)
	items := p.chart.items
	p.described.Resize(len(items)+1, p.Hidden)
	lengths := p.length.In(p.weights.Values)
	for k := range items {
		it := &items[k]
		neural.Rectify(p.described.Row(k), p.starts.Row(at+it.start), p.ends.Row(at+it.end), lengths.Row(lengthClass(it.end-it.start)))
	}
	neural.Rectify(p.described.Row(len(items)), p.starts.Row(at), p.ends.Row(at+n), lengths.Row(0))
	p.scores.Resize(len(items), simd.Lanes)
	p.score.Forward(p.scores, p.described, &p.weights)
	for k := range items {
		p.scores.Data[k*simd.Lanes+level] -= items[k].rough
	}
	p.chart.load(p.scores)
	p.chart.solve()
}

// prune lists the chart's items.
func (p *pass) prune(at, n int, gold []node) {
	p.rough.Set(p.opens.Slice(at, at+n), p.closes.Slice(at, at+n+1))
	for len(p.byLength) <= n {
		p.byLength = append(p.byLength, p.roughLength.In(p.weights.Values).Data[lengthClass(len(p.byLength))])
	}
	c := &p.chart
	c.items, c.first = c.items[:0], c.first[:0]
	for i := range n {
		c.first, c.items = append(c.first, len(c.items)), append(c.items, item{start: i, end: i + 1})
		from, row := len(c.items), p.roughRow(i, n)
		for k, bias := range p.byLength[2:][:len(row)] {
			if score := row[k] + bias; score > minRough {
				c.items = append(c.items, item{start: i, end: i + 2 + k, rough: score})
				if len(c.items)-from > maxCandidates {
					c.items = dropWeakest(c.items, from)
				}
			}
		}
		for ; len(gold) > 0 && gold[0].start == i; gold = gold[1:] {
			if k, found := c.find(i, gold[0].end, len(c.items)); !found {
				words := gold[0].end - i
				c.items = slices.Insert(c.items, k, item{start: i, end: i + words, rough: row[words-2] + p.byLength[words]})
			}
		}
	}
	c.first = append(c.first, len(c.items))
}

// roughRow returns the products for the spans of two words or more that start
// at word i of n, shortest first. The root is not among them.
func (p *pass) roughRow(i, n int) []float32 {
	last := min(n, n-1+i)
	return p.rough.Row(i)[min(i+2, last+1) : last+1]
}

func dropWeakest(items []item, from int) []item {
	weakest := from
	for k := from + 1; k < len(items); k++ {
		if items[k].rough < items[weakest].rough {
			weakest = k
		}
	}
	return slices.Delete(items, weakest, weakest+1)
}
