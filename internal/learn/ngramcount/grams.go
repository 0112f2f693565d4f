package ngramcount

import (
	"bytes"
	"math/bits"
	"slices"
	"sync"

	"github.com/chunkbeam/chunkbeam/internal/base/intern"
	"github.com/chunkbeam/chunkbeam/internal/base/radix"
	"github.com/chunkbeam/chunkbeam/internal/base/simd"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
)

// A window packs the ids of three units in a row, plus one, first highest. Past
// the end of a sentence the places are zero, so every unit starts one window.
const (
	unitBits   = 21
	unitMask   = 1<<unitBits - 1
	windowMask = 1<<(3*unitBits) - 1
	// maxWindows bounds a counter's memory, and keeps ids within unitBits.
	maxWindows = 1<<19 - 1<<12
	// batch is how many windows wait to be counted together.
	batch = 256
	// cachedWindows is about how many slots stay in the cache.
	cachedWindows = 1 << 14
)

// grams counts one window per unit, and derives the shorter n-grams that start
// at the same place only when it flushes.
type grams struct {
	sink       keycount.Sink
	appendUnit func(key []byte, unit string) []byte
	units      intern.Table
	ids        []int32
	pending    []uint64
	windows    windowTable
	// spare holds emptied slots, so that the next shard need not grow its own.
	spare *sync.Pool
}

// countIDs counts the sentence whose units are in ids.
func (g *grams) countIDs() {
	if len(g.ids) == 0 {
		return
	}
	g.ids = append(g.ids, -1, -1)
	window, rest := uint64(g.ids[0]+1)<<unitBits|uint64(g.ids[1]+1), g.ids[2:]
	g.pending = slices.Grow(g.pending, len(rest))[:len(g.pending)+len(rest)]
	windows := g.pending[len(g.pending)-len(rest):][:len(rest)]
	for i, id := range rest {
		window = (window<<unitBits | uint64(id+1)) & windowMask
		windows[i] = window
	}
	if len(g.pending) >= batch {
		g.countPending()
	}
	if g.windows.used >= maxWindows {
		g.Flush()
	}
}

func (g *grams) countPending() {
	if g.windows.slots == nil && len(g.pending) > 0 {
		if t, ok := g.spare.Get().(*windowTable); ok {
			g.windows = *t
		}
	}
	g.windows.addAll(g.pending)
	g.pending = g.pending[:0]
}

func (g *grams) Flush() {
	g.countPending()
	if g.windows.used == 0 {
		return
	}
	keycount.AddSorted(g.sink, g.sorted(), func(key []byte) []byte { return key })
	clear(g.windows.slots)
	g.spare.Put(&windowTable{slots: g.windows.slots, shift: g.windows.shift})
	g.windows, g.units = windowTable{}, intern.Table{}
}

// windowCount is a window and how often it occurred.
type windowCount = radix.Item[int64]

// windowTable is an open-addressing counter, several times faster than a map.
type windowTable struct {
	slots []windowCount
	shift uint
	used  int
	homes []int32
}

func home(window uint64, shift uint) uint64 { return window * 0x9E3779B97F4A7C15 >> (shift & 63) }

// find returns the slot of a window, or the free one that it would take.
func find(slots []windowCount, shift uint, window uint64) *windowCount {
	for i := home(window, shift); ; i = (i + 1) & uint64(len(slots)-1) {
		if e := &slots[i]; min(e.Key^window, e.Key) == 0 { // one branch for both, and easier to foresee
			return e
		}
	}
}

// addAll counts each window once. It first asks for all their slots, so that the cache misses overlap.
func (t *windowTable) addAll(windows []uint64) {
	for 2*(t.used+len(windows)) > len(t.slots) {
		t.grow()
	}
	slots, shift, used := t.slots, t.shift, t.used
	if len(slots) > cachedWindows {
		t.homes = slices.Grow(t.homes[:0], len(windows))[:len(windows)]
		for i, window := range windows {
			t.homes[i] = int32(home(window, shift))
		}
		simd.Prefetch(slots, t.homes, 1)
	}
	for _, window := range windows {
		e := find(slots, shift, window)
		used += int((e.Key - 1) >> 63)
		e.Key, e.Value = window, e.Value+1
	}
	t.used = used
}

func (t *windowTable) grow() {
	old := t.slots
	t.slots = simd.Table[windowCount](max(1<<10, 2*len(old)))
	clear(t.slots) // a fresh page that is first read and then written is mapped twice
	t.shift = uint(64 - bits.TrailingZeros(uint(len(t.slots))))
	for _, e := range old {
		if e.Key != 0 {
			*find(t.slots, t.shift, e.Key) = e
		}
	}
}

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
