package phrases

import (
	"cmp"
	"encoding/binary"
	"math/bits"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/radix"
	"github.com/chunkbeam/chunkbeam/internal/base/simd"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
)

// counts counts rows of pieces: a label, some words and a document. A key is
// its pieces one after another, so rows sort as keys do once pieces are ranked.
//
// A row is known by a 64-bit hash alone, which makes a count one visit to
// memory. Two rows of a full table share one with a chance of 1 in 10⁸.
type counts struct {
	pieces []string
	// rows holds each row after its length.
	rows  []int32
	slots []slot
	used  int
	// Rows wait here while their slots are fetched.
	waiting     []slot
	waitingRows []int32
}

// A slot's key is a hash that is not 0, and later what the slot is sorted by.
type slot = radix.Item[rowCount]

// rowCount says where a row starts, and how often it occurred.
type rowCount struct{ at, count int32 }

const batch = 64

func mix(hash uint64, piece int32) uint64 {
	hi, lo := bits.Mul64(hash^uint64(piece), 0x9E3779B97F4A7C15)
	return hi ^ lo
}

func (c *counts) add(label int32, words []int32, document int32) {
	hash, at := mix(0xA0761D6478BD642F, label), len(c.waitingRows)
	rows := append(c.waitingRows, int32(len(words)+2), label)
	for _, word := range words {
		hash, rows = mix(hash, word), append(rows, word)
	}
	hash, c.waitingRows = max(mix(hash, document), 1), append(rows, document)
	simd.PrefetchAt(&c.slots[hash&uint64(len(c.slots)-1)].Key)
	c.waiting = append(c.waiting, slot{Key: hash, Value: rowCount{at: int32(at)}})
	if len(c.waiting) == batch {
		c.countWaiting()
	}
}

func rowAt(rows []int32, at int32) []int32 { return rows[at+1 : at+1+rows[at]] }

// prefetchRow asks for the row of a slot some way after the ith.
func prefetchRow(rows []int32, slots []slot, i int) {
	if ahead := i + 16; ahead < len(slots) {
		simd.PrefetchAt(&rows[slots[ahead].Value.at])
	}
}

// countWaiting counts the rows that wait. It also makes the first slots, so it comes before any add.
func (c *counts) countWaiting() {
	if 2*(c.used+batch) > len(c.slots) {
		old := c.slots
		c.slots = simd.Table[slot](max(4*len(old), 1<<10))
		clear(c.slots) // a fresh page that is first read and then written is mapped twice
		for _, s := range old {
			if s.Key != 0 {
				*c.find(s.Key) = s
			}
		}
	}
	for _, w := range c.waiting {
		s := c.find(w.Key)
		if s.Key == 0 {
			s.Key, s.Value.at = w.Key, int32(len(c.rows))
			at := w.Value.at
			c.rows = append(c.rows, c.waitingRows[at:at+1+c.waitingRows[at]]...)
			c.used++
		}
		s.Value.count++
	}
	c.waiting, c.waitingRows = c.waiting[:0], c.waitingRows[:0]
}

func (c *counts) find(hash uint64) *slot {
	for i := hash; ; i++ {
		if s := &c.slots[i&uint64(len(c.slots)-1)]; s.Key == hash || s.Key == 0 {
			return s
		}
	}
}

// sortedCounts is a keycount.Source of words and phrases.
type sortedCounts struct {
	groups keycount.Map
	// text holds the pieces in order, and starts where each begins.
	text   []byte
	starts []int32
	// words has a slot for each piece, and phrases one for each of rows, which hold ranks.
	words, phrases []slot
	rows           []int32
}

// sorted returns the table, given how often each piece occurred as a word. It spoils c.
func (c *counts) sorted(wordCounts []int32) *sortedCounts {
	c.countWaiting()
	names := c.pieces
	t := &sortedCounts{words: make([]slot, len(names)), starts: make([]int32, 1, len(names)+1), rows: c.rows}
	for id, name := range names {
		var head [8]byte
		copy(head[:], name)
		t.words[id] = slot{Key: binary.BigEndian.Uint64(head[:]), Value: rowCount{int32(id), wordCounts[id]}}
	}
	t.words = sortSlots(t.words, make([]slot, len(names)), func(a, b slot) int {
		return strings.Compare(names[a.Value.at], names[b.Value.at])
	})
	ranks := make([]int32, len(names))
	for rank, w := range t.words {
		ranks[w.Value.at], t.text = int32(rank), append(t.text, names[w.Value.at]...)
		t.starts = append(t.starts, int32(len(t.text)))
	}
	for at := int32(0); int(at) < len(c.rows); at += c.rows[at] + 1 {
		row := rowAt(c.rows, at)
		for i, piece := range row {
			row[i] = ranks[piece]
		}
	}
	t.phrases = slices.DeleteFunc(c.slots, func(s slot) bool { return s.Key == 0 })
	width := bits.Len(uint(len(names)))
	for i := range t.phrases {
		s := &t.phrases[i]
		s.Key = 0
		prefetchRow(c.rows, t.phrases, i)
		for j, row := 0, rowAt(c.rows, s.Value.at); j < len(row) && (j+1)*width <= 64; j++ {
			s.Key |= uint64(row[j]) << (64 - (j+1)*width)
		}
	}
	t.phrases = sortSlots(t.phrases, c.slots[c.used:2*c.used], func(a, b slot) int {
		return slices.Compare(rowAt(c.rows, a.Value.at), rowAt(c.rows, b.Value.at))
	})
	return t
}

// sortSlots returns the slots by key, and those with equal keys by tie. spare is as long as slots.
func sortSlots(slots, spare []slot, tie func(a, b slot) int) []slot {
	const few = 2048
	if len(slots) < few {
		slices.SortFunc(slots, func(a, b slot) int { return cmp.Or(cmp.Compare(a.Key, b.Key), tie(a, b)) })
		return slots
	}
	slots = radix.Sort(slots, spare, 64)
	for start, end := 0, 1; start < len(slots); start, end = end, end+1 {
		for end < len(slots) && slots[end].Key == slots[start].Key {
			end++
		}
		if end-start > 1 {
			slices.SortFunc(slots[start:end], tie)
		}
	}
	return slots
}

func (t *sortedCounts) piece(rank int32) []byte { return t.text[t.starts[rank]:t.starts[rank+1]] }

// Each implements keycount.Source.
func (t *sortedCounts) Each(visit func(key []byte, n int64) error) error {
	if err := t.groups.Each(visit); err != nil {
		return err
	}
	key := []byte{wordKey}
	for rank, w := range t.words {
		if w.Value.count == 0 {
			continue
		}
		key = append(key[:1], t.piece(int32(rank))...)
		if err := visit(key, int64(w.Value.count)); err != nil {
			return err
		}
	}
	key[0] = phraseKey
	for i, s := range t.phrases {
		key = key[:1]
		prefetchRow(t.rows, t.phrases, i)
		for _, rank := range rowAt(t.rows, s.Value.at) {
			key = append(key, t.piece(rank)...)
		}
		if err := visit(key, int64(s.Value.count)); err != nil {
			return err
		}
	}
	return nil
}
