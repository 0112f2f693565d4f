package span

import (
	"github.com/chunkbeam/chunkbeam/internal/base/simd"
	"github.com/chunkbeam/chunkbeam/internal/learn/encoder"
	"github.com/chunkbeam/chunkbeam/internal/learn/neural"
)

// network scores spans. The encoder gives a vector
// for each gap between words, and the words [i, j) are described by
//
//	max(0, start(gap i) + end(gap j) + length[j-i])
//
// Linear layers on that give the scores of its parts, and its label.
type network struct {
	*encoder.Encoder
	layout       neural.Layout
	start, end   neural.Dense
	length       neural.Block
	score, label neural.Dense
}

func newNetwork(s encoder.Shape, widest, labels int) *network {
	n := &network{}
	n.Encoder = encoder.New(&n.layout, s)
	width := n.Width()
	n.start, n.end = n.layout.Dense(width, s.Hidden), n.layout.Dense(width, s.Hidden)
	n.length = n.layout.Table(widest, s.Hidden)
	n.score, n.label = n.layout.Dense(s.Hidden, simd.Lanes), n.layout.Dense(s.Hidden, simd.Width(labels))
	return n
}

// pass holds what the network computes from the encoder's output.
type pass struct {
	*network
	weights neural.Weights
	// starts and ends have a row for the gap after each row of that output.
	starts, ends neural.Matrix
	// described and scores have a row for each span of one sentence.
	described, scores neural.Matrix
	chart             chart
}

func newPass(n *network, weights neural.Weights, g grammar) pass {
	return pass{network: n, weights: weights, chart: chart{grammar: g}}
}

// project sets starts and ends from the output of the last BiLSTM.
func (p *pass) project(output neural.Matrix) {
	gaps := neural.Gaps(output)
	p.start.Apply(&p.starts, gaps, &p.weights)
	p.end.Apply(&p.ends, gaps, &p.weights)
}

// parse fills the chart for the n words that follow row at.
func (p *pass) parse(at, n int) {
	s := &p.chart.spans
	s.reset(n, p.chart.widest)
	p.described.Resize(s.len(), p.Hidden)
	lengths := p.length.In(p.weights.Values).Data
	for i := range n {
		neural.Rectify(p.described.Slice(s.first[i], s.first[i+1]).Data, p.starts.Row(at+i), p.ends.Data[(at+i+1)*p.Hidden:], lengths)
	}
	p.score.Apply(&p.scores, p.described, &p.weights)
	p.chart.load(p.scores)
	p.chart.sum()
}
