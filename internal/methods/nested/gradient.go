package nested

import (
	"math"

	"github.com/chunkbeam/chunkbeam/internal/base/slice"
	"github.com/chunkbeam/chunkbeam/internal/learn/neural"
)

// These weigh the parts of the loss, where the tree's has 1.
const roughWeight = 0.5

var classWeights = [classKinds]float32{0.5, 0.5, 0.5, 0.25}

// A span that is no phrase costs nothing once its rough score is below negligibleRough.
const negligibleRough = -7

// lane computes the gradient of the loss on its share of a batch. The loss is
// the negative log-likelihood of the gold tree, of the classes of its spans, and
// of whether each span is a phrase by its rough score alone.
type lane struct {
	pass
	trainer *trainer
	tape    neural.Tape
	d       gapVectors

	dDescribed, gold, dGold, classes neural.Matrix
	// places holds each gold node's row in described; chosen, those with some class.
	places, chosen []int
	dRough         []float32
}

// gradient implements encoder.Loss.
func (l *lane) gradient(dx, x neural.Matrix, batch []int, tape neural.Tape) {
	l.tape, l.byLength = tape, l.byLength[:0]
	l.project(x)
	layers := [...]neural.Dense{l.opening, l.closing, l.start, l.end}
	outputs := [...]*neural.Matrix{&l.d.opens, &l.d.closes, &l.d.starts, &l.d.ends}
	for k, dy := range outputs {
		dy.Zero(x.Rows-1, layers[k].Outputs())
	}
	at := 0
	for _, k := range batch {
		e := &l.trainer.examples[k]
		l.parse(at, e.Len, e.nodes)
		l.treeGradient(e)
		l.roughGradient(at, e)
		for kind := range classKinds {
			l.classGradient(e, kind)
		}
		l.describedGradient(at, e.Len)
		at += len(e.Words) + 1
	}
	for k, dy := range outputs {
		layers[k].Backward(neural.Gaps(dx), neural.Gaps(x), *dy, tape)
	}
}

// treeGradient replaces scores by their gradient, which is the probability of
// each part less its truth, and starts dDescribed from it.
func (l *lane) treeGradient(e *example) {
	c := &l.chart
	clear(l.scores.Data)
	l.places = l.places[:0]
	for i := range e.nodes {
		n := &e.nodes[i]
		k, _ := c.find(n.start, n.end, len(c.items))
		l.places = append(l.places, k)
		l.scores.Row(k)[n.part]--
	}
	for k := range c.sums {
		row := l.scores.Row(k)
		for part, p := range &c.sums[k].p {
			row[part] += share(p)
			row[level] -= row[part]
		}
	}
	l.dDescribed.Zero(l.described.Rows, l.Hidden)
	l.score.Backward(l.dDescribed.Slice(0, len(c.items)), l.described, l.scores, l.tape)
}

// roughGradient takes the rough scores' own loss, and their share in the tree's, back to opens and closes.
func (l *lane) roughGradient(at int, e *example) {
	c, gold, dLength := &l.chart, e.nodes, l.roughLength.In(l.tape.Gradient).Data
	for i := range e.Len {
		row := l.roughRow(i, e.Len)
		l.dRough = slice.Resize(l.dRough, len(row))
		for k, product := range row {
			l.dRough[k] = 0
			if score := product + l.byLength[k+2]; score > negligibleRough {
				l.dRough[k] = roughWeight / (1 + float32(math.Exp(-float64(score))))
			}
		}
		for ; len(gold) > 0 && gold[0].start == i; gold = gold[1:] {
			if words := gold[0].end - i; words > 1 {
				l.dRough[words-2] -= roughWeight
			}
		}
		for k := c.first[i] + 1; k < c.first[i+1]; k++ {
			l.dRough[c.items[k].end-i-2] -= l.scores.Row(k)[level]
		}
		for k, d := range l.dRough {
			if d != 0 {
				dLength[lengthClass(k+2)] += d
				neural.AddScaled(l.d.opens.Row(at+i), l.closes.Row(at+i+k+2), d)
				neural.AddScaled(l.d.closes.Row(at+i+k+2), l.opens.Row(at+i), d)
			}
		}
	}
}

// classGradient takes the loss of one softmax over the gold spans back to dDescribed.
func (l *lane) classGradient(e *example, kind int) {
	layer, classes := l.trainer.layers[kind], len(l.trainer.classes[kind])
	l.chosen = l.chosen[:0]
	for i := range len(e.nodes) + 1 {
		if n, _ := l.node(e, i); n.ids[kind] >= 0 && classes > 1 {
			l.chosen = append(l.chosen, i)
		}
	}
	l.gold.Resize(len(l.chosen), l.Hidden)
	for k, i := range l.chosen {
		_, place := l.node(e, i)
		copy(l.gold.Row(k), l.described.Row(place))
	}
	layer.Apply(&l.classes, l.gold, &l.weights)
	for k, i := range l.chosen {
		n, _ := l.node(e, i)
		neural.SoftmaxGradient(l.classes.Row(k), classes, n.ids[kind], classWeights[kind])
	}
	l.dGold.Zero(len(l.chosen), l.Hidden)
	layer.Backward(l.dGold, l.gold, l.classes, l.tape)
	for k, i := range l.chosen {
		_, place := l.node(e, i)
		neural.Add(l.dDescribed.Row(place), l.dGold.Row(k))
	}
}

// node returns an example's ith node, or after the last its root, and its row in described.
func (l *lane) node(e *example, i int) (*node, int) {
	if i == len(e.nodes) {
		return &e.root, len(l.chart.items)
	}
	return &e.nodes[i], l.places[i]
}

// describedGradient takes dDescribed back to starts, ends and the lengths.
func (l *lane) describedGradient(at, n int) {
	neural.Unrectify(l.dDescribed.Data, l.described.Data)
	dLengths := l.length.In(l.tape.Gradient)
	for k := range l.dDescribed.Rows {
		start, end, class := 0, n, 0
		if k < len(l.chart.items) {
			start, end = l.chart.items[k].start, l.chart.items[k].end
			class = lengthClass(end - start)
		}
		d := l.dDescribed.Row(k)
		neural.Add(l.d.starts.Row(at+start), d)
		neural.Add(l.d.ends.Row(at+end), d)
		neural.Add(dLengths.Row(class), d)
	}
}
