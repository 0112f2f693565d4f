package span

import (
	"cmp"
	"slices"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/model/calibrate"
	"github.com/chunkbeam/chunkbeam/internal/score"
	"github.com/chunkbeam/chunkbeam/internal/testutil/corpustest"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// The targets are Tsai's headline figures.
func TestSinicaTop(t *testing.T) {
	if testing.Short() {
		t.Skip("trains on a real corpus")
	}
	chunker := train(t, corpustest.Load(t, "sinica/train.txt", "top"), method.Options{Chunks: "top"}).NewChunker(true)
	type result struct {
		confidence float64
		counts     score.Counts
	}
	var results []result
	var all, labelled, surest score.Counts
	for _, s := range corpustest.Load(t, "sinica/test.txt", "top") {
		chunks := bracket(t, chunker, &s)
		counts := score.Spans(s.Chunks, chunks, false)
		results = append(results, result{calibrate.Sentence(chunks), counts})
		all, labelled = all.Plus(counts), labelled.Plus(score.Spans(s.Chunks, chunks, true))
	}
	slices.SortStableFunc(results, func(a, b result) int { return cmp.Compare(b.confidence, a.confidence) })
	for _, r := range results[:(len(results)*537+999)/1000] {
		surest = surest.Plus(r.counts)
	}
	t.Logf("F %.2f, with labels %.2f; on the surest 53.7%% of sentences %.2f", all.F(), labelled.F(), surest.F())
	if all.F() < 83.6 || surest.F() < 95 {
		t.Error("want F of 83.6 on all sentences and 95 on the surest")
	}
}

func BenchmarkChunk(b *testing.B) {
	data := corpustest.Load(b, "sinica/train.txt", "top")
	chunker := train(b, data, epochs("top", "1")).NewChunker(true)
	var chunks []schemas.Chunk
	tokens := 0
	for i := 0; b.Loop(); i++ {
		s := &data[i*997%len(data)]
		chunks, _ = chunker.Chunk(chunks[:0], method.NewClause(s.Words, s.Tags))
		tokens += len(s.Words)
	}
	b.ReportMetric(float64(tokens)/b.Elapsed().Seconds(), "tokens/s")
}
