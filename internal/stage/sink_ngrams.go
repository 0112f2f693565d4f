package stage

import (
	"context"
	"fmt"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/sample"
	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/learn/ngramcount"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/columnar"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/internal/store/outdir"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// NGrams counts the unigrams, bigrams and trigrams of tags, or of chunks, into their table in Dir.
type NGrams struct {
	Chunks bool
	Dir    string
	// Layer is the POS layer, and MinCount the least count that earns a row.
	Layer    int
	MinCount int64

	orders [3]Order
}

// Order sums up the n-grams of one length.
type Order struct {
	Distinct  int64
	Commonest sample.Lowest[Entry]
}

// Entry is a key with its count.
type Entry struct {
	Key   []byte
	Count int64
}

// commonestKept is how many of the commonest n-grams of each length are kept.
const commonestKept = 10

func (g *NGrams) table() string {
	if g.Chunks {
		return outdir.ChunkNGrams
	}
	return outdir.TagNGrams
}

// Orders returns the result, unigrams first.
func (g *NGrams) Orders() []Order { return g.orders[:] }

func (g *NGrams) note() string {
	if g.orders[0].Distinct == 0 {
		return ""
	}
	return fmt.Sprintf("%s: %s different unigrams, %s bigrams and %s trigrams", g.table(),
		texttable.Count(g.orders[0].Distinct), texttable.Count(g.orders[1].Distinct), texttable.Count(g.orders[2].Distinct))
}

// Open implements Sink.
func (g *NGrams) Open(u *Unit) (Writer, error) { return newCountWriter(u, g.newCounter()), nil }

func (g *NGrams) newCounter() keycount.NewCounter {
	if g.Chunks {
		return ngramcount.Chunks(g.Layer)
	}
	return ngramcount.Tags(g.Layer)
}

// Reduce implements Table.
func (g *NGrams) Reduce(u *Unit, runs Runs) (Receipt, error) {
	var orders [3]Order
	if len(runs) == 0 {
		return receiptOf("", orders)
	}
	sum, err := u.sum(runs)
	if err != nil {
		return Receipt{}, err
	}
	write, fields := columnar.WriteSorted[schemas.NGram], 1
	if g.Chunks {
		write, fields = columnar.WriteSorted[schemas.ChunkNGram], 2
	}
	for i := range orders {
		orders[i].Commonest.Size = commonestKept // keys come in order, so the first of a tie is the lesser
	}
	part, columns := u.partName(g.table(), "parquet"), &ngramcount.Columns{Chunks: g.Chunks}
	err = write(u.ctx, store.Join(g.Dir, part), columns, func(endRow func() error) error {
		return sum.Each(func(key []byte, n int64) error {
			order := &orders[ngramcount.FieldCount(key)/fields-1]
			order.Distinct++
			if order.Commonest.Wants(^uint64(n)) {
				order.Commonest.Add(^uint64(n), Entry{slices.Clone(key), n})
			}
			if n < g.MinCount {
				return nil
			}
			columns.Add(key, n)
			return endRow()
		})
	})
	if err != nil {
		return Receipt{}, err
	}
	return receiptOf(part, orders)
}

// Merge implements Sink.
func (g *NGrams) Merge(_ context.Context, r Receipt) error {
	err := mergeWith(r, func(next *[3]Order) {
		for i := range g.orders {
			top := &g.orders[i].Commonest
			top.Size, top.Tie = commonestKept, func(a, b Entry) int { return slices.Compare(a.Key, b.Key) }
			top.Merge(&next[i].Commonest)
			g.orders[i].Distinct += next[i].Distinct
		}
	})
	if !g.Chunks && g.orders[0].Distinct > ngramcount.MaxTags {
		return ngramcount.ErrTooManyTags
	}
	return err
}
