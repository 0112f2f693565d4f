package ngramcount

import (
	"math/bits"

	"github.com/chunkbeam/chunkbeam/internal/base/intern"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
)

// A window packs the ids of the last three units, plus one, newest lowest. At
// the start of a sentence the older places are zero, so a window also spells
// a unigram or a bigram.
const (
	unitBits   = 21
	unitMask   = 1<<unitBits - 1
	pairMask   = 1<<(2*unitBits) - 1
	windowMask = 1<<(3*unitBits) - 1
	// maxWindows bounds a counter's memory, and keeps ids within unitBits.
	maxWindows = 1 << 19
	// batch is how many windows wait to be counted together.
	batch = 256
)

// grams counts one window per unit, and derives the shorter n-grams that end
// at the same place only when it flushes.
type grams struct {
	sink       keycount.Sink
	appendUnit func(key []byte, unit string) []byte
	units      intern.Table
	pending    []uint64
	windows    windowTable
}

func (g *grams) push(window uint64, unit string) uint64 {
	id := g.units.Find(unit)
	if id < 0 {
		id = g.units.ID(unit)
	}
	window = (window<<unitBits | uint64(id+1)) & windowMask
	g.pending = append(g.pending, window)
	return window
}

func (g *grams) endSentence() {
	if len(g.pending) >= batch {
		g.settle()
	}
	if g.windows.used >= maxWindows {
		g.Flush()
	}
}

func (g *grams) settle() {
	g.windows.addAll(g.pending)
	g.pending = g.pending[:0]
}

func (g *grams) Flush() {
	g.settle()
	var shorter windowTable
	var key []byte
	emit := func(e windowCount) {
		key = key[:0]
		for shift := 2 * unitBits; shift >= 0; shift -= unitBits {
			if id := e.window >> shift & unitMask; id != 0 {
				key = g.appendUnit(key, g.units.Name(int32(id-1)))
			}
		}
		g.sink.Add(key, e.n)
	}
	for _, e := range g.windows.slots {
		if e.window > pairMask {
			emit(e)
		}
		if e.window > unitMask {
			shorter.add(e.window&pairMask, e.n)
		}
		if e.window != 0 {
			shorter.add(e.window&unitMask, e.n)
		}
	}
	for _, e := range shorter.slots {
		if e.window != 0 {
			emit(e)
		}
	}
	clear(g.windows.slots)
	g.windows.used, g.units = 0, intern.Table{}
}

type windowCount struct {
	window uint64
	n      int64
}

// windowTable is an open-addressing counter, several times faster than a map.
type windowTable struct {
	slots   []windowCount
	shift   uint
	used    int
	touched uint64 // keeps the compiler from dropping the reads of addAll
}

func (t *windowTable) add(window uint64, n int64) {
	if 2*t.used >= len(t.slots) {
		t.grow()
	}
	for i := t.home(window); ; i = (i + 1) & uint64(len(t.slots)-1) {
		switch e := &t.slots[i]; e.window {
		case window:
			e.n += n
			return
		case 0:
			*e = windowCount{window, n}
			t.used++
			return
		}
	}
}

func (t *windowTable) home(window uint64) uint64 {
	return window * 0x9E3779B97F4A7C15 >> (t.shift & 63)
}

// addAll counts each window once. It first reads their slots in a loop without
// branches, so that the cache misses overlap.
func (t *windowTable) addAll(windows []uint64) {
	if len(t.slots) > 0 {
		var sum uint64
		for _, window := range windows {
			sum += t.slots[t.home(window)].window
		}
		t.touched = sum
	}
	for _, window := range windows {
		t.add(window, 1)
	}
}

func (t *windowTable) grow() {
	old := t.slots
	t.slots, t.used = make([]windowCount, max(1<<10, 2*len(old))), 0
	t.shift = uint(64 - bits.TrailingZeros(uint(len(t.slots))))
	for _, e := range old {
		if e.window != 0 {
			t.add(e.window, e.n)
		}
	}
}
