package chain

import (
	"math"

	"github.com/chunkbeam/chunkbeam/internal/base/intmap"
	"github.com/chunkbeam/chunkbeam/internal/learn/feature"
)

// maxDirect is the most keys that a shape looks up in a plain array.
const maxDirect = 1 << 18

// manyBlocks is about how many blocks a processor's own cache holds.
const manyBlocks = 2000

// shape finds the block of rows for the values in some cells. The values are
// the digits of a key.
type shape struct {
	cells  []feature.Cell // the first has offset 0
	shifts []int          // in order; a block has a row for each
	// limits holds, for each cell, a value above all that have weights. Higher
	// values count as this one.
	limits []uint32

	// A shape has direct, or where keys are many a list of them that seal makes into hashed.
	direct           []int32
	keys             []uint64
	blocks           intmap.Map[int32]
	hashed           *perfect
	features, placed int
}

func newShape(cells []feature.Cell) *shape {
	return &shape{cells: cells, limits: make([]uint32, len(cells))}
}

// cover raises the limits above the values of a feature.
func (s *shape) cover(values []int32) {
	s.features++
	for k, v := range values {
		s.limits[k] = max(s.limits[k], uint32(v)+1)
	}
}

// radix is odd, so that a key past 64 bits still depends on every digit.
func radix(limit uint32) uint64 { return uint64(limit+1) | 1 }

// open ends the covering of features, and makes the shape ready to place them.
func (s *shape) open() {
	keys := uint64(1)
	for _, limit := range s.limits {
		keys = min(keys*radix(limit), maxDirect+1)
	}
	if keys <= maxDirect {
		s.direct = make([]int32, keys)
	} else {
		s.blocks.Reserve(s.features)
	}
}

// place returns the block of a feature. A new one goes at *size, which grows.
func (s *shape) place(values []int32, size *int, width int) int32 {
	var key uint64
	for k, v := range values {
		key = key*radix(s.limits[k]) + uint64(v)
	}
	key = min(key, math.MaxUint64-1) // which an intmap takes
	var block *int32
	if s.direct != nil {
		block = &s.direct[key]
	} else if block = s.blocks.At(key); *block == 0 {
		s.keys = append(s.keys, key)
	}
	if *block == 0 {
		*block, s.placed = int32(*size), s.placed+1
		*size += len(s.shifts) * width
	}
	return *block
}

// seal ends the placing of blocks and makes the shape ready to find them.
func (s *shape) seal() {
	if s.direct == nil {
		s.hashed = newPerfect(s.keys, func(key uint64) int32 { return *s.blocks.Get(key) })
	}
	s.keys, s.blocks = nil, intmap.Map[int32]{}
}

// cold reports whether the blocks are too many to stay in the cache.
func (s *shape) cold() bool { return s.placed > manyBlocks }

// findOne returns the block of a value, in a shape of one cell.
func (s *shape) findOne(value int32) int32 {
	key := uint64(min(uint32(value), s.limits[0]))
	if s.hashed != nil {
		return s.hashed.find(key)
	}
	return s.direct[key]
}

// digits are the values of one cell at a run of positions.
type digits struct {
	values []int32
	limit  uint32
}

func (d digits) at(i int) uint64 { return uint64(min(uint32(d.values[i]), d.limit)) }

// find sets dst to the blocks at the positions from lo on. keys is a buffer at
// least as long, which small shapes do without.
func (s *shape) find(dst []int32, keys []uint64, g *feature.Grid, lo int) {
	cell := func(k int) digits {
		from := lo + s.cells[k].Offset
		return digits{g.Span(s.cells[k].Column, from, from+len(dst)), s.limits[k]}
	}
	switch {
	case len(s.cells) == 1 && s.hashed == nil:
		findSingles(dst, s.direct, cell(0))
		return
	case len(s.cells) == 2 && s.hashed == nil:
		findPairs(dst, s.direct, cell(0), cell(1))
		return
	}
	keys = keys[:len(dst)]
	k := 0
	if len(s.cells) >= 2 {
		startKeys(keys, cell(0), cell(1))
		k = 2
	} else {
		clear(keys)
	}
	for ; k < len(s.cells); k++ {
		extendKeys(keys, cell(k))
	}
	if s.hashed != nil {
		s.hashed.findAll(dst, keys)
		return
	}
	direct := s.direct
	for i, key := range keys {
		dst[i] = direct[key]
	}
}

// The loops below are kept out of find, where they would run short of registers.

//go:noinline
func findSingles(dst, direct []int32, a digits) {
	a.values = a.values[:len(dst)]
	for i := range dst {
		dst[i] = direct[a.at(i)]
	}
}

//go:noinline
func findPairs(dst, direct []int32, a, b digits) {
	a.values, b.values = a.values[:len(dst)], b.values[:len(dst)]
	base := radix(b.limit)
	for i := range dst {
		dst[i] = direct[a.at(i)*base+b.at(i)]
	}
}

//go:noinline
func startKeys(keys []uint64, a, b digits) {
	a.values, b.values = a.values[:len(keys)], b.values[:len(keys)]
	base := radix(b.limit)
	for i := range keys {
		keys[i] = a.at(i)*base + b.at(i)
	}
}

//go:noinline
func extendKeys(keys []uint64, a digits) {
	a.values = a.values[:len(keys)]
	base := radix(a.limit)
	for i, key := range keys {
		keys[i] = key*base + a.at(i)
	}
}
