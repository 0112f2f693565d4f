package chain

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/intmap"
	"github.com/chunkbeam/chunkbeam/internal/base/simd"
	"github.com/chunkbeam/chunkbeam/internal/learn/feature"
)

// Up to fewKeys, a shape has a block for every key. Up to manyKeys it has a bit
// for each, and past that a hash table.
const fewKeys, manyKeys = 1 << 12, 1 << 23

// shape finds the block of rows for the values in some cells. Up to 2³² keys it
// is exact; past that it takes one unknown key in 2³² for a known one.
type shape struct {
	cells []feature.Cell // the first has offset 0
	// shifts is in order. A block has a row for each, the last one's first, so that
	// rows lie in the order of the tokens that they are for.
	shifts []int
	span   int // how far the last shift lies from the first
	// ownShifts lists the shifts whose rows no other shape has taken over, and firstOwnRow is the first such row.
	ownShifts   []int
	firstOwnRow int

	index  simd.Index
	keys   int // how many there can be, or manyKeys+1
	blocks int

	// Where keys are many, they are listed until seal.
	listed []hashed
	seen   intmap.Map[bool]
}

// row returns the place of a shift's row in each block.
func (s *shape) row(shift int) int { return len(s.shifts) - 1 - slices.Index(s.shifts, shift) }

// radix is odd, so that a key past 32 bits still depends on every digit.
func radix(d simd.Digit) uint32 { return (d.Limit + 1) | 1 }

// open makes the shape ready to mark features. limits has, for each column, a
// value above all that have weights.
func (s *shape) open(limits []uint32, width int) {
	x, salts := &s.index, rand.New(rand.NewPCG(1, 2))
	x.Digits, x.Size, s.ownShifts = make([]simd.Digit, len(s.cells)), uint32(len(s.shifts)*width), slices.Clone(s.shifts)
	s.span = s.shifts[len(s.shifts)-1] - s.shifts[0]
	order := make([]*simd.Digit, len(s.cells))
	for k, cell := range s.cells {
		offset := feature.Reach + cell.Offset + s.shifts[0]
		x.Digits[k], order[k] = simd.Digit{Column: int32(cell.Column), Offset: int32(offset), Limit: limits[cell.Column]}, &x.Digits[k]
	}
	// A word is the highest digit, so that the keys of the commonest words lie together.
	slices.Reverse(order)
	slices.SortStableFunc(order, func(a, b *simd.Digit) int { return int(a.Limit) - int(b.Limit) })
	keys, place := uint64(1), uint32(1)
	for _, d := range order {
		d.Place = place
		keys, place = min(keys*uint64(radix(*d)), manyKeys+1), place*radix(*d)
	}
	s.keys = int(keys)
	if keys <= manyKeys {
		x.Slots = make([]simd.Slot, (keys+31)/32)
		return
	}
	for k := range x.Digits {
		x.Digits[k].Weight = salts.Uint32() | 1
	}
}

// mark asks for a block for the values of a feature.
func (s *shape) mark(values ...int32) {
	key, hash := s.index.Key(values...)
	if s.keys <= manyKeys {
		slot := &s.index.Slots[key/32]
		s.blocks += int(^slot.Key >> (key % 32) & 1)
		slot.Key |= 1 << (key % 32)
	} else if seen := s.seen.At(min(uint64(hash)<<32|uint64(key), math.MaxUint64-1)); !*seen {
		*seen, s.listed, s.blocks = true, append(s.listed, hashed{key: key, hash: hash}), s.blocks+1
	}
}

// isFull reports whether every key gets a block, which spares the look-up.
func (s *shape) isFull() bool {
	return s.keys <= fewKeys || s.keys <= manyKeys && 10*s.blocks >= 9*s.keys
}

// size returns how many numbers its blocks take, once all are marked.
func (s *shape) size() int {
	if s.isFull() {
		return s.keys * int(s.index.Size)
	}
	return s.blocks * int(s.index.Size)
}

// seal lays the blocks out from start on, and makes the shape ready to find them.
func (s *shape) seal(start uint32) {
	switch x := &s.index; {
	case s.isFull():
		x.Slots, x.Base = nil, start
		for k := range x.Digits {
			x.Digits[k].Weight = x.Digits[k].Place * x.Size
		}
	case s.keys <= manyKeys:
		for i := range x.Slots {
			x.Slots[i].Start = start
			start += uint32(bits.OnesCount32(x.Slots[i].Key)) * x.Size
		}
	default:
		for i := range s.listed {
			s.listed[i].start = start + uint32(i)*x.Size
		}
		makePerfect(x, s.listed)
		s.listed, s.seen = nil, intmap.Map[bool]{}
	}
}

// find returns the start of the block for some values.
func (s *shape) find(values ...int32) int { return int(s.index.Find(s.index.Key(values...))) }

// eachBlock visits the values of each key that has a block, in a shape without a hash table.
func (s *shape) eachBlock(visit func(values []int32)) {
	x, values := &s.index, make([]int32, len(s.cells))
keys:
	for key := range uint32(s.keys) {
		if x.Slots != nil && x.Slots[key/32].Key>>(key%32)&1 == 0 {
			continue
		}
		for k, d := range x.Digits {
			values[k] = int32(key / d.Place % radix(d))
			if uint32(values[k]) > d.Limit {
				continue keys
			}
		}
		visit(values)
	}
}

// extends reports whether s has the cells of a full shape and one more, and shifts
// that are a run of those that the other still has taps for.
func (s *shape) extends(short *shape) bool {
	if !short.isFull() || s.keys > manyKeys || len(s.cells) != len(short.cells)+1 || !slices.Equal(s.cells[:len(short.cells)], short.cells) {
		return false
	}
	for _, shift := range s.shifts {
		if !slices.Contains(short.ownShifts, shift) || short.row(shift)-s.row(shift) != short.row(s.shifts[0])-s.row(s.shifts[0]) {
			return false
		}
	}
	return true
}

// absorb adds to its blocks the rows of a shape that it extends, which then needs no
// taps for them. A key without a block of its own is sent to those rows.
func (s *shape) absorb(short *shape, rows []int16, width int) {
	x, skip := &s.index, short.row(s.shifts[len(s.shifts)-1])*width
	s.eachBlock(func(values []int32) { simd.Add(rows[s.find(values...):][:x.Size], rows[short.find(values...)+skip:]) })
	short.ownShifts = slices.DeleteFunc(short.ownShifts, func(shift int) bool { return slices.Contains(s.shifts, shift) })
	if !s.isFull() {
		x.Base = short.index.Base + uint32(skip)
		for k, d := range short.index.Digits {
			x.Digits[k].Weight = d.Weight
		}
	}
}
