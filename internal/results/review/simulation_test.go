package review

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/methods/btm"
	"github.com/chunkbeam/chunkbeam/internal/methods/crf"
	"github.com/chunkbeam/chunkbeam/internal/model/calibrate"
	"github.com/chunkbeam/chunkbeam/internal/score"
	"github.com/chunkbeam/chunkbeam/internal/testutil/corpustest"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// simulation is one round of review on a training treebank, whose gold chunks
// stand in for the annotator.
type simulation struct {
	name, corpus string
	method       method.Method
	options      method.Options
	// coverage scores by the share of sentences bracketed, and not by F.
	coverage bool
	// One in seedEvery sentences is annotated at the start; budget tokens follow.
	seedEvery, budget int
}

var simulations = []simulation{
	{"btm coverage, Sinica top", "sinica/train.txt", btm.Method, method.Options{CKIP: true, Chunks: "top"}, true, 10, 5000},
	{"crf F, Sinica top", "sinica/train.txt", crf.Method, method.Options{CKIP: true, Chunks: "top"}, false, 10, 5000},
	{"crf F, CoNLL-2000", "conll2000/train.txt", crf.Method, method.Options{}, false, 40, 5000},
}

func (sim simulation) train(t *testing.T, data []schemas.Sentence) method.Chunker {
	m, err := sim.method.Train(t.Context(), data, sim.options)
	if err != nil {
		t.Fatal(err)
	}
	return m.NewChunker(true)
}

// split parts a treebank into the seed set, the pool and a held-out quarter.
func (sim simulation) split(data []schemas.Sentence) (seed, pool, held []schemas.Sentence) {
	for i, s := range data {
		switch {
		case i%sim.seedEvery == 0:
			seed = append(seed, s)
		case i%4 == 1:
			held = append(held, s)
		default:
			pool = append(pool, s)
		}
	}
	return seed, pool, held
}

// collect brackets the pool with a model that is calibrated on the seed set alone.
func (sim simulation) collect(t *testing.T, seed, pool []schemas.Sentence) *Collector {
	const folds = 4
	var seen []calibrate.Observation
	for fold := range folds {
		var rest []schemas.Sentence
		for i, s := range seed {
			if i%folds != fold {
				rest = append(rest, s)
			}
		}
		chunker := sim.train(t, rest)
		for i := fold; i < len(seed); i += folds {
			chunks, _ := chunker.Chunk(nil, method.NewClause(seed[i].Words, seed[i].Tags))
			seen = append(seen, calibrate.Observe(seed[i].Chunks, chunks, len(seed[i].Words)))
		}
	}
	calibration, chunker := calibrate.Fit(seen, sim.options.Chunks != "top"), sim.train(t, seed)
	var c Collector
	for i, gold := range pool {
		s, ok := schemas.Sentence{Offset: int64(i), Words: gold.Words, Tags: gold.Tags}, false
		if s.Chunks, ok = chunker.Chunk(nil, method.NewClause(s.Words, s.Tags)); ok {
			s.Method = sim.method.Name
		}
		calibration.Apply(s.Chunks)
		c.Add(&s)
	}
	return &c
}

// after scores a model trained on the seed set and as many of the picks as fit the budget.
func (sim simulation) after(t *testing.T, seed, pool, held []schemas.Sentence, picks []int) float64 {
	data, left := slices.Clone(seed), sim.budget
	for _, i := range picks {
		if left -= len(pool[i].Words); left < 0 {
			break
		}
		data = append(data, pool[i])
	}
	chunker := sim.train(t, data)
	var counts score.Counts
	covered := 0
	for _, s := range held {
		chunks, ok := chunker.Chunk(nil, method.NewClause(s.Words, s.Tags))
		counts = counts.Plus(score.Spans(s.Chunks, chunks, sim.options.Chunks != "top"))
		if ok {
			covered++
		}
	}
	if sim.coverage {
		return 100 * float64(covered) / float64(len(held))
	}
	return counts.F()
}

// Run with -v to see the figures.
func TestReviewBeatsRandom(t *testing.T) {
	if testing.Short() {
		t.Skip("trains on the real corpora")
	}
	const draws = 5
	for _, sim := range simulations {
		seed, pool, held := sim.split(corpustest.Load(t, sim.corpus, sim.options.Chunks))
		var picks []int
		for _, row := range sim.collect(t, seed, pool).Select(MaxQueue) {
			picks = append(picks, int(row.Offset))
		}
		before, reviewed := sim.after(t, seed, pool, held, nil), sim.after(t, seed, pool, held, picks)
		var random []float64
		mean := 0.0
		for draw := range uint64(draws) {
			random = append(random, sim.after(t, seed, pool, held, rand.New(rand.NewPCG(draw, 0)).Perm(len(pool))))
			mean += random[draw] / draws
		}
		t.Logf("%s: %.2f from %d sentences; with %d more tokens, %.2f by review and %.2f at random (%.2f to %.2f in %d draws)",
			sim.name, before, len(seed), sim.budget, reviewed, mean, slices.Min(random), slices.Max(random), draws)
		if reviewed <= mean {
			t.Errorf("%s: review does not beat random picks", sim.name)
		}
	}
}
