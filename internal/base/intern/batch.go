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
	ids = slices.Grow(ids, len(names))[:len(ids)+len(names)]
	out := ids[len(ids)-len(names):]
	if len(t.slots) <= cachedSlots {
		for i, s := range names {
			if out[i] = t.Find(s); out[i] < 0 {
				out[i] = t.ID(s)
			}
		}
		return ids
	}
	for done := 0; done < len(names); {
		var keys [32]slot
		batch, slots, shift := names[done:min(done+len(keys), len(names))], t.slots, t.shift&63
		for i := range keys[:len(batch)] {
			key, tail := keyOf(batch[i])
			keys[i] = slot{key: key, tail: tail}
			simd.PrefetchAt(&slots[key*spread>>shift].key)
		}
		for i, k := range keys[:len(batch)] { // slots stays right, if incomplete, when the table grows
			if e := &slots[k.key*spread>>shift]; e.key == k.key && e.tail == k.tail && len(batch[i]) <= maxPacked {
				out[done+i] = e.id
			} else {
				out[done+i] = t.ID(batch[i])
			}
		}
		done += len(batch)
	}
	return ids
}

// Reset empties the table and keeps its memory.
func (t *Table) Reset() {
	clear(t.slots)
	clear(t.names)
	t.names = t.names[:0]
}
