package span

import (
	"context"
	"math"
	"math/rand/v2"

	"golang.org/x/sync/errgroup"

	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/neural"
	"github.com/chunkbeam/chunkbeam/internal/vec"
	"github.com/chunkbeam/chunkbeam/schemas"
)

var tune = struct {
	headed, labelW, roleW, dropIn, dropState, hideWord, hideTag, alpha, rate, embRate, decay, embDecay, gain, embInit, batch, epochs, emb, units, hidden, layers, slow, trees, cost float64
}{1, 0.5, 0.5, 0.2, 0.2, 0.1, 0.05, 2, 0.004, 0.01, 0.05, 0.05, 0.7, 0.1, 32, 12, 64, 48, 64, 2, 0.02, 1, 0.4}

// lanes is how many parts a batch has. It is fixed, and their gradients are
// summed in order, so the model does not depend on the number of workers.
const lanes = 4

// trainer holds what the lanes share. They only read it.
type trainer struct {
	model *model
	// role is a layer that only training has. Predicting the Sinica role of
	// every phrase and word teaches the network more than brackets alone.
	role  neural.Dense
	roles int
	// layout is the network's, with role after it.
	layout                 neural.Layout
	inputNoise, stateNoise noise
	// hide is the chance that each embedding is left out of a token.
	hide []float32
}

// moments is the state of Adam for some weights.
type moments struct{ mean, square []float32 }

func newMoments(n int) moments { return moments{make([]float32, n), make([]float32, n)} }

func learn(ctx context.Context, data []schemas.Sentence, o method.Options) (method.Model, error) {
	pieces, err := piecesOf(data, tune.trees > 0 && o.Chunks == "top")
	if err != nil {
		return nil, err
	}
	random := rand.New(rand.NewPCG(uint64(o.Seed), 0))
	t := newTrainer(pieces, sizes{int(tune.emb), int(tune.units), int(tune.hidden), int(tune.layers)}, random)
	if err := t.descend(ctx, pieces, random, o); err != nil {
		return nil, err
	}
	m := t.model
	m.labelled, m.weights = o.Chunks != "top", m.weights[:m.network.layout.Size]
	round(m.weights)
	round(m.embeddings.Data)
	return m, nil
}

// newTrainer numbers what the pieces hold, and makes a random model for them.
func newTrainer(pieces []piece, s sizes, random *rand.Rand) *trainer {
	labels, roles := learnClasses(pieces)
	m := &model{grammar: learnGrammar(pieces), vocabulary: learnVocabulary(pieces), labels: labels.Names()}
	m.network = newNetwork(s, m.grammar.widest, labels.Len())
	t := &trainer{
		model: m, roles: roles.Len(), layout: m.network.layout, hide: make([]float32, m.vocabulary.len()),
		inputNoise: newNoise(random, tune.dropIn), stateNoise: newNoise(random, tune.dropState),
	}
	t.role = t.layout.Dense(s.hidden, vec.Width(t.roles))
	m.weights = t.layout.Random(random, tune.gain)
	scores := m.network.score
	scores.Clear(m.weights)
	m.embeddings.Resize(m.vocabulary.len(), s.embedding)
	neural.Randomise(m.embeddings.Data[int(m.vocabulary.first[cueTag])*s.embedding:], random, tune.embInit)

	counts := make([]int, m.vocabulary.len())
	for i := range pieces {
		p := &pieces[i]
		p.rows = make([][]int32, len(p.words))
		all := make([]int32, 0, cues*len(p.words))
		for k, word := range p.words {
			p.rows[k] = m.vocabulary.rows(all, word, p.tags[k])
			all = p.rows[k][len(p.rows[k]):]
			for _, row := range p.rows[k] {
				counts[row]++
			}
		}
	}
	for row, n := range counts {
		base := tune.hideWord
		if int32(row) >= m.vocabulary.first[cueShape] {
			base = tune.hideTag
		}
		t.hide[row] = float32(base + (1-base)*tune.alpha/(tune.alpha+float64(n)))
	}
	return t
}

