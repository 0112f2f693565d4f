package stage

import (
	"cmp"
	"context"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/learn/ngramcount"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/columnar"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/internal/store/parquetfile"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Merged is the receipt of one partition.
type Merged struct {
	// Run holds the partition, unless it became Part of a table of n-grams.
	Run  keycount.Run
	Part string `json:",omitempty"`
	// Distinct and Top are by the order of the n-gram, less one.
	Distinct [3]int64
	Top      [3][]Entry
	Phrases  ListedPhrases
}

// Entry is a key with its count.
type Entry struct {
	Key   []byte
	Count int64
}

// topEntries is how many of the commonest n-grams of each order are kept.
const topEntries = 10

// keepCommonest enters a key among the commonest. Of equal counts, the lesser key wins.
func keepCommonest(top []Entry, key []byte, n int64) []Entry {
	at, _ := slices.BinarySearchFunc(top, Entry{key, n}, func(a, b Entry) int {
		return cmp.Or(cmp.Compare(b.Count, a.Count), slices.Compare(a.Key, b.Key))
	})
	if at >= topEntries {
		return top
	}
	top = slices.Insert(top, at, Entry{slices.Clone(key), n})
	return top[:min(len(top), topEntries)]
}

const mergedDir = "merged"

// Merges reports whether the stage's units leave runs to be merged.
func (s *Stage) Merges() bool { return s.Scan != nil && len(s.Scan.Tallies) > 0 }

// Sum returns the table of one key's runs, in bounded memory however many they are.
func (w *Worker) Sum(ctx context.Context, runs []keycount.Run) (keycount.Source, error) {
	return keycount.Merge(ctx, runs, store.Join(w.Dir, "runs/"+attemptID()))
}

// Merge sums the runs of all shards under one key, unless that has been done.
func (w *Worker) Merge(ctx context.Context, key int, runs []keycount.Run) error {
	path := unitPath(w.Dir, mergedDir, key)
	_, err := once(ctx, w, path, inSlot(w, func(ctx context.Context) (*Merged, error) {
		t, partition := w.Scan.Tallies[key/w.Scan.partitions()], key%w.Scan.partitions()
		if t.Kind == Phrases {
			listed, part, err := t.Phrases.merge(ctx, w, partition, runs)
			return &Merged{Part: part, Phrases: listed}, err
		}
		sum, err := w.Sum(ctx, runs)
		if err != nil {
			return nil, err
		}
		merged := &Merged{}
		switch {
		case len(runs) == 0:
		case t.Kind == TagNGrams:
			err = writeNGrams[schemas.NGram](ctx, merged, t, partition, sum, 1)
		case t.Kind == ChunkNGrams:
			err = writeNGrams[schemas.ChunkNGram](ctx, merged, t, partition, sum, 2)
		default:
			merged.Run, err = keycount.Save(ctx, path+".run", sum)
		}
		return merged, err
	}))
	return err
}

// writeNGrams writes one part of a table whose keys have so many fields per unit.
func writeNGrams[Row any](ctx context.Context, m *Merged, t Tally, partition int, sum keycount.Source, fields int) error {
	m.Part = parquetfile.PartName(t.Kind, partition, "parquet")
	columns := &ngramcount.Columns{Chunks: t.Kind == ChunkNGrams}
	return columnar.WriteSorted[Row](ctx, store.Join(t.Dir, m.Part), columns, func(endRow func() error) error {
		return sum.Each(func(key []byte, n int64) error {
			order := ngramcount.FieldCount(key)/fields - 1
			m.Distinct[order]++
			if top := m.Top[order]; len(top) < topEntries || n > top[topEntries-1].Count {
				m.Top[order] = keepCommonest(top, key, n)
			}
			if n < t.MinCount {
				return nil
			}
			columns.Add(key, n)
			return endRow()
		})
	})
}

// Total is a finished tally.
type Total struct {
	Runs     []keycount.Run
	Parts    []string
	Distinct [3]int64
	Top      [3][]Entry
	Phrases  ListedPhrases
}

// Totals returns each tally of the stage. If a partition has not been merged,
// the error wraps fs.ErrNotExist.
func (s *Stage) Totals(ctx context.Context) ([]Total, error) {
	if s.Scan == nil || len(s.Scan.Shards) == 0 {
		return nil, nil
	}
	merged := make([]Merged, len(s.Scan.Tallies)*s.Scan.partitions())
	err := store.Each(ctx, len(merged), func(ctx context.Context, key int) error {
		return store.ReadJSON(ctx, unitPath(s.Dir, mergedDir, key), &merged[key])
	})
	totals := make([]Total, len(s.Scan.Tallies))
	for key, m := range merged {
		total := &totals[key/s.Scan.partitions()]
		total.Runs = append(total.Runs, m.Run)
		total.Phrases.add(m.Phrases)
		if m.Part != "" {
			total.Parts = append(total.Parts, m.Part)
		}
		for order, top := range m.Top {
			total.Distinct[order] += m.Distinct[order]
			for _, e := range top {
				total.Top[order] = keepCommonest(total.Top[order], e.Key, e.Count)
			}
		}
	}
	return totals, err
}
