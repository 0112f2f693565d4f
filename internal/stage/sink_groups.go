package stage

import (
	"bytes"
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/metadata"
	"github.com/chunkbeam/chunkbeam/internal/learn/ngramcount"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/internal/store/outdir"
	"github.com/chunkbeam/chunkbeam/internal/store/parquetfile"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Groups counts the words and the chunks of the documents that have each value of a key.
type Groups struct {
	By string

	total map[string]*schemas.Group
}

// Rows returns the result, in the order of the values.
func (g *Groups) Rows() (rows []schemas.Group) {
	for _, value := range slices.SortedFunc(maps.Keys(g.total), metadata.Compare) {
		row := g.total[value]
		rows = append(rows, schemas.Group{Group: value, Count: row.Count, Words: row.Words, PerMillion: schemas.PerMillion(row.Count, row.Words)})
	}
	return rows
}

// Open implements Sink.
func (g *Groups) Open(*Unit) (Writer, error) {
	groups := map[string]*schemas.Group{}
	var documents metadata.Tracker
	var group *schemas.Group
	return summing(groups, func(s *schemas.Sentence) {
		if documents.Changed(s) {
			value := strings.Clone(metadata.Value(s, g.By))
			group = cmp.Or(groups[value], &schemas.Group{})
			groups[value] = group
		}
		group.Count, group.Words = group.Count+int64(len(s.Chunks)), group.Words+int64(len(s.Words))
	}), nil
}

// Merge implements Sink.
func (g *Groups) Merge(_ context.Context, r Receipt) error {
	return mergeWith(r, func(next *map[string]*schemas.Group) {
		if g.total == nil {
			g.total = map[string]*schemas.Group{}
		}
		for value, more := range *next {
			if sum := g.total[value]; sum != nil {
				more.Count, more.Words = more.Count+sum.Count, more.Words+sum.Words
			}
			g.total[value] = more
		}
	})
}

// GroupedNGrams is NGrams for each value of a key, with rates.
type GroupedNGrams struct {
	noResult
	Chunks   bool
	Dir, By  string
	Layer    int
	MinCount int64
}

// A key of GroupedNGrams is one of these bytes, a field for the group, and then any n-gram.
const groupWordsKey, groupGramKey = 'G', 'n'

// Open implements Sink.
func (g *GroupedNGrams) Open(u *Unit) (Writer, error) {
	newCounter := (&NGrams{Chunks: g.Chunks, Layer: g.Layer}).newCounter()
	return newCountWriter(u, func(sink keycount.Sink) keycount.Counter {
		return &groupCounter{by: g.By, sink: sink, newCounter: newCounter, open: map[string]keycount.Counter{}, words: keycount.Map{}}
	}), nil
}

// groupCounter has a counter for each of the groups that it met last.
type groupCounter struct {
	by         string
	sink       keycount.Sink
	newCounter keycount.NewCounter
	open       map[string]keycount.Counter
	words      keycount.Map
}

const maxOpenGroups = 32

func (c *groupCounter) Count(s *schemas.Sentence) {
	field := string(ngramcount.AppendField(nil, metadata.Value(s, c.by)))
	if c.open[field] == nil {
		if len(c.open) == maxOpenGroups {
			c.flushGroups()
		}
		c.open[field] = c.newCounter(&prefixed{c.sink, []byte(string(groupGramKey) + field)})
	}
	c.open[field].Count(s)
	c.words[string(groupWordsKey)+field] += int64(len(s.Words))
}

func (c *groupCounter) flushGroups() {
	for _, counter := range c.open {
		counter.Flush()
	}
	clear(c.open)
}

func (c *groupCounter) Flush() {
	c.flushGroups()
	keycount.AddSorted(c.sink, c.words, func([]byte) []byte { return nil }) // every partition needs them
}

// prefixed puts a prefix before each key.
type prefixed struct {
	keycount.Sink
	prefix []byte
}

func (p *prefixed) Add(key []byte, n int64) {
	whole := append(p.prefix, key...)
	p.Sink.Add(whole, n)
	p.prefix = whole[:len(p.prefix)]
}

// Reduce implements Table.
func (g *GroupedNGrams) Reduce(u *Unit, runs Runs) (Receipt, error) {
	if !slices.ContainsFunc(runs, func(r keycount.Run) bool { return !r.Shared }) {
		return Receipt{}, nil
	}
	sum, err := u.sum(runs)
	if err != nil {
		return Receipt{}, err
	}
	if g.Chunks {
		return writeGrouped(u, g, outdir.ChunkNGrams, sum, func(gram []byte, n int64, in schemas.InGroup) schemas.GroupChunkNGram {
			return schemas.GroupChunkNGram{ChunkNGram: ngramcount.ChunkRow(gram, n), InGroup: in}
		})
	}
	return writeGrouped(u, g, outdir.TagNGrams, sum, func(gram []byte, n int64, in schemas.InGroup) schemas.GroupNGram {
		return schemas.GroupNGram{NGram: ngramcount.TagRow(gram, n), InGroup: in}
	})
}

func writeGrouped[T any](u *Unit, g *GroupedNGrams, table string, sum keycount.Source,
	rowOf func([]byte, int64, schemas.InGroup) T) (Receipt, error) {
	part, words := u.partName(table, "parquet"), map[string]int64{}
	return Receipt{Part: part}, parquetfile.Write(u.ctx, store.Join(g.Dir, part), func(add func(T) error) error {
		return sum.Each(func(key []byte, n int64) error {
			end := bytes.IndexByte(key, 0) + 1
			group := ngramcount.Fields(nil, key[1:end])[0]
			if key[0] == groupWordsKey {
				words[group] = n
			} else if n >= g.MinCount {
				return add(rowOf(key[end:], n, schemas.InGroup{Group: group, PerMillion: schemas.PerMillion(n, words[group])}))
			}
			return nil
		})
	})
}
