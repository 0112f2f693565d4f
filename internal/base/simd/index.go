package simd

import "math/bits"

// Index finds where a block of rows starts, for the values in some cells of a grid.
// The values are the digits of a key and of a sum. It has one of three forms, and in
// none does a look-up branch on what it reads.
//
//   - Without Slots every key has a block, which starts at Base plus the sum.
//   - With Slots alone, slot key/32 has a bit for each key that has a block, and the
//     start of the first of them. The others follow, Size apart. A key without a block
//     gets Base plus the sum.
//   - With Pilots it is a hash table without collisions, and the sum is the hash. The keys
//     of a bucket share a pilot, chosen so that each gets a slot of its own. Other keys get 0.
type Index struct {
	Digits     []Digit
	Base, Size uint32
	Slots      []Slot
	// Pilots has one more than there are buckets, since the kernel reads two at a time.
	Pilots                 []uint16
	BucketShift, SlotShift uint32
}

// Digit is a cell of a grid. Values above Limit count as Limit. They are multiplied
// by Place in the key, and by Weight in the sum.
type Digit struct {
	Column, Offset       int32
	Limit, Place, Weight uint32
}

// Slot holds a key, or bits for 32 keys, and the start of a block.
type Slot struct{ Key, Start uint32 }

const scatter = 0x9E3779B1

// Key returns the key and the sum of a value for each digit. Both wrap round.
func (x *Index) Key(values ...int32) (key, sum uint32) {
	for k, d := range x.Digits {
		v := min(uint32(values[k]), d.Limit)
		key, sum = key+v*d.Place, sum+v*d.Weight
	}
	return key, sum
}

// Bucket returns where the pilot of a hash is.
func (x *Index) Bucket(hash uint32) uint32 { return hash >> (x.BucketShift & 31) }

// Slot returns where a pilot puts a key.
func (x *Index) Slot(key, hash uint32, pilot uint16) uint32 {
	return (hash ^ uint32(pilot) + key) * scatter >> (x.SlotShift & 31)
}

// Find returns the start of a key's block.
func (x *Index) Find(key, sum uint32) int32 {
	switch {
	case x.Slots == nil:
		return int32(x.Base + sum)
	case x.Pilots == nil:
		return x.findBit(key, sum)
	}
	return x.findHash(key, sum)
}

func (x *Index) findBit(key, sum uint32) int32 {
	s := x.Slots[key/32]
	upToKey := s.Key << (^key % 32)
	own, has := s.Start+uint32(bits.OnesCount32(upToKey<<1))*x.Size, uint32(int32(upToKey)>>31)
	return int32(own&has | (x.Base+sum)&^has)
}

func (x *Index) findHash(key, hash uint32) int32 {
	s := x.Slots[x.Slot(key, hash, x.Pilots[x.Bucket(hash)])]
	return int32(s.Start & uint32((uint64(s.Key^key)-1)>>32)) // all ones if they are equal
}

// LookupTokens is what the length of Lookup's dst is a multiple of.
const LookupTokens = 8

// Lookup sets dst[t] to the start for the values at cells[Column×stride + Offset + t].
// It trusts that those are within cells.
func (x *Index) Lookup(dst, cells []int32, stride int) {
	if dst = dst[:len(dst)&^(LookupTokens-1)]; len(dst) > 0 {
		lookup(x, dst, cells, stride, false)
	}
}

// Prefetch asks for the slots that Lookup will read to be brought into the cache. It spoils dst.
func (x *Index) Prefetch(dst, cells []int32, stride int) {
	if dst = dst[:len(dst)&^(LookupTokens-1)]; len(dst) > 0 && x.Slots != nil {
		lookup(x, dst, cells, stride, true)
	}
}

func lookupGo(x *Index, dst, cells []int32, stride int, onlyFetch bool) {
	for len(dst) > 0 && !onlyFetch {
		var room [2][32]uint32
		n := min(len(dst), len(room[0]))
		keys, sums, starts := room[0][:n], room[1][:n], dst[:n]
		for _, d := range x.Digits {
			for t, value := range cells[int(d.Column)*stride+int(d.Offset):][:n] {
				v := min(uint32(value), d.Limit)
				keys[t], sums[t] = keys[t]+v*d.Place, sums[t]+v*d.Weight
			}
		}
		switch {
		case x.Slots == nil:
			for t, sum := range sums {
				starts[t] = int32(x.Base + sum)
			}
		case x.Pilots == nil:
			for t, sum := range sums {
				starts[t] = x.findBit(keys[t], sum)
			}
		default:
			for t, sum := range sums {
				starts[t] = x.findHash(keys[t], sum)
			}
		}
		dst, cells = dst[n:], cells[n:]
	}
}
