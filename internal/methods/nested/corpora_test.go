package nested

import (
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/corpus/tree"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/testutil/corpustest"
	"github.com/chunkbeam/chunkbeam/internal/testutil/methodtest"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// A short run of the small network guards against a loss of accuracy. The benchmark holds the targets.
func TestSinicaTrees(t *testing.T) {
	if testing.Short() {
		t.Skip("trains on a real corpus")
	}
	m := methodtest.Train(t, Method, corpustest.Load(t, "sinica/train.txt", tree.All), small("5"))
	s := scores(t, m, corpustest.Load(t, "sinica/test.txt", tree.All))
	surest := s.Brackets.ByConfidence[len(s.Brackets.ByConfidence)/2]
	t.Logf("F %.2f, top layer %.2f; precision %.2f from confidence %s", s.Brackets.Inner.F, s.Unlabelled.F, surest.Precision, surest.Name)
	if s.Brackets.Inner.F < 72 || s.Unlabelled.F < 86.5 || surest.Precision < 89 {
		t.Error("want F of 72, 86.5 on the top layer, and precision 89 among the surer brackets")
	}
}

func BenchmarkChunk(b *testing.B) {
	data := corpustest.Load(b, "ptb/train", tree.All)
	chunker := methodtest.Train(b, Method, data, small("8")).NewChunker(true)
	var chunks []schemas.Chunk
	tokens := 0
	for i := 0; b.Loop(); i++ {
		s := &data[i*997%len(data)]
		chunks, _ = chunker.Chunk(chunks[:0], method.NewClause(s.Words, s.Tags))
		tokens += len(s.Words)
	}
	b.ReportMetric(float64(tokens)/b.Elapsed().Seconds(), "tokens/s")
}
