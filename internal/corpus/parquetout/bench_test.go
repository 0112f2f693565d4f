package parquetout_test

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/corpus/parquetout"
	"github.com/chunkbeam/chunkbeam/internal/testutil/corpustest"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// BenchmarkWrite writes Brown with a chunk of some confidence on every other word.
func BenchmarkWrite(b *testing.B) {
	sentences, rng, tokens := corpustest.Load(b, "brown.zip", ""), rand.New(rand.NewPCG(1, 2)), 0
	for i := range sentences {
		s := &sentences[i]
		for at := 0; at+3 <= len(s.Words); at = s.Chunks[len(s.Chunks)-1].End {
			label, confidence := []string{"NP", "NP", "VP", "PP"}[rng.IntN(4)], 1-float64(rng.IntN(1+rng.IntN(900)))/1000
			s.Chunks = append(s.Chunks, schemas.Chunk{Start: at, End: at + 1 + rng.IntN(3), Label: label, Confidence: confidence})
		}
		tokens += len(s.Words)
	}
	var out bytes.Buffer
	for b.Loop() {
		out.Reset()
		w, err := parquetout.NewWriter(&out)
		for i := 0; i < len(sentences) && err == nil; i++ {
			err = w.Write(&sentences[i])
		}
		if err != nil || w.Close() != nil {
			b.Fatal("the table was not written:", err)
		}
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*tokens), "ns/token")
	b.ReportMetric(float64(out.Len())/float64(tokens), "bytes/token")
}
