// Package intern numbers strings. It is tuned for tags and words: a string is
// found from its slot alone, without reading its name.
package intern

import (
	"math/bits"
	"slices"
	"unsafe"

	"github.com/chunkbeam/chunkbeam/internal/base/simd"
)

// Table gives strings the ids 0, 1, 2… in order of arrival. The zero value is
// empty. Find and FindAll are safe for concurrent use while nothing adds a string.
type Table struct {
	slots []slot
	shift uint
	names []string
	// text holds the bytes of the latest names, and room for more.
	text []byte
}

// slot holds the key of a string. A tail of 0 marks a free one.
type slot struct {
	head uint64
	tail uint32
	id   int32
}

// New returns a table of the given names, numbered in order.
func New(names ...string) *Table {
	t := &Table{}
	for _, name := range names {
		t.ID(name)
	}
	return t
}

// Find returns the id of s, or -1.
func (t *Table) Find(s string) int32 {
	if len(t.slots) == 0 {
		return -1
	}
	if e, _, _ := t.search(s); e.tail != 0 {
		return e.id
	}
	return -1
}

// search returns the slot of s, or the free one that it would take, and its key.
func (t *Table) search(s string) (e *slot, head uint64, tail uint32) {
	if canPeek(s) {
		head, tail = peek(s)
	} else {
		head, tail = keyOf(s)
	}
	for i := home(head, tail, t.shift); ; i = (i + 1) & uint64(len(t.slots)-1) {
		e = &t.slots[i]
		if e.head == head && e.tail == tail || e.tail == 0 {
			return e, head, tail
		}
	}
}

// ID returns the id of s, adding a copy of it if it is new.
func (t *Table) ID(s string) int32 {
	if 3*len(t.names) >= len(t.slots) {
		t.grow(2 * len(t.slots))
	}
	e, head, tail := t.search(s)
	if e.tail == 0 {
		*e = slot{head, tail, int32(len(t.names))}
		t.names = append(t.names, t.clone(s))
	}
	return e.id
}

func (t *Table) clone(s string) string {
	const mostText = 32 << 10
	if len(s) > cap(t.text)-len(t.text) {
		t.text = make([]byte, 0, max(len(s), min(2*cap(t.text)+64, mostText)))
	}
	at := len(t.text)
	t.text = append(t.text, s...)
	return unsafe.String(unsafe.SliceData(t.text[at:]), len(s))
}

// Reserve makes room for n strings in all.
func (t *Table) Reserve(n int) {
	if 3*n > len(t.slots) {
		t.grow(1 << bits.Len(uint(3*n)))
	}
	t.names = slices.Grow(t.names, max(0, n-len(t.names)))
}

func (t *Table) grow(size int) {
	old := t.slots
	t.slots = make([]slot, max(512, size))
	t.shift = uint(64 - bits.TrailingZeros(uint(len(t.slots))))
	for _, e := range old {
		if e.tail == 0 {
			continue
		}
		i := home(e.head, e.tail, t.shift)
		for t.slots[i].tail != 0 {
			i = (i + 1) & uint64(len(t.slots)-1)
		}
		if t.slots[i] = e; i != home(e.head, e.tail, t.shift) {
			t.favourEarlier(i)
		}
	}
}

// favourEarlier moves slot i to its home, if a later string is there.
// Early strings are the common ones, and a string at home is found quickest.
func (t *Table) favourEarlier(i uint64) {
	e := &t.slots[i]
	at := home(e.head, e.tail, t.shift)
	if other := &t.slots[at]; other.id > e.id {
		*e, *other = *other, *e
	}
}

// Reset empties the table and keeps its slots.
func (t *Table) Reset() {
	clear(t.slots)
	clear(t.names)
	t.names = t.names[:0]
}

// Len returns the number of strings.
func (t *Table) Len() int { return len(t.names) }

// Name returns the string with the given id.
func (t *Table) Name(id int32) string { return t.names[id] }

// Names returns the strings in id order. The caller must not change them.
func (t *Table) Names() []string { return t.names }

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
