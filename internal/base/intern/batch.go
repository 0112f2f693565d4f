package intern

import (
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/simd"
)

// cachedSlots is the size up to which a table is taken to be in the processor's cache.
const cachedSlots = 1 << 11

// AppendIDs appends the ID of each string. It makes all keys before it reads any
// slot, so that the cache misses of a large table overlap.
func (t *Table) AppendIDs(ids []int32, names []string) []int32 {
	var keys [32]slot
	for batch := range slices.Chunk(names, len(keys)) {
		for i, s := range batch {
			if keys[i].key, keys[i].tail = keyOf(s); len(t.slots) > cachedSlots {
				simd.PrefetchAt(&t.slots[keys[i].key*spread>>t.shift].key)
			}
		}
		for i, s := range batch {
			var e slot
			if len(t.slots) > 0 {
				e = t.slots[keys[i].key*spread>>t.shift]
			}
			if e.key != keys[i].key || e.tail != keys[i].tail || len(s) > maxPacked {
				e.id = t.ID(s)
			}
			ids = append(ids, e.id)
		}
	}
	return ids
}

// Reset empties the table and keeps its memory.
func (t *Table) Reset() {
	clear(t.slots)
	clear(t.names)
	t.names = t.names[:0]
}
