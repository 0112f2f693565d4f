package span

import (
	"math/rand/v2"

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
	tape   neural.Tape
	random *rand.Rand
	// rows holds the embeddings that each row of input was summed from.
	rows [][]int32
	// drops holds the dropout before each BiLSTM and after the last.
	drops []dropout

	dInput, dAbove, dStarts, dEnds, dDescribed neural.Matrix
	gold, dGold, classes, possible             neural.Matrix
}

// dropout is a matrix with some numbers cleared at random and the rest raised.
type dropout struct {
	output neural.Matrix
	masks  [][]float32 // by row
}

// noise is a long random mask, of which each row takes a stretch.
type noise []float32

func newNoise(r *rand.Rand, rate float64) noise {
	n := make(noise, 1<<13)
	for i := range n {
		if r.Float64() >= rate {
			n[i] = float32(1 / (1 - rate))
		}
	}
	return n
}

func (d *dropout) forward(x neural.Matrix, n noise, r *rand.Rand) neural.Matrix {
	d.output.Resize(x.Rows, x.Cols)
	d.masks = resize(d.masks, x.Rows)
	for i := range d.masks {
		d.masks[i] = n[r.IntN(len(n)-x.Cols):]
		neural.Mask(d.output.Row(i), x.Row(i), d.masks[i])
	}
	return d.output
}

func (d *dropout) backward(dx neural.Matrix) {
	for i, mask := range d.masks {
		neural.Mask(dx.Row(i), dx.Row(i), mask)
	}
}

// gradient adds to the tape, and leaves the gradient of the input in dInput.
func (l *lane) gradient(pieces []*piece) {
	l.embed(pieces)
	x := l.drops[0].forward(l.input, l.noise, l.random)
	for k, lstm := range l.lstms {
		lstm.Forward(&l.traces[k], x, l.blank, l.weights)
		x = l.drops[k+1].forward(l.traces[k].Output, l.noise, l.random)
	}
	l.project(x)

	l.dStarts.Zero(l.starts.Rows, l.hidden)
	l.dEnds.Zero(l.ends.Rows, l.hidden)
	at := 0
	for _, p := range pieces {
		l.parse(at, p.n)
		l.spanGradient(at, p)
		at += len(p.words) + 1
	}

	l.dInput.Zero(x.Rows, x.Cols)
	l.start.Backward(neural.Gaps(l.dInput), neural.Gaps(x), l.dStarts, l.tape)
	l.end.Backward(neural.Gaps(l.dInput), neural.Gaps(x), l.dEnds, l.tape)
	for k := len(l.lstms) - 1; k >= 0; k-- {
		l.dInput, l.dAbove = l.dAbove, l.dInput
		l.drops[k+1].backward(l.dAbove)
		x = l.drops[k].output
		l.dInput.Zero(x.Rows, x.Cols)
		l.lstms[k].Backward(l.dInput, x, l.dAbove, &l.traces[k], l.blank, l.tape)
	}
	l.drops[0].backward(l.dInput)
}

// embed fills input. It hides some cues, so that the others learn to stand in.
func (l *lane) embed(pieces []*piece) {
	rows := 1
	for _, p := range pieces {
		rows += len(p.words) + 1
	}
	l.input.Zero(rows, l.embedding)
	l.blank, l.rows = resize(l.blank, rows), resize(l.rows, rows)
	for r := range rows {
		l.blank[r], l.rows[r] = true, l.rows[r][:0]
	}
	r := 1
	for _, p := range pieces {
		for _, known := range p.rows {
			for _, row := range known {
				if l.random.Float32() >= l.hide[row] {
					l.rows[r] = append(l.rows[r], row)
				}
			}
			l.model.embeddings.Sum(l.input.Row(r), l.rows[r])
			l.blank[r] = false
			r++
		}
		r++
	}
}

// spanGradient takes the loss of the sentence in the chart, which follows row
// at, back to starts and ends.
func (l *lane) spanGradient(at int, p *piece) {
	s := &l.chart.spans
	l.scoreGradient(p)
	l.gold.Resize(len(p.nodes), l.hidden)
	for k, n := range p.nodes {
		copy(l.gold.Row(k), l.described.Row(s.at(n.start, n.end)))
	}
	l.dDescribed.Zero(s.len(), l.hidden)
	l.score.Backward(l.dDescribed, l.described, l.scores, l.tape)

	l.dGold.Zero(len(p.nodes), l.hidden)
	l.classify(l.label, len(l.model.labels), p.nodes, func(n *node) int32 { return n.labelID })
	if l.roles > 0 {
		l.classify(l.role, l.roles, p.nodes, func(n *node) int32 { return n.roleID })
	}
	for k, n := range p.nodes {
		neural.Add(l.dDescribed.Row(s.at(n.start, n.end)), l.dGold.Row(k))
	}

	neural.Unrectify(l.dDescribed.Data, l.described.Data)
	for i := range p.n {
		d := l.dDescribed.Slice(s.first[i], s.first[i+1])
		neural.Add(l.dEnds.Slice(at+i+1, at+i+1+d.Rows).Data, d.Data)
		neural.Add(l.length.In(l.tape.Gradient).Slice(0, d.Rows).Data, d.Data)
		for k := range d.Rows {
			neural.Add(l.dStarts.Row(at+i), d.Row(k))
		}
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
		row := l.scores.Row(k)
		row[level] = -(row[beforeHead] + row[head] + row[afterHead] + row[outside] + row[inner])
	}
}

// classify takes the loss of one softmax over the gold spans back to dGold.
func (l *lane) classify(layer neural.Dense, classes int, nodes []node, class func(*node) int32) {
	l.classes.Resize(len(nodes), layer.Outputs())
	layer.Forward(l.classes, l.gold, l.weights)
	for k := range nodes {
		row, want := l.classes.Row(k), class(&nodes[k])
		if want < 0 {
			clear(row)
			continue
		}
		softmax(row, classes)
		row[want]--
		simd.Scale(row, classWeight)
	}
	layer.Backward(l.dGold, l.gold, l.classes, l.tape)
}
