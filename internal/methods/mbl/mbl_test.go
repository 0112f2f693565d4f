package mbl

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/testutil/corpustest"
	"github.com/chunkbeam/chunkbeam/internal/testutil/methodtest"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// timbl is the set-up of the usual tag-only baseline.
var timbl = methodtest.With("features", "pos", "compare", "cells", "history", "0")

// wordy returns random sentences whose words are many, and unevenly common.
func wordy(seed uint64, sentences int) []schemas.Sentence {
	data, random := methodtest.Random(seed, sentences, 9, 14), rand.New(rand.NewPCG(seed, 1))
	for i := range data {
		data[i].Words = nil
		for range data[i].Tags {
			data[i].Words = append(data[i].Words, fmt.Sprintf("%c", '一'+random.IntN(1+random.IntN(150))))
		}
	}
	return data
}

// scan is the search without an index: it returns the votes and the smallest distance.
func scan(m *Memory, query []int32, k int) (map[int32]int32, int32) {
	distances := make([]int32, m.trie.len())
	for i := range distances {
		distances[i] = m.distance(m.trie.vector(int32(i)), query)
	}
	distinct := slices.Compact(slices.Sorted(slices.Values(distances)))
	votes := map[int32]int32{}
	for i, distance := range distances {
		if distance <= distinct[min(k, len(distinct))-1] {
			for _, c := range m.trie.labels(int32(i)) {
				votes[c.label] += c.count
			}
		}
	}
	return votes, distinct[0]
}

func TestSearchAgainstScan(t *testing.T) {
	train := wordy(1, 400)
	test := append(wordy(2, 25), train[:3]...)
	for _, o := range []method.Options{
		{}, timbl,
		methodtest.With("neighbours", "3"),
		methodtest.With("features", "word+pos", "history", "2"),
		methodtest.With("features", "word+pos", "window", "1", "neighbours", "2"),
		methodtest.With("features", "word+pos", "window", "1", "weighting", "equal"),
		methodtest.With("features", "word", "weighting", "information-gain"),
		methodtest.With("features", "pos", "window", "0", "history", "0"),
	} {
		m := methodtest.Train(t, Method, train, o).(model).Memory
		l := m.NewLabeller()
		for _, s := range test {
			ids, _ := l.Label(method.NewClause(s.Words, s.Tags))
			for i, id := range ids {
				m.fill(l.vector, l.features, ids[:i])
				want, nearest := scan(m, l.vector, m.k)
				found, distance := l.searcher.nearest(l.vector, m.k)
				got := map[int32]int32{}
				for _, n := range found {
					got[n.label] += n.count
				}
				if distance != nearest || !maps.Equal(got, want) || want[id] != slices.Max(slices.Collect(maps.Values(want))) {
					t.Fatalf("%v: chose %d from %v at %d, want %v at %d", o.Params, id, got, distance, want, nearest)
				}
				wider, _ := scan(m, l.vector, m.k+1)
				for label, votes := range want {
					if votes == want[id] && wider[label] > wider[id] {
						t.Fatalf("%v: chose %d from %v, then %v", o.Params, id, want, wider)
					}
				}
			}
		}
	}
}

func TestWeights(t *testing.T) {
	// The features are the label itself, a key, noise, and a constant.
	rows := []int32{
		0, 0, 0, 7, 0,
		0, 1, 1, 7, 0,
		1, 2, 0, 7, 1,
		1, 3, 1, 7, 1,
	}
	for weighting, want := range map[string][]int32{
		"gain-ratio":       {unit, unit / 2, 1, 1},
		"information-gain": {unit, unit, 1, 1},
		"equal":            {unit, unit, unit, unit},
	} {
		if got := weigh(rows, 4, weighting); !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", weighting, got, want)
		}
	}
}

func TestSturdy(t *testing.T) {
	methodtest.Check(t, Method, method.Options{})
	methodtest.Check(t, Method, methodtest.With("templates", "U0:%x[0,1]\nU1:%x[0,0]/%x[1,1]\n", "neighbours", "2"))
}

func TestNothingToCompare(t *testing.T) {
	_, err := Method.Train(t.Context(), wordy(1, 3), methodtest.With("templates", "U0:bias\n", "compare", "cells", "history", "0"))
	if err == nil || !strings.Contains(err.Error(), "template") {
		t.Errorf("got %v", err)
	}
}

func TestExplainShowsNeighbours(t *testing.T) {
	data := methodtest.Sentences("[NP the/DT cat/NN ] [VP sat/VBD ]", "[NP dogs/NNS ] [VP ran/VBD ]")
	s := methodtest.Sentence("the/DT owl/NN sat/VBD")
	tables := methodtest.Train(t, Method, data, method.Options{}).(method.Explainer).Explain(method.NewClause(s.Words, s.Tags))
	if got, want := tables[1].Rows[1], []string{"2", "owl", "I-NP 1", "norm[0]=cat"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestAccuracy(t *testing.T) {
	if testing.Short() {
		t.Skip("trains on real corpora")
	}
	for _, c := range []struct {
		corpus, chunks string
		o              method.Options
		low, high      float64
	}{
		{"conll2000", "", method.Options{}, 90, 100},
		{"conll2000", "", timbl, 87.72 - 0.5, 87.72 + 0.5},
		{"sinica", "base", method.Options{CKIP: true}, 75, 100},
		{"sinica", "top", method.Options{CKIP: true}, 65, 100},
	} {
		m := methodtest.Train(t, Method, corpustest.Load(t, c.corpus+"/train.txt", c.chunks), c.o)
		r := methodtest.Score(m, corpustest.Load(t, c.corpus+"/test.txt", c.chunks))
		t.Logf("%s %s %v: F %.2f, unlabelled %.2f", c.corpus, c.chunks, c.o.Params, r.Labelled.F(), r.Unlabelled.F())
		if f := r.Labelled.F(); f < c.low || f > c.high || r.Sure < r.Doubtful+5 {
			t.Errorf("want F from %g to %g and a confidence that ranks; got %+v", c.low, c.high, r)
		}
	}
}

func BenchmarkChunk(b *testing.B) {
	train, test := corpustest.Load(b, "conll2000/train.txt", ""), corpustest.Load(b, "conll2000/test.txt", "")
	b.Run("default", func(b *testing.B) {
		methodtest.Benchmark(b, test, methodtest.Train(b, Method, train, method.Options{}))
	})
	b.Run("timbl", func(b *testing.B) { methodtest.Benchmark(b, test, methodtest.Train(b, Method, train, timbl)) })
}
