package span

import (
	"github.com/chunkbeam/chunkbeam/internal/base/simd"
	"github.com/chunkbeam/chunkbeam/internal/learn/neural"
)

// sizes fixes the shape of a network. Widths are multiples of simd.Lanes.
type sizes struct {
	embedding, units, hidden int
	layers                   int
}

// network scores spans. Embeddings pass through stacked BiLSTMs, which give a
// vector for each gap between words, and the words [i, j) are described by
//
//	max(0, start(gap i) + end(gap j) + length[j-i])
//
// Linear layers on that give the scores of its parts, and its label.
type network struct {
	sizes
	layout       neural.Layout
	lstms        []neural.BiLSTM
	start, end   neural.Dense
	length       neural.Block
	score, label neural.Dense
}

func newNetwork(s sizes, widest, labels int) *network {
	n := &network{sizes: s}
	width := s.embedding
	for range s.layers {
		n.lstms = append(n.lstms, n.layout.BiLSTM(width, s.units))
		width = 2 * s.units
	}
	n.start, n.end = n.layout.Dense(width, s.hidden), n.layout.Dense(width, s.hidden)
	n.length = n.layout.Table(widest, s.hidden)
	n.score, n.label = n.layout.Dense(s.hidden, simd.Lanes), n.layout.Dense(s.hidden, simd.Width(labels))
	return n
}

// pass holds what the network computes for some sentences. Their tokens are the
// rows of input, with a blank row before and after each sentence.
type pass struct {
	*network
	weights []float32
	input   neural.Matrix
	blank   []bool
	traces  []neural.Trace
	// starts and ends have a row for the gap after each row of input.
	starts, ends neural.Matrix
	// described and scores have a row for each span of one sentence.
	described, scores neural.Matrix
	chart             chart
}

func newPass(n *network, weights []float32, g grammar) pass {
	return pass{network: n, weights: weights, traces: make([]neural.Trace, n.layers), chart: chart{grammar: g}}
}

// project sets starts and ends from the output of the last BiLSTM.
func (p *pass) project(output neural.Matrix) {
	gaps := neural.Gaps(output)
	p.starts.Resize(gaps.Rows, p.hidden)
	p.ends.Resize(gaps.Rows, p.hidden)
	p.start.Forward(p.starts, gaps, p.weights)
	p.end.Forward(p.ends, gaps, p.weights)
}

// parse fills the chart for the n words that follow row at.
func (p *pass) parse(at, n int) {
	s := &p.chart.spans
	s.reset(n, p.chart.widest)
	p.described.Resize(s.len(), p.hidden)
	p.scores.Resize(s.len(), simd.Lanes)
	lengths := p.length.In(p.weights).Data
	for i := range n {
		neural.Rectify(p.described.Slice(s.first[i], s.first[i+1]).Data, p.starts.Row(at+i), p.ends.Data[(at+i+1)*p.hidden:], lengths)
	}
	p.score.Forward(p.scores, p.described, p.weights)
	p.chart.load(p.scores)
	p.chart.sum()
}

// softmax turns the first classes scores of a row into probabilities, and
// clears the others.
func softmax(row []float32, classes int) {
	for k := classes; k < len(row); k++ {
		row[k] = row[0]
	}
	var top [1]float32
	simd.Exp(row, top[:], len(row))
	clear(row[classes:])
	var sum float32
	for _, x := range row[:classes] {
		sum += x
	}
	simd.Scale(row, 1/sum)
}
