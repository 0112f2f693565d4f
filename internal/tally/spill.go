package tally

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"io"
	"math/bits"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/store"
)

// DefaultMemory is how many bytes a Spiller holds before it writes a run.
const DefaultMemory = 40 << 20

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

func hash(key []byte) uint32 { return crc32.Checksum(key, castagnoli) }

func partitionOf(hash uint32, partitions int) int { return int(hash % uint32(partitions)) }

// Partition returns the partition of a key, the same on every machine.
func Partition(key []byte, partitions int) int { return partitionOf(hash(key), partitions) }

// Spiller is a Sink that writes a sorted run to a file whenever its memory is full.
type Spiller struct {
	ctx        context.Context
	prefix     string
	partitions int
	memory     int

	keys    []byte
	entries []entry
	slots   []uint32 // index into entries, plus one
	files   int
	runs    [][]Run
	err     error
}

type entry struct {
	n      int64
	head   uint64 // the first bytes of the key, set for sorting
	at     uint32
	length uint32
	hash   uint32
}

const entryBytes = 32 + 8 // an entry and its share of the slots

// NewSpiller returns a Spiller whose files have names that start with prefix.
func NewSpiller(ctx context.Context, prefix string, partitions, memory int) *Spiller {
	return &Spiller{ctx: ctx, prefix: prefix, partitions: partitions, memory: memory, runs: make([][]Run, partitions)}
}

func (s *Spiller) key(e *entry) []byte { return s.keys[e.at : e.at+e.length] }

// Add implements Sink. A failure to spill is kept for Err and Close.
func (s *Spiller) Add(key []byte, n int64) {
	if 2*len(s.entries) >= len(s.slots) {
		s.grow()
	}
	h := hash(key)
	i := s.home(h)
	for ; s.slots[i] != 0; i = (i + 1) & (len(s.slots) - 1) {
		if e := &s.entries[s.slots[i]-1]; e.hash == h && bytes.Equal(s.key(e), key) {
			e.n += n
			return
		}
	}
	s.entries = append(s.entries, entry{n: n, at: uint32(len(s.keys)), length: uint32(len(key)), hash: h})
	s.keys = append(s.keys, key...)
	s.slots[i] = uint32(len(s.entries))
	if len(s.keys)+entryBytes*len(s.entries) >= s.memory {
		s.spill()
	}
}

func (s *Spiller) home(hash uint32) int {
	return int(hash * 0x9E3779B1 >> (32 - bits.TrailingZeros(uint(len(s.slots)))))
}

func (s *Spiller) grow() {
	s.slots = make([]uint32, max(1<<10, 2*len(s.slots)))
	for j := range s.entries {
		i := s.home(s.entries[j].hash)
		for s.slots[i] != 0 {
			i = (i + 1) & (len(s.slots) - 1)
		}
		s.slots[i] = uint32(j + 1)
	}
}

// spill writes one file that holds a run per partition.
func (s *Spiller) spill() {
	if s.err == nil && len(s.entries) > 0 {
		path := fmt.Sprintf("%s-%d.run", s.prefix, s.files)
		s.files++
		s.err = store.Write(s.ctx, path, func(w io.Writer) error { return s.writeRuns(w, path) })
	}
	s.keys, s.entries = s.keys[:0], s.entries[:0]
	clear(s.slots)
}

func (s *Spiller) writeRuns(w io.Writer, path string) error {
	for i := range s.entries {
		s.entries[i].head = uint64(partitionOf(s.entries[i].hash, s.partitions))
	}
	slices.SortFunc(s.entries, byHead)
	var offset int64
	for rest := s.entries; len(rest) > 0; {
		partition := rest[0].head
		var part []entry
		part, rest = cutEqualHeads(rest)
		s.sort(part, 0)
		out := runWriter{w: w, run: Run{Path: path, Offset: offset}}
		for i := range part {
			if err := out.add(s.key(&part[i]), part[i].n); err != nil {
				return err
			}
		}
		if err := out.flush(); err != nil {
			return err
		}
		s.runs[partition] = append(s.runs[partition], out.run)
		offset += out.run.Length
	}
	return nil
}

// sort orders entries whose keys agree on their first depth bytes. It compares
// eight bytes at a time as integers, so it seldom follows a pointer.
func (s *Spiller) sort(entries []entry, depth int) {
	if len(entries) < 8 || depth >= 256 {
		slices.SortFunc(entries, func(a, b entry) int { return bytes.Compare(s.key(&a), s.key(&b)) })
		return
	}
	for i := range entries {
		var head [8]byte
		key := s.key(&entries[i])
		copy(head[:], key[min(depth, len(key)):])
		entries[i].head = binary.BigEndian.Uint64(head[:])
	}
	slices.SortFunc(entries, byHead)
	for len(entries) > 0 {
		var same []entry
		if same, entries = cutEqualHeads(entries); len(same) > 1 {
			s.sort(same, depth+8)
		}
	}
}

func byHead(a, b entry) int { return cmp.Compare(a.head, b.head) }

func cutEqualHeads(entries []entry) (same, rest []entry) {
	n := 1
	for n < len(entries) && entries[n].head == entries[0].head {
		n++
	}
	return entries[:n], entries[n:]
}

// Err returns the first failure to write a run.
func (s *Spiller) Err() error { return s.err }

// Close writes what is left and returns the runs of each partition.
func (s *Spiller) Close() ([][]Run, error) {
	s.spill()
	return s.runs, s.err
}
