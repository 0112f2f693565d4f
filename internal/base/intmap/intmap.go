// Package intmap is a hash table for the lookups that chunkers make at every
// word. Its keys are a few small ids packed into one integer, and it finds one
// in about half the time of Go's map.
package intmap

import (
	"math/bits"

	"github.com/chunkbeam/chunkbeam/internal/base/simd"
)

// Map maps keys other than math.MaxUint64 to values. The zero value is empty.
// Get is safe for concurrent use while nothing calls At.
type Map[V any] struct {
	slots []slot[V]
	shift uint
	used  int
}

type slot[V any] struct {
	key   uint64 // the key plus one; 0 marks a free slot
	value V
}

const spread = 0x9E3779B97F4A7C15

// Pair packs two ids that are not negative into a key.
func Pair(a, b int32) uint64 { return uint64(a)<<32 | uint64(b) }

// Get returns the value of key, or nil.
func (m *Map[V]) Get(key uint64) *V {
	if m.used == 0 {
		return nil
	}
	key++
	for i := key * spread >> (m.shift & 63); ; i = (i + 1) & uint64(len(m.slots)-1) {
		switch s := &m.slots[i]; s.key {
		case key:
			return &s.value
		case 0:
			return nil
		}
	}
}

// Prefetch asks for the slot of key to be brought into the cache.
func (m *Map[V]) Prefetch(key uint64) {
	if m.used > 0 {
		simd.PrefetchAt(&m.slots[(key+1)*spread>>(m.shift&63)].key)
	}
}

// At returns the value of key, adding a zero one if need be. The pointer is
// valid until the next call of At.
func (m *Map[V]) At(key uint64) *V {
	if v := m.Get(key); v != nil {
		return v
	}
	m.used++
	m.Reserve(m.used)
	return m.place(key + 1)
}

// Reserve makes room for n keys in all. Of the keys added after that, the
// earliest are the quickest to find.
func (m *Map[V]) Reserve(n int) {
	if 2*n <= len(m.slots) {
		return
	}
	old, size := m.slots, bits.Len(uint(max(2*n, 16)-1))
	m.slots, m.shift = make([]slot[V], 1<<size), uint(64-size)
	for _, s := range old {
		if s.key != 0 {
			*m.place(s.key) = s.value
		}
	}
}

func (m *Map[V]) place(stored uint64) *V {
	i := stored * spread >> m.shift
	for m.slots[i].key != 0 {
		i = (i + 1) & uint64(len(m.slots)-1)
	}
	m.slots[i].key = stored
	return &m.slots[i].value
}
