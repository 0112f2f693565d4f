package chain

import (
	"github.com/chunkbeam/chunkbeam/internal/feature"
)

// maxDirect is the most keys that a shape looks up in a plain array.
const maxDirect = 1 << 18

// shape finds the block of rows for the values in some cells. The values are
// the digits of a key.
type shape struct {
	cells  []feature.Cell // the first has offset 0
	shifts []int          // in order; a block has a row for each
	// limits holds, for each cell, a value above all that have weights. Higher
	// values count as this one.
	limits []uint32

	blocks map[uint64]int32 // until seal
	direct []int32
	hashed *perfect // in place of direct, where keys are many
}

func newShape(cells []feature.Cell) *shape {
	return &shape{cells: cells, limits: make([]uint32, len(cells)), blocks: map[uint64]int32{}}
}

// cover raises the limits above the values of a feature.
func (s *shape) cover(values []int32) {
	for k, v := range values {
		s.limits[k] = max(s.limits[k], uint32(v)+1)
	}
}

// radix is odd, so that a key past 64 bits still depends on every digit.
func radix(limit uint32) uint64 { return uint64(limit+1) | 1 }

// place returns the block of a feature. A new one goes at *size, which grows.
func (s *shape) place(values []int32, size *int, width int) int32 {
	var key uint64
	for k, v := range values {
		key = key*radix(s.limits[k]) + uint64(v)
	}
	block, ok := s.blocks[key]
	if !ok {
		block = int32(*size)
		s.blocks[key] = block
		*size += len(s.shifts) * width
	}
	return block
}

// seal ends the placing of blocks and makes the shape ready to find them.
func (s *shape) seal() {
	keys := uint64(1)
	for _, limit := range s.limits {
		keys = min(keys*radix(limit), maxDirect+1)
	}
	if keys > maxDirect {
		s.hashed = newPerfect(s.blocks)
	} else {
		s.direct = make([]int32, keys)
		for key, block := range s.blocks {
			s.direct[key] = block
		}
	}
	s.blocks = nil
}

// findOne returns the block of a value, in a shape of one cell.
func (s *shape) findOne(value int32) int32 {
	key := uint64(min(uint32(value), s.limits[0]))
	if s.hashed != nil {
		return s.hashed.find(key)
	}
	return s.direct[key]
}

// find sets dst to the blocks at the positions from lo on.
func (s *shape) find(dst []int32, g *feature.Grid, lo int) {
	var buffer [stride]uint64
	keys := buffer[:len(dst)]
	for k, c := range s.cells {
		limit, base := s.limits[k], radix(s.limits[k])
		for i, v := range g.Span(c.Column, lo+c.Offset, lo+c.Offset+len(keys))[:len(keys)] {
			keys[i] = keys[i]*base + uint64(min(uint32(v), limit))
		}
	}
	if s.hashed != nil {
		for i, key := range keys {
			dst[i] = s.hashed.find(key)
		}
		return
	}
	for i, key := range keys {
		dst[i] = s.direct[key]
	}
}
