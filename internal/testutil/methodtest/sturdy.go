package methodtest

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Check runs the checks of Contract and its own on a method whose
// model may depend on the order of the training data.
func Check(t *testing.T, m method.Method, o method.Options) {
	t.Helper()
	data := Random(1, 40, 9, 5)
	mirrored := slices.Concat(data, data)
	slices.Reverse(mirrored[len(data):])
	// The test sentences have two tags that training lacks.
	test := append(Random(2, 40, 12, 7), Sentences("t1 t2 。/PERIODCATEGORY", "！/EXCLAMATIONCATEGORY")...)

	t.Run("contract", func(t *testing.T) { Contract(t, m, mirrored, test, o) })
	t.Run("one word", func(t *testing.T) {
		one := Sentences("[NP cats/NNS ]")
		Contract(t, m, one, test, o)
		if got := Bracket(Train(t, m, one, o), "cats/NNS"); got != "[NP cats]" {
			t.Errorf("got %s", got)
		}
	})
	t.Run("refusals", func(t *testing.T) {
		if _, err := m.Train(t.Context(), Sentences("cats/NNS"), o); !errors.Is(err, method.ErrNoChunks) {
			t.Errorf("without chunks: got %v", err)
		}
		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		if _, err := m.Train(ctx, data, o); !errors.Is(err, context.Canceled) {
			t.Errorf("cancelled: got %v", err)
		}
	})
	t.Run("long sentences at once", func(t *testing.T) { checkLong(t, Train(t, m, data, o), test) })
	t.Run("damage", func(t *testing.T) { checkDamage(t, m, Train(t, m, data[:6], o), test[0], o) })
}

func checkLong(t *testing.T, model method.Model, parts []schemas.Sentence) {
	var tags []string
	for i := 0; len(tags) < 5000; i++ {
		tags = append(tags, parts[i%len(parts)].Tags...)
	}
	var results [2][]schemas.Chunk
	var group sync.WaitGroup
	for i := range results {
		group.Go(func() { results[i], _ = model.NewChunker(true).Chunk(nil, method.NewClause(tags, tags)) })
	}
	group.Wait()
	if len(results[0]) == 0 || !slices.Equal(results[0], results[1]) {
		t.Errorf("two chunkers found %d and %d chunks that differ", len(results[0]), len(results[1]))
	}
}

// checkDamage changes single bytes. Load must refuse the file or give a model that works.
func checkDamage(t *testing.T, m method.Method, model method.Model, s schemas.Sentence, o method.Options) {
	files, err := model.Save()
	if err != nil {
		t.Fatal(err)
	}
	for name, data := range files {
		random := rand.New(rand.NewPCG(3, 0))
		for at, good := range data {
			data[at] = []byte{0, good + 1, good - 1, byte(random.Uint32())}[random.IntN(4)]
			damaged, err := m.Load(files, o)
			data[at] = good
			if err != nil {
				continue
			}
			damaged.Describe(100)
			if e, ok := damaged.(method.Explainer); ok {
				e.Explain(Clause(s))
			}
			chunks, _ := damaged.NewChunker(true).Chunk(nil, Clause(s))
			if slices.ContainsFunc(chunks, func(c schemas.Chunk) bool { return c.Start >= c.End || c.End > len(s.Words) || c.Label == "" }) {
				t.Fatalf("%s, byte %d: faulty chunks %v", name, at, chunks)
			}
		}
	}
}
