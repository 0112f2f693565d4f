package pairwise

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/testutil/corpustest"
	"github.com/chunkbeam/chunkbeam/internal/testutil/methodtest"
	"github.com/chunkbeam/chunkbeam/schemas"
)

func ofDegree(degree int) method.Method {
	return method.Method{Load: Load, Learn: func(ctx context.Context, data []schemas.Sentence, o method.Options) (method.Model, error) {
		return Learn(ctx, data, degree, o)
	}}
}

// slowMargins sums the kernel over the support vectors, for each machine.
func slowMargins(m *model, inputs []int32) []float64 {
	margins := make([]float64, pairs(m.labels.Len()))
	for _, v := range m.vectors {
		agree := 0.0
		for k, value := range v.inputs {
			if inputs[k] == value {
				agree++
			}
		}
		for _, s := range v.shares {
			alpha := math.Copysign(float64(s.alpha)/alphaUnit, float64(v.label-s.other))
			margins[pair(v.label, s.other)] += alpha * math.Pow(1+agree, float64(m.kernel.degree))
		}
	}
	return margins
}

func TestExpansionEqualsTheKernel(t *testing.T) {
	for degree := 1; degree <= 2; degree++ {
		m := methodtest.Train(t, ofDegree(degree), methodtest.Random(1, 40, 9, 5), method.Options{}).(*model)
		c := m.newChunker()
		for i, s := range methodtest.Random(2, 30, 9, 6) {
			c.load(c.reader.Read(s.Words, s.Tags), i%len(s.Words))
			c.vote(&[maxHistory]int32{int32(i % 3), int32(i % 4)})
			for machine, want := range slowMargins(m, c.inputs) {
				if got := float64(c.margins[machine]); math.Abs(got-want) > 1e-3 {
					t.Fatalf("degree %d, machine %d: margin %g, want %g", degree, machine, got, want)
				}
			}
		}
	}
}

// At the optimum an instance has a margin of at least 1 unless its α is at the
// limit, and of at most 1 unless its α is 0.
func TestMachinesAreOptimal(t *testing.T) {
	data := methodtest.Random(3, 30, 9, 5)
	m := methodtest.Train(t, ofDegree(2), data, methodtest.With("cost", "0.01")).(*model)
	for _, in := range m.newProblem(data, 0.01).instances {
		margins, alphas := slowMargins(m, in.inputs), make([]float64, m.labels.Len())
		for _, v := range m.vectors {
			for _, s := range v.shares {
				if v.label == in.label && slices.Equal(v.inputs, in.inputs) {
					alphas[s.other] = float64(s.alpha) / alphaUnit
				}
			}
		}
		for other, alpha := range alphas {
			if int32(other) == in.label {
				continue
			}
			margin := margins[pair(in.label, int32(other))] * math.Copysign(1, float64(int(in.label)-other))
			if alpha < 0.999*float64(in.limit) && margin < 1-2*tolerance || alpha > 0 && margin > 1+2*tolerance {
				t.Fatalf("label %d against %d: margin %g with α %g", in.label, other, margin, alpha)
			}
		}
	}
}

func TestTheCommonerLabelWinsAConflict(t *testing.T) {
	data := slices.Concat(slices.Repeat(methodtest.Sentences("[NP a/X ]"), 60), slices.Repeat(methodtest.Sentences("[VP a/X ]"), 50))
	for seed := range int64(10) {
		o := methodtest.With("cost", "1")
		o.Seed = seed
		if got := methodtest.Bracket(methodtest.Train(t, ofDegree(2), data, o), "a/X"); got != "[NP a]" {
			t.Errorf("seed %d: got %s", seed, got)
		}
	}
}

func TestSearchAgainstEnumeration(t *testing.T) {
	m := methodtest.Train(t, ofDegree(2), methodtest.Random(1, 40, 9, 5), methodtest.With("paths", "64")).(*model)
	c := m.newChunker()
	for _, s := range methodtest.Random(4, 60, 3, 5) {
		c.search(methodtest.Clause(s))
		grid, least, found := c.reader.Read(s.Words, s.Tags), float32(math.MaxFloat32), float32(-1)
		var try func(path []int32, history [maxHistory]int32, lost float32)
		try = func(path []int32, history [maxHistory]int32, lost float32) {
			if len(path) == len(s.Words) {
				if least = min(least, lost); slices.Equal(path, c.path) {
					found = lost
				}
				return
			}
			c.load(grid, len(path))
			c.vote(&history)
			for label, votes := range slices.Clone(c.lost) {
				if m.labels.Allowed(history[0]-1, int32(label)) {
					try(append(path, int32(label)), [maxHistory]int32{int32(label) + 1, history[0]}, lost+votes)
				}
			}
		}
		if try(nil, [maxHistory]int32{}, 0); found != least {
			t.Errorf("%v: the path %v loses %g votes, and the best %g", s.Tags, c.path, found, least)
		}
	}
}

func TestSturdy(t *testing.T) {
	methodtest.Check(t, ofDegree(2), method.Options{})
	methodtest.Check(t, ofDegree(1), methodtest.With("label-scheme", "bioes", "history", "0", "features", "word+pos"))
}

func TestAccuracy(t *testing.T) {
	if testing.Short() {
		t.Skip("trains on a real corpus")
	}
	data := corpustest.Load(t, "conll2000/train.txt", "")
	m := methodtest.Train(t, ofDegree(2), data[:1000], method.Options{})
	if r := methodtest.Score(m, data[len(data)-500:]); r.Labelled.F() < 89 || r.Sure < r.Doubtful+5 {
		t.Errorf("F %.2f; the surer half has precision %.1f and the other %.1f", r.Labelled.F(), r.Sure, r.Doubtful)
	}
}
