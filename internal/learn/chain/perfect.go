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

// newPerfect takes blocks that are not 0.
func newPerfect(blocks map[uint64]int32) *perfect {
	for size := bits.Len(uint(len(blocks)*9/8) | 7); ; size++ {
		p := &perfect{
			pilots: make([]uint16, 1<<(size-2)), bucketShift: uint8(64 - (size - 2)),
			slots: make([]perfectSlot, 1<<size), slotShift: uint8(64 - size),
		}
		if p.fill(blocks) {
			return p
		}
	}
}

// fill places the fullest buckets first, while most slots are free.
func (p *perfect) fill(blocks map[uint64]int32) bool {
	buckets := make([][]uint64, len(p.pilots))
	for key := range blocks {
		buckets[p.bucket(key)] = append(buckets[p.bucket(key)], key)
	}
	slices.SortStableFunc(buckets, func(a, b []uint64) int { return len(b) - len(a) })
	for _, keys := range buckets {
		if len(keys) == 0 {
			break
		}
		pilot := uint16(0)
		for ; !p.try(keys, pilot); pilot++ {
			if pilot == math.MaxUint16 {
				return false
			}
		}
		p.pilots[p.bucket(keys[0])] = pilot
		for _, key := range keys {
			p.slots[p.slot(key, pilot)] = perfectSlot{check(key), blocks[key]}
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
