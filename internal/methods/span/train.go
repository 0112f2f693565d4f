package span

import (
	"context"
	"math/rand/v2"

	"github.com/chunkbeam/chunkbeam/internal/base/simd"
	"github.com/chunkbeam/chunkbeam/internal/learn/encoder"
	"github.com/chunkbeam/chunkbeam/internal/learn/neural"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/schemas"
)

var settings = encoder.Settings{
	Name: "span", Effort: 1_300_000, MinEpochs: 8, MaxEpochs: 30, BatchWords: 256,
	Rates:   encoder.Rates{DenseRate: 0.01, EmbeddingRate: 0.02, WeightDecay: 0.05},
	Dropout: 0.2, HideWord: 0.1, HideTag: 0.05, Rarity: 2,
}

// trainer holds what the lanes share. They only read it.
type trainer struct {
	descent *encoder.Trainer
	model   *model
	pieces  []piece
	// role is a layer that only training has. It predicts the Sinica role of
	// every phrase and word, so that the network learns from those too.
	role  neural.Dense
	roles int
}

func learn(ctx context.Context, data []schemas.Sentence, o method.Options) (method.Model, error) {
	top := o.Chunks == "top"
	pieces, err := piecesOf(data, top)
	if err != nil {
		return nil, err
	}
	t := newTrainer(pieces, networks[o.Text(sizeParam)], settings, rand.New(rand.NewPCG(uint64(o.Seed), 0)))
	if err := t.descent.Descend(ctx, t.newLoss, o); err != nil {
		return nil, err
	}
	m := t.model
	m.labelled, m.weights = !top, m.network.layout.Fix(m.weights.Values[:m.network.layout.Size])
	return m, nil
}

// newTrainer numbers what the pieces hold, and makes a random model for them.
func newTrainer(pieces []piece, s encoder.Shape, settings encoder.Settings, random *rand.Rand) *trainer {
	labels, roles := learnClasses(pieces)
	m := &model{format: fileFormat, grammar: learnGrammar(pieces), labels: labels.Names()}
	m.network = newNetwork(s, m.grammar.widest, labels.Len())
	layout := m.network.layout
	t := &trainer{model: m, pieces: pieces, roles: roles.Len(), role: layout.Dense(s.Hidden, simd.Width(roles.Len()))}
	texts := make([]method.Clause, len(pieces))
	for i, p := range pieces {
		texts[i] = p.Clause
	}
	t.descent = encoder.NewTrainer(m.network.Encoder, layout, texts, settings, random)
	m.weights.Values = t.descent.Weights
	return t
}

func (t *trainer) newLoss() encoder.Loss {
	return (&lane{pass: newPass(t.model.network, t.model.weights, t.model.grammar), trainer: t}).gradient
}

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
