package ngramcount

import (
	"bytes"
	"math/bits"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/radix"
)

// sortedGrams is a keycount.Source of the n-grams that start the counted windows.
// No unit's key starts with another's, so windows of ranks sort as their keys do.
type sortedGrams struct {
	units   [][]byte // by rank, from 1
	width   int      // bits of a rank
	windows []windowCount
}

// sorted returns the counts so far. It spoils the table of windows.
func (g *grams) sorted() *sortedGrams {
	keys, order := make([][]byte, g.units.Len()), make([]int32, g.units.Len())
	var text []byte
	for id, unit := range g.units.Names() {
		start := len(text)
		text = g.appendUnit(text, unit)
		keys[id], order[id] = text[start:], int32(id)
	}
	slices.SortFunc(order, func(a, b int32) int { return bytes.Compare(keys[a], keys[b]) })
	t := &sortedGrams{units: make([][]byte, 1, len(keys)+1), width: bits.Len(uint(len(keys)))}
	ranks := make([]uint32, len(keys)+1)
	for _, id := range order {
		ranks[id+1], t.units = uint32(len(t.units)), append(t.units, keys[id])
	}
	slots, used := g.windows.slots, 0
	for _, e := range slots {
		if e.Key != 0 {
			first, second, third := ranks[e.Key>>(2*unitBits)], ranks[e.Key>>unitBits&unitMask], ranks[e.Key&unitMask]
			slots[used] = windowCount{Key: (uint64(first)<<t.width|uint64(second))<<t.width | uint64(third), Value: e.Value}
			used++
		}
	}
	t.windows = radix.Sort(slots[:used], slots[used:2*used], 3*t.width) // the table is at most half full
	return t
}

// Each implements keycount.Source.
func (t *sortedGrams) Each(visit func(key []byte, n int64) error) error {
	return t.each(make([]byte, 0, 256), t.windows, 2*t.width, visit)
}

// each visits the n-grams that go on from prefix, with which all the windows start.
// The next unit's rank lies at shift.
func (t *sortedGrams) each(prefix []byte, windows []windowCount, shift int, visit func([]byte, int64) error) error {
	for len(windows) > 0 {
		head, same, n := windows[0].Key>>shift, 0, int64(0)
		for ; same < len(windows) && windows[same].Key>>shift == head; same++ {
			n += windows[same].Value
		}
		if rank := head & (1<<t.width - 1); rank != 0 {
			key := append(prefix, t.units[rank]...)
			err := visit(key, n)
			if err == nil && shift > 0 {
				err = t.each(key, windows[:same], shift-t.width, visit)
			}
			if err != nil {
				return err
			}
		}
		windows = windows[same:]
	}
	return nil
}
