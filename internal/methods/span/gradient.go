package span

import (
	"github.com/chunkbeam/chunkbeam/internal/base/simd"
	"github.com/chunkbeam/chunkbeam/internal/learn/neural"
)

// classWeight is the weight of labels and roles in the loss; brackets have 1.
const classWeight = 0.5

// lane computes the gradient of the loss on its share of a batch. The loss is
// the negative log-likelihood of the gold analysis, plus that of the label and
// the role of each gold span.
type lane struct {
	pass
	*trainer
	tape neural.Tape

	dStarts, dEnds, dDescribed     neural.Matrix
	gold, dGold, classes, possible neural.Matrix
}

// gradient implements encoder.Loss.
func (l *lane) gradient(dx, x neural.Matrix, batch []int, tape neural.Tape) {
	l.tape = tape
	l.project(x)
	l.dStarts.Zero(l.starts.Rows, l.Hidden)
	l.dEnds.Zero(l.ends.Rows, l.Hidden)
	at := 0
	for _, k := range batch {
		p := &l.pieces[k]
		l.parse(at, p.Len)
		l.spanGradient(at, p)
		at += len(p.Words) + 1
	}
	l.start.Backward(neural.Gaps(dx), neural.Gaps(x), l.dStarts, tape)
	l.end.Backward(neural.Gaps(dx), neural.Gaps(x), l.dEnds, tape)
}

// spanGradient takes the loss of the sentence in the chart, which follows row
// at, back to starts and ends.
func (l *lane) spanGradient(at int, p *piece) {
	s := &l.chart.spans
	l.scoreGradient(p)
	l.gold.Resize(len(p.nodes), l.Hidden)
	for k, n := range p.nodes {
		copy(l.gold.Row(k), l.described.Row(s.at(n.start, n.end)))
	}
	l.dDescribed.Zero(s.len(), l.Hidden)
	l.score.BackwardFrom(level+1, l.dDescribed, l.described, l.scores, l.tape)

	l.dGold.Zero(len(p.nodes), l.Hidden)
	l.classify(l.label, len(l.model.labels), p.nodes, func(n *node) int32 { return n.labelID })
	if l.roles > 0 {
		l.classify(l.role, l.roles, p.nodes, func(n *node) int32 { return n.roleID })
	}
	for k, n := range p.nodes {
		neural.Add(l.dDescribed.Row(s.at(n.start, n.end)), l.dGold.Row(k))
	}

	neural.Unrectify(l.dDescribed.Data, l.described.Data)
	for i := range p.Len {
		d := l.dDescribed.Slice(s.first[i], s.first[i+1])
		neural.Add(l.dEnds.Slice(at+i+1, at+i+1+d.Rows).Data, d.Data)
		neural.Add(l.length.In(l.tape.Gradient).Slice(0, d.Rows).Data, d.Data)
		neural.AddRows(l.dStarts.Row(at+i), d)
	}
}

// scoreGradient replaces scores by their gradient: the probability of each part
// less its truth. Where a sentence lacks the tree that others have, the truth
// is the probability given its chunks.
func (l *lane) scoreGradient(p *piece) {
	c := &l.chart
	c.marginals(l.scores)
	if p.treeless && (c.nested || c.headed) {
		c.restrict(p.nodes)
		c.sum()
		l.possible.Resize(l.scores.Rows, l.scores.Cols)
		c.marginals(l.possible)
		simd.Scale(l.possible.Data, -1)
		neural.Add(l.scores.Data, l.possible.Data)
	} else {
		for _, n := range p.nodes {
			if n.part != inner || n.end-n.start > 1 {
				l.scores.Row(c.spans.at(n.start, n.end))[n.part]--
			}
		}
	}
	for k := range l.scores.Rows {
		row := (*[simd.Lanes]float32)(l.scores.Data[k*simd.Lanes:])
		row[level] = -(row[beforeHead] + row[head] + row[afterHead] + row[outside] + row[inner])
	}
}

// classify takes the loss of one softmax over the gold spans back to dGold.
func (l *lane) classify(layer neural.Dense, classes int, nodes []node, class func(*node) int32) {
	layer.Apply(&l.classes, l.gold, &l.weights)
	for k := range nodes {
		row, want := l.classes.Row(k), class(&nodes[k])
		if want < 0 {
			clear(row)
		} else {
			neural.SoftmaxGradient(row, classes, want, classWeight)
		}
	}
	layer.BackwardFrom(classes, l.dGold, l.gold, l.classes, l.tape)
}
