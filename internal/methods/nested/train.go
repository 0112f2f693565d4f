package nested

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/chunkbeam/chunkbeam/internal/base/simd"
	"github.com/chunkbeam/chunkbeam/internal/base/slice"
	"github.com/chunkbeam/chunkbeam/internal/learn/encoder"
	"github.com/chunkbeam/chunkbeam/internal/learn/neural"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/schemas"
)

var settings = encoder.Settings{
	Name: "nested", Effort: 2_700_000, MinEpochs: 8, MaxEpochs: 36, BatchWords: 256,
	Rates:   encoder.Rates{DenseRate: 0.006, EmbeddingRate: 0.02, WeightDecay: 0.05},
	Dropout: 0.25, HideWord: 0.3, HideTag: 0.05, Rarity: 5,
}

// trainer holds what the lanes share. They only read it.
type trainer struct {
	descent  *encoder.Trainer
	model    *model
	examples []example
	// layers and classes are for each kind of class.
	layers  [classKinds]neural.Dense
	classes [classKinds][]string
}

func learn(ctx context.Context, data []schemas.Sentence, o method.Options) (method.Model, error) {
	examples, err := examplesOf(data)
	if err != nil {
		return nil, err
	}
	t := newTrainer(examples, networks[o.Text(sizeParam)], settings, rand.New(rand.NewPCG(uint64(o.Seed), 0)))
	if err := t.descent.Descend(ctx, t.newLoss, o); err != nil {
		return nil, err
	}
	t.model.weights = t.model.layout.Fix(t.model.weights.Values[:t.model.layout.Size])
	return t.model, nil
}

// newTrainer numbers what the examples hold, and makes a random model for them.
func newTrainer(examples []example, s encoder.Shape, settings encoder.Settings, random *rand.Rand) *trainer {
	t := &trainer{examples: examples, classes: learnClasses(examples)}
	m := newModel(s, learnHeads(examples), t.classes[phraseClass], t.classes[wordClass])
	layout := m.layout
	t.model, t.layers[phraseClass], t.layers[wordClass] = m, m.phrases.layer, m.words.layer
	for kind := roleClass; kind < classKinds; kind++ {
		t.layers[kind] = layout.Dense(s.Hidden, simd.Width(len(t.classes[kind])))
	}
	texts := make([]method.Clause, len(examples))
	for i, e := range examples {
		texts[i] = e.Clause
	}
	t.descent = encoder.NewTrainer(m.Encoder, layout, texts, settings, random)
	m.weights.Values = t.descent.Weights
	// Most spans are no phrases, and the longer the fewer.
	for class := range lengthClasses {
		m.roughLength.In(m.weights.Values).Data[class] = -0.25 * float32(class)
	}
	return t
}

func (t *trainer) newLoss() encoder.Loss {
	return (&lane{pass: t.model.newPass(), trainer: t}).gradient
}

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
