package chain

import (
	"math"
	"math/bits"
	"slices"
)

// perfect is a hash table without collisions, by hashing and displacing: the
// keys of a bucket share a pilot, chosen so that each gets a slot of its own.
// A look-up reads two numbers and never branches on them.
type perfect struct {
	pilots                 []uint16
	slots                  []perfectSlot
	bucketShift, slotShift uint8
}

type perfectSlot struct {
	check uint32
	block int32
}

const spread, scatter = 0x9E3779B97F4A7C15, 0xD6E8FEB86659FD93

// check tells keys below 2³² apart exactly, and others but for one in 2³².
func check(key uint64) uint32 { return uint32(key + key>>32*(spread>>32)) }

func (p *perfect) bucket(key uint64) uint64 { return key * spread >> (p.bucketShift & 63) }

func (p *perfect) slot(key uint64, pilot uint16) uint64 {
	return (key*spread ^ uint64(pilot)) * scatter >> (p.slotShift & 63)
}

// find returns the block of a key, or 0.
func (p *perfect) find(key uint64) int32 {
	return p.slots[p.slot(key, p.pilots[p.bucket(key)])].match(key)
}

func (s perfectSlot) match(key uint64) int32 {
	return s.block & int32((uint64(s.check^check(key))-1)>>32) // all ones if they are equal
}

// findAll sets dst to the block of each key. It reads all pilots before any
// slot, so that many cache misses are in flight at once.
func (p *perfect) findAll(dst []int32, keys []uint64) {
	dst = dst[:len(keys)]
	for i, key := range keys {
		dst[i] = int32(p.slot(key, p.pilots[p.bucket(key)]))
	}
	slots := p.slots
	for i, key := range keys {
		dst[i] = slots[dst[i]].match(key)
	}
}

// newPerfect takes distinct keys, whose blocks are not 0.
func newPerfect(keys []uint64, block func(key uint64) int32) *perfect {
	for size := bits.Len(uint(len(keys)*9/8) | 7); ; size++ {
		p := &perfect{
			pilots: make([]uint16, 1<<(size-2)), bucketShift: uint8(64 - (size - 2)),
			slots: make([]perfectSlot, 1<<size), slotShift: uint8(64 - size),
		}
		if p.fill(keys, block) {
			return p
		}
	}
}

// buckets groups the keys by bucket, and the buckets by their size.
func (p *perfect) buckets(keys []uint64) (bySize [][][]uint64) {
	ends := make([]int32, len(p.pilots)+1)
	for _, key := range keys {
		ends[p.bucket(key)+1]++
	}
	bySize = make([][][]uint64, slices.Max(ends)+1)
	sorted := make([]uint64, len(keys))
	for b := range p.pilots {
		size := ends[b+1]
		if ends[b+1] += ends[b]; size > 0 {
			bySize[size] = append(bySize[size], sorted[ends[b]:ends[b+1]])
		}
	}
	for _, key := range keys {
		sorted[ends[p.bucket(key)]] = key
		ends[p.bucket(key)]++
	}
	return bySize
}

// fill places the fullest buckets first, while most slots are free.
func (p *perfect) fill(keys []uint64, block func(key uint64) int32) bool {
	for _, buckets := range slices.Backward(p.buckets(keys)) {
		for _, keys := range buckets {
			pilot := uint16(0)
			for ; !p.try(keys, pilot); pilot++ {
				if pilot == math.MaxUint16 {
					return false
				}
			}
			p.pilots[p.bucket(keys[0])] = pilot
			for _, key := range keys {
				p.slots[p.slot(key, pilot)] = perfectSlot{check(key), block(key)}
			}
		}
	}
	return true
}

// try reports whether a pilot gives the keys free and distinct slots.
func (p *perfect) try(keys []uint64, pilot uint16) bool {
	for i, key := range keys {
		slot := p.slot(key, pilot)
		if p.slots[slot].block != 0 || slices.ContainsFunc(keys[:i], func(k uint64) bool { return p.slot(k, pilot) == slot }) {
			return false
		}
	}
	return true
}
