// Package intern numbers strings. It is tuned for tags and words: a string of
// up to eleven bytes is found from its slot alone, without reading its name.
package intern

import (
	"hash/maphash"
	"math/bits"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/simd"
)

// Table gives strings the ids 0, 1, 2… in order of arrival. The zero value is
// empty. Find is safe for concurrent use while nothing calls ID.
type Table struct {
	slots []slot
	shift uint
	names []string
}

type slot struct {
	key  uint64 // 0 marks a free slot
	tail uint32
	id   int32
}

const (
	maxShort  = 7
	maxPacked = maxShort + 4
	spread    = 0x9E3779B97F4A7C15
)

var seed = maphash.MakeSeed()

// keyOf packs a string with its length into a key and a tail, which together
// identify it. One too long for that is hashed into a range of keys that no
// packed string reaches.
func keyOf(s string) (key uint64, tail uint32) {
	n := len(s)
	switch {
	case n > maxPacked:
		return maphash.String(seed, s) | 1<<63, 0
	case n > maxShort: // the tail is mixed in, since the key alone picks the slot
		tail = load32(s[n-4:])
		key = (uint64(load32(s)) | uint64(load32(s[3:]))<<24) ^ uint64(tail)*spread>>8
	case n >= 4:
		key = uint64(load32(s)) | uint64(load32(s[n-4:]))<<(8*(n-4))
	case n > 0:
		key = uint64(s[0]) | uint64(s[n>>1])<<8 | uint64(s[n-1])<<16
	}
	return key | uint64(n+1)<<56, tail
}

func load32(s string) uint32 {
	_ = s[3]
	return uint32(s[0]) | uint32(s[1])<<8 | uint32(s[2])<<16 | uint32(s[3])<<24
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
	key, tail := keyOf(s)
	for i := key * spread >> t.shift; ; i = (i + 1) & uint64(len(t.slots)-1) {
		e := t.slots[i]
		if e.key == key && e.tail == tail && (len(s) <= maxPacked || t.names[e.id] == s) {
			return e.id
		}
		if e.key == 0 {
			return -1
		}
	}
}

// Prefetch asks for the slot of s to be brought into the cache. Where tables
// are large, calling it for many strings before finding any lets their cache
// misses overlap.
func (t *Table) Prefetch(s string) {
	if len(t.slots) > 0 {
		key, _ := keyOf(s)
		simd.PrefetchAt(&t.slots[key*spread>>t.shift].key)
	}
}

// ID returns the id of s, adding a copy of it if it is new.
func (t *Table) ID(s string) int32 {
	if id := t.Find(s); id >= 0 {
		return id
	}
	if 3*len(t.names) >= len(t.slots) {
		old := t.slots
		t.slots = make([]slot, max(256, 2*len(old)))
		t.shift = uint(64 - bits.TrailingZeros(uint(len(t.slots))))
		for _, e := range old {
			if e.key != 0 {
				t.place(e)
			}
		}
	}
	id := int32(len(t.names))
	t.names = append(t.names, strings.Clone(s))
	key, tail := keyOf(s)
	t.place(slot{key, tail, id})
	return id
}

func (t *Table) place(e slot) {
	i := e.key * spread >> t.shift
	for t.slots[i].key != 0 {
		i = (i + 1) & uint64(len(t.slots)-1)
	}
	t.slots[i] = e
}

// Len returns the number of strings.
func (t *Table) Len() int { return len(t.names) }

// Name returns the string with the given id.
func (t *Table) Name(id int32) string { return t.names[id] }

// Names returns the strings in id order. The caller must not change them.
func (t *Table) Names() []string { return t.names }
