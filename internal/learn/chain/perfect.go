package chain

import (
	"math"
	"math/bits"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/simd"
)

// hashed is a key with its hash, and the start of its block, which is not 0.
type hashed struct {
	key, hash, start uint32
}

// makePerfect gives an index the pilots and slots of distinct keys, by hashing and displacing.
func makePerfect(x *simd.Index, keys []hashed) {
	for size := bits.Len(uint(len(keys)*9/8) | 7); ; size++ {
		x.Pilots, x.BucketShift = make([]uint16, 1<<(size-2)+1), uint32(32-(size-2))
		x.Slots, x.SlotShift = make([]simd.Slot, 1<<size), uint32(32-size)
		if placeKeys(x, keys) {
			return
		}
	}
}

// buckets groups the keys by bucket, and the buckets by their size.
func buckets(x *simd.Index, keys []hashed) (bySize [][][]hashed) {
	ends := make([]int32, len(x.Pilots)+1)
	for _, k := range keys {
		ends[x.Bucket(k.hash)+1]++
	}
	bySize = make([][][]hashed, slices.Max(ends)+1)
	sorted := make([]hashed, len(keys))
	for b := range x.Pilots {
		size := ends[b+1]
		if ends[b+1] += ends[b]; size > 0 {
			bySize[size] = append(bySize[size], sorted[ends[b]:ends[b+1]])
		}
	}
	for _, k := range keys {
		sorted[ends[x.Bucket(k.hash)]] = k
		ends[x.Bucket(k.hash)]++
	}
	return bySize
}

// placeKeys places the fullest buckets first, while most slots are free.
func placeKeys(x *simd.Index, keys []hashed) bool {
	for _, buckets := range slices.Backward(buckets(x, keys)) {
		for _, keys := range buckets {
			pilot := uint16(0)
			for ; !fits(x, keys, pilot); pilot++ {
				if pilot == math.MaxUint16 {
					return false
				}
			}
			x.Pilots[x.Bucket(keys[0].hash)] = pilot
			for _, k := range keys {
				x.Slots[x.Slot(k.key, k.hash, pilot)] = simd.Slot{Key: k.key, Start: k.start}
			}
		}
	}
	return true
}

// fits reports whether a pilot gives the keys free and distinct slots.
func fits(x *simd.Index, keys []hashed, pilot uint16) bool {
	for i, k := range keys {
		slot := x.Slot(k.key, k.hash, pilot)
		if x.Slots[slot].Start != 0 || slices.ContainsFunc(keys[:i], func(o hashed) bool { return x.Slot(o.key, o.hash, pilot) == slot }) {
			return false
		}
	}
	return true
}