func (t *trainer) newLane(transposed []float32, random *rand.Rand) *lane {
	m := t.model
	return &lane{
		pass: newPass(m.network, m.weights, m.grammar), trainer: t, drops: make([]dropout, m.network.layers+1),
		tape:   neural.Tape{Transposed: transposed, Gradient: make([]float32, t.layout.Size)},
		random: rand.New(rand.NewPCG(random.Uint64(), 0)),
	}
}

// descend trains by Adam, at a rate that rises briefly and then falls to zero.
func (t *trainer) descend(ctx context.Context, pieces []piece, random *rand.Rand, o method.Options) error {
	m := t.model
	transposed := make([]float32, t.layout.Size)
	var team [lanes]*lane
	for k := range team {
		team[k] = t.newLane(transposed, random)
	}
	order := make([]*piece, len(pieces))
	for i := range order {
		order[i] = &pieces[i]
	}
	dense, sparse := newMoments(t.layout.Size), newSparse(m.embeddings)
	batch, epochs := int(tune.batch), int(tune.epochs)
	step, steps := 0, epochs*((len(order)+batch-1)/batch)
	for epoch := range epochs {
		random.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
		for from := 0; from < len(order); from += batch {
			if err := ctx.Err(); err != nil {
				return err
			}
			these := order[from:min(len(order), from+batch)]
			t.layout.Transpose(transposed, m.weights)
			busy := team[:min(lanes, len(these))]
			var group errgroup.Group
			group.SetLimit(o.Threads())
			for k, l := range busy {
				group.Go(func() error {
					l.gradient(these[k*len(these)/len(busy) : (k+1)*len(these)/len(busy)])
					return nil
				})
			}
			_ = group.Wait()
			total := busy[0].tape.Gradient
			for _, l := range busy[1:] {
				neural.Add(total, l.tape.Gradient)
				clear(l.tape.Gradient)
			}
			step++
			progress := float64(step) / float64(steps+1)
			pace := min(progress*20, (1-progress)/0.95)
			rate := pace * tune.rate
			neural.Adam(m.weights, total, dense.mean, dense.square, &neural.Step{
				Fast: 0.1, Slow: float32(max(tune.slow, 1/float64(step))), Keep: float32(1 - rate*tune.decay), Rate: float32(rate), Epsilon: 1e-5,
			})
			sparse.step(busy, pace*tune.embRate)
		}
		o.Report(epoch+1, epochs, "epoch")
	}
	return nil
}

// sparse updates only the embeddings that a batch used.
type sparse struct {
	moments
	table, gradient neural.Matrix
	used            []int32
	isUsed          []bool
	steps           []int
}

func newSparse(table neural.Matrix) *sparse {
	s := &sparse{moments: newMoments(len(table.Data)), table: table, isUsed: make([]bool, table.Rows), steps: make([]int, table.Rows)}
	s.gradient.Zero(table.Rows, table.Cols)
	return s
}

func (s *sparse) step(team []*lane, rate float64) {
	for _, l := range team {
		for r, rows := range l.rows {
			for _, row := range rows {
				neural.Add(s.gradient.Row(int(row)), l.dInput.Row(r))
				if !s.isUsed[row] {
					s.isUsed[row], s.used = true, append(s.used, row)
				}
			}
		}
	}
	step := neural.Step{Fast: 1, Keep: float32(1 - rate*tune.embDecay), Rate: float32(rate), Epsilon: 1e-5}
	for _, row := range s.used {
		s.isUsed[row] = false
		s.steps[row]++
		step.Slow = float32(math.Max(tune.slow, 1/float64(s.steps[row])))
		at := int(row) * s.table.Cols
		neural.Adam(s.table.Row(int(row)), s.gradient.Data[at:], s.mean[at:], s.square[at:], &step)
	}
	s.used = s.used[:0]
}
