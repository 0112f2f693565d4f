package crf

import (
	"bytes"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/base/binfmt"
	"github.com/chunkbeam/chunkbeam/internal/learn/chain"
	"github.com/chunkbeam/chunkbeam/internal/learn/feature"
)

// noTwoAfterZero is a constraint on paths that also bars label 2 from the start.
func noTwoAfterZero(prev, next int32) bool { return next != 2 || prev > 0 }

func TestGradientAgainstFiniteDifferences(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, c := range []struct {
		labels int
		gold   []int32
	}{{3, []int32{1}}, {4, []int32{1, 2, 2, 0, 3}}, {19, []int32{18, 2, 7}}} {
		steps := chain.NewTransitions(c.labels, noTwoAfterZero)
		steps.Update(func(int, float32) float32 { return float32(r.NormFloat64()) })
		scores := make([]float32, len(c.gold)*steps.Width())
		for i := range scores {
			scores[i] = float32(r.NormFloat64())
		}
		loss := func() float64 {
			return newLikelihood().Gradient(steps, c.gold, slices.Clone(scores), make([]float32, steps.Len()))
		}
		check := func(what string, at int, got float32, move func(float32)) {
			const h = 1.0 / 64
			move(h)
			above := loss()
			move(-2 * h)
			below := loss()
			move(h)
			if want := (above - below) / (2 * h); math.Abs(float64(got)-want) > 3e-4 {
				t.Errorf("%d labels: the gradient of %s %d is %g, want %g", c.labels, what, at, got, want)
			}
		}
		byScore, byStep := slices.Clone(scores), make([]float32, steps.Len())
		newLikelihood().Gradient(steps, c.gold, byScore, byStep)
		for i, got := range byScore {
			check("score", i, got, func(h float32) { scores[i] += h })
		}
		for i, got := range byStep {
			check("step", i, got, func(h float32) {
				steps.Update(func(cell int, w float32) float32 {
					if cell == i {
						w += h
					}
					return w
				})
			})
		}
	}
}

const toyLabels = 3

var toyTemplates = []feature.Template{feature.Gram(0, 0), feature.Gram(0, -1, 0)}

type example struct {
	grid *feature.Grid
	gold []int32
}

// toyData has labels that follow from the values, but for some noise.
func toyData(sequences int) []example {
	r := rand.New(rand.NewPCG(2, 2))
	data := make([]example, sequences)
	for s := range data {
		e, prev := example{&feature.Grid{}, make([]int32, 1+r.IntN(7))}, int32(chain.Boundary)
		e.grid.Reset(1, len(e.gold))
		for i := range e.gold {
			value := r.Int32N(6)
			e.grid.Column(0)[i], e.gold[i] = feature.FirstValue+value, (value+r.Int32N(5)/4)%toyLabels
			if !noTwoAfterZero(prev, e.gold[i]) {
				e.gold[i] = 1
			}
			prev = e.gold[i]
		}
		data[s] = e
	}
	return data
}

func trainToy(ctx context.Context, t *testing.T, data []example, config chain.Config) (*chain.Model, error) {
	t.Helper()
	corpus := chain.NewCorpus(chain.Spec{Labels: toyLabels, Allowed: noTwoAfterZero, Templates: toyTemplates})
	for _, e := range data {
		if err := corpus.Add(e.grid, e.gold); err != nil {
			t.Fatal(err)
		}
	}
	return Train(ctx, corpus, config)
}

// At the optimum the gradient of the likelihood balances that of the penalties.
func TestTrainingReachesTheRegularisedOptimum(t *testing.T) {
	data := toyData(40)
	for _, config := range []chain.Config{{L2: 1, Epochs: 600}, {L1: 0.5, L2: 0.2, Epochs: 600}} {
		m, err := trainToy(t.Context(), t, data, config)
		if err != nil {
			t.Fatal(err)
		}
		gradient, d := make([][toyLabels]float64, m.Index().Len()), m.NewDecoder()
		for _, e := range data {
			d.Load(e.grid)
			for at, id := range m.Index().Find(nil, e.grid) {
				if token := at / len(toyTemplates); id >= 0 {
					for label := range int32(toyLabels) {
						gradient[id][label] += d.Probability(token, label)
					}
					gradient[id][e.gold[token]]--
				}
			}
		}
		zeros := 0
		for id, row := range gradient {
			var weights [toyLabels]float64
			for _, w := range m.Weights(int32(id)) {
				weights[w.Label] = float64(w.Value) / chain.Unit
			}
			for label, w := range weights {
				off := math.Abs(row[label] + config.L2*w + math.Copysign(config.L1, w))
				if w == 0 {
					off = math.Abs(row[label]) - config.L1
					zeros++
				}
				if off > 0.05 {
					t.Errorf("%+v: feature %d, label %d: weight %g, gradient %g", config, id, label, w, row[label])
				}
			}
		}
		if sparse := zeros > len(gradient); sparse != (config.L1 > 0) {
			t.Errorf("%+v: %d weights of %d features are zero", config, zeros, len(gradient))
		}
	}
}

func TestModelDependsOnTheSeedAndNotOnThreads(t *testing.T) {
	data := toyData(15_000) // enough for batches of several shards
	train := func(seed int64, threads int) []byte {
		m, err := trainToy(t.Context(), t, data, chain.Config{L1: 0.1, L2: 1, Epochs: 1, Seed: seed, Threads: threads})
		if err != nil {
			t.Fatal(err)
		}
		w := binfmt.NewWriter("toy")
		m.Write(w)
		return w.Bytes()
	}
	if one := train(1, 1); !bytes.Equal(one, train(1, 5)) || bytes.Equal(one, train(2, 1)) {
		t.Error("want the same model for any threads, and another for another seed")
	}
}

func TestTrainingReportsAndStops(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var passes []int
	_, err := trainToy(ctx, t, toyData(10), chain.Config{Epochs: 5, Progress: func(done, total int, _ string) {
		if passes = append(passes, done, total); done == 2 {
			cancel()
		}
	}})
	if !errors.Is(err, context.Canceled) || !slices.Equal(passes, []int{1, 5, 2, 5}) {
		t.Errorf("error %v after the reports %v", err, passes)
	}
}

func TestCorpusRefusesInvalidPaths(t *testing.T) {
	corpus := chain.NewCorpus(chain.Spec{Labels: toyLabels, Allowed: noTwoAfterZero, Templates: toyTemplates})
	var g feature.Grid
	g.Reset(1, 2)
	for _, gold := range [][]int32{{0}, {0, 2}, {2, 1}, {1, toyLabels}} {
		if corpus.Add(&g, gold) == nil {
			t.Errorf("%v is accepted", gold)
		}
	}
	if _, err := Train(t.Context(), corpus, chain.Config{Epochs: 1}); err == nil {
		t.Error("an empty corpus is accepted")
	}
}
