// Package keycount counts byte-string keys in bounded memory. Every aggregation
// of the project is a tally: workers count their shards into sorted runs, and
// the runs merge by key partition.
package keycount

import (
	"cmp"
	"maps"
	"slices"

	"github.com/chunkbeam/chunkbeam/schemas"
)

// Sink receives counts. It copies the key.
type Sink interface {
	Add(key []byte, n int64)
}

// Counter turns sentences into counts. The totals must not depend on how the
// sentences are divided among counters.
type Counter interface {
	// Count sees one sentence, which is valid only during the call.
	Count(s *schemas.Sentence)
	// Flush hands the sink whatever the counter still holds. It comes last.
	Flush()
}

// NewCounter makes a Counter for one goroutine.
type NewCounter func(Sink) Counter

// CounterFunc is a Counter that holds nothing back.
type CounterFunc func(*schemas.Sentence)

// Count calls f.
func (f CounterFunc) Count(s *schemas.Sentence) { f(s) }

// Flush does nothing.
func (CounterFunc) Flush() {}

// Source is a finished table.
type Source interface {
	// Each visits every key once, in byte order. The key is valid only during
	// the call. Each may be called again, and concurrently.
	Each(visit func(key []byte, n int64) error) error
}

// Map is a Sink and Source for tables that fit in memory.
type Map map[string]int64

// Add implements Sink.
func (m Map) Add(key []byte, n int64) { m[string(key)] += n }

// Each implements Source.
func (m Map) Each(visit func(key []byte, n int64) error) error {
	for _, key := range slices.Sorted(maps.Keys(m)) {
		if err := visit([]byte(key), m[key]); err != nil {
			return err
		}
	}
	return nil
}

// Of counts sentences that are in memory.
func Of(data []schemas.Sentence, newCounter NewCounter) Map {
	table := Map{}
	counter := newCounter(table)
	for i := range data {
		counter.Count(&data[i])
	}
	counter.Flush()
	return table
}

// Commonest lists a table's keys by falling count, and ties in byte order.
func Commonest[N int | int64](counts map[string]N) []string {
	return slices.SortedFunc(maps.Keys(counts), func(a, b string) int {
		return cmp.Or(cmp.Compare(counts[b], counts[a]), cmp.Compare(a, b))
	})
}
