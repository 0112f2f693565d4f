package parquetout

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/store/columnar"
	"github.com/chunkbeam/chunkbeam/internal/store/parquetfile"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// The library's reader is the twin. The sizes of the vocabulary need indexes of one, two and three bytes.
func TestTheLibraryReadsEveryColumn(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	sizes := []struct{ rows, vocabulary int }{{0, 1}, {1, 1}, {9, 3}, {3000, 1}, {3000, 200}, {3000, 5000}, {columnar.GroupRows + 9, 1 << 20}}
	for _, c := range sizes {
		text := func() string { return strconv.Itoa(rng.IntN(1 + rng.IntN(c.vocabulary))) }
		list := func() (list []string) {
			for range rng.IntN(5) {
				list = append(list, text())
			}
			return list
		}
		spans := func() (chunks []schemas.Chunk) {
			for i := range rng.IntN(3) {
				confidence := float64(rng.IntN(c.vocabulary)) / float64(c.vocabulary)
				chunks = append(chunks, schemas.Chunk{Start: i, End: rng.IntN(300), Label: text(), Confidence: confidence})
			}
			return chunks
		}
		var out bytes.Buffer
		w, err := NewWriter(&out)
		want := make([]schemas.Sentence, c.rows)
		for i := 0; i < c.rows && err == nil; i++ {
			want[i] = schemas.Sentence{Source: strconv.Itoa(i / 700), Offset: int64(i), ID: text(), Words: list(), Tags: list(), Chunks: spans()}
			if s := &want[i]; c.vocabulary > 1 {
				s.Tree, s.Method, s.Lemmas, s.Document, s.Brackets = text(), text(), list(), text(), spans()
			}
			err = w.Write(&want[i])
		}
		if err != nil || w.Close() != nil {
			t.Fatal("the table was not written:", err)
		}
		got, err := parquetfile.Unmarshal[schemas.Sentence](out.Bytes())
		if err != nil || fmt.Sprint(got) != fmt.Sprint(want) {
			t.Errorf("%+v: the library reads other rows (error %v)", c, err)
		}
	}
}
