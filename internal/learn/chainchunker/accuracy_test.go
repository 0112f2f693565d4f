package chainchunker_test

import (
	"cmp"
	"slices"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/methods/crf"
	"github.com/chunkbeam/chunkbeam/internal/methods/svm"
	"github.com/chunkbeam/chunkbeam/internal/score"
	"github.com/chunkbeam/chunkbeam/internal/testutil/corpustest"
	"github.com/chunkbeam/chunkbeam/schemas"
)

func TestAccuracy(t *testing.T) {
	if testing.Short() {
		t.Skip("trains on whole corpora")
	}
	for _, c := range []struct {
		name, corpus string
		method       method.Method
		options      method.Options
		// f is the least F, and recall the least recall at a precision of 99.
		f, recall float64
	}{
		{"crf", "conll2000", crf.Method, method.Options{}, 94.1, 72},
		{"features of CRFsuite", "conll2000", crf.Method, method.Options{Params: map[string]string{"features": "crfsuite"}}, 93.62, 0},
		{"svm", "conll2000", svm.Method, method.Options{}, 93.5, 0},
		{"base phrases", "sinica", crf.Method, method.Options{CKIP: true, Chunks: "base"}, 84.5, 0},
		{"top layer", "sinica", crf.Method, method.Options{CKIP: true, Chunks: "top"}, 80, 0},
	} {
		t.Run(c.name, func(t *testing.T) {
			m, _ := train(t, c.method, corpustest.Load(t, c.corpus+"/train.txt", c.options.Chunks), c.options)
			f, recall := measure(m, corpustest.Load(t, c.corpus+"/test.txt", c.options.Chunks), c.options.Chunks != "top")
			t.Logf("F %.2f; recall %.1f at a precision of 99", f, recall)
			if f < c.f || recall < c.recall {
				t.Errorf("want F %g and recall %g", c.f, c.recall)
			}
		})
	}
}

// measure returns F, and the best recall at which a cut-off in confidence
// gives a precision of 99.
func measure(m method.Model, test []schemas.Sentence, labelled bool) (f, recall float64) {
	type guess struct {
		confidence float64
		correct    int64
	}
	var guesses []guess
	var kept score.Counts
	chunker := m.NewChunker(true)
	for _, s := range test {
		predicted, _ := chunker.Chunk(nil, method.NewClause(s.Words, s.Tags))
		kept.Gold += int64(len(s.Chunks))
		for i, c := range predicted {
			guesses = append(guesses, guess{c.Confidence, score.Spans(s.Chunks, predicted[i:i+1], labelled).Correct})
		}
	}
	slices.SortStableFunc(guesses, func(a, b guess) int { return cmp.Compare(b.confidence, a.confidence) })
	for _, g := range guesses {
		if kept = kept.Plus(score.Counts{Correct: g.correct, Predicted: 1}); kept.Precision() >= 99 {
			recall = kept.Recall()
		}
	}
	return kept.F(), recall
}

func BenchmarkTrain(b *testing.B) {
	data := corpustest.Load(b, "conll2000/train.txt", "")
	for _, features := range []string{"rich", "crfsuite"} {
		b.Run(features, func(b *testing.B) {
			for b.Loop() {
				train(b, crf.Method, data, method.Options{Params: map[string]string{"features": features}})
			}
		})
	}
}

func BenchmarkChunk(b *testing.B) {
	m, _ := train(b, crf.Method, corpustest.Load(b, "conll2000/train.txt", ""), method.Options{})
	test := corpustest.Load(b, "conll2000/test.txt", "")
	for _, name := range []string{"plain", "confidence"} {
		b.Run(name, func(b *testing.B) {
			chunker, tokens := m.NewChunker(name == "confidence"), 0
			var dst []schemas.Chunk
			for b.Loop() {
				for i := range test {
					dst, _ = chunker.Chunk(dst[:0], method.NewClause(test[i].Words, test[i].Tags))
					tokens += len(test[i].Words)
				}
			}
			b.ReportMetric(float64(tokens)/b.Elapsed().Seconds(), "tokens/s")
		})
	}
}
