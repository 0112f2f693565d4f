package intern

import (
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/simd"
)

// AppendIDs appends the ID of each string, in less time than a call for each takes.
func (t *Table) AppendIDs(ids []int32, names []string) []int32 {
	ids = slices.Grow(ids, len(names))[:len(ids)+len(names)]
	out := ids[len(ids)-len(names):]
	for i := t.findAtHome(out, names, 0); i < len(names); i = t.findAtHome(out, names, i+1) {
		out[i] = t.ID(names[i])
	}
	return ids
}

// FindAll sets ids to what Find gives for each string.
func (t *Table) FindAll(ids []int32, names []string) {
	for i := t.findAtHome(ids, names, 0); i < len(names); i = t.findAtHome(ids, names, i+1) {
		ids[i] = t.Find(names[i])
	}
}

// findAtHome sets the ids from i on while the strings are short and in the first
// slot that it tries, and returns where it stopped.
func (t *Table) findAtHome(ids []int32, names []string, i int) int {
	slots, shift := t.slots, t.shift
	ids = ids[:len(names)]
	for ; uint(i) < uint(len(names)) && canPeek(names[i]); i++ {
		head, tail := peek(names[i])
		at := home(head, tail, shift)
		if at >= uint64(len(slots)) {
			break
		}
		e := &slots[at]
		if e.head != head || e.tail != tail {
			break
		}
		ids[i] = e.id
	}
	return i
}

// cachedSlots is the size up to which a table is taken to be in the processor's cache.
const cachedSlots = 1 << 11

// Prefetch asks for the slots of some strings to be brought into the cache. Their
// cache misses then overlap with each other, and with what is done before they are looked up.
func (t *Table) Prefetch(names []string) {
	if len(t.slots) <= cachedSlots {
		return
	}
	var starts [64]int32
	names, shift := names[:min(len(names), len(starts))], t.shift
	for i, s := range names {
		var key slot
		if canPeek(s) {
			key.head, key.tail = peek(s)
		} else {
			key.head, key.tail = keyOf(s)
		}
		starts[i] = int32(home(key.head, key.tail, shift))
	}
	simd.Prefetch(t.slots, starts[:(len(names)+3)&^3], 1)
}
