package keycount

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"io"
	"math/bits"
	"slices"
	"sync"

	"github.com/chunkbeam/chunkbeam/internal/base/simd"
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

	buffers
	files int
	runs  [][]Run
	err   error
}

// buffers is a hash table whose keys lie in one block.
type buffers struct {
	keys    []byte
	entries []entry
	slots   []uint32 // index into entries, plus one
}

// spare holds the emptied buffers of closed Spillers, so that the next shard
// need not grow its own.
var spare = sync.Pool{New: func() any { return &buffers{} }}

type entry struct {
	n      int64
	at     uint32
	length uint32
	hash   uint32
}

const entryBytes = 24 + 8 + 8 // an entry, its rank and its share of the slots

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
	if len(s.keys)+entryBytes*len(s.entries) >= s.memory || len(s.entries) > indexMask {
		s.spill()
	}
}

func (s *Spiller) home(hash uint32) int {
	return int(hash * 0x9E3779B1 >> (32 - bits.TrailingZeros(uint(len(s.slots)))))
}

func (s *Spiller) grow() {
	if s.slots == nil {
		if s.buffers = *spare.Get().(*buffers); s.slots != nil {
			return
		}
	}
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
		path := s.nextPath()
		s.err = store.Write(s.ctx, path, func(w io.Writer) error { return s.writeRuns(w, path) })
	}
	s.keys, s.entries = s.keys[:0], s.entries[:0]
	clear(s.slots)
}

func (s *Spiller) nextPath() string {
	s.files++
	return fmt.Sprintf("%s-%d.run", s.prefix, s.files-1)
}

func (s *Spiller) writeRuns(w io.Writer, path string) error {
	ranks := make([][]uint64, s.partitions)
	for partition := range ranks {
		ranks[partition] = make([]uint64, 0, len(s.entries)/s.partitions*9/8)
	}
	for i := range s.entries {
		partition := partitionOf(s.entries[i].hash, s.partitions)
		ranks[partition] = append(ranks[partition], uint64(i))
	}
	var offset int64
	for partition, part := range ranks {
		if len(part) == 0 {
			continue
		}
		s.sort(part, 0)
		out := runWriter{w: w, run: Run{Path: path, Offset: offset}}
		for i, rank := range part {
			s.prefetch(part[i:])
			e := &s.entries[rank&indexMask]
			if err := out.add(s.key(e), e.n); err != nil {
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

// prefetch asks for an entry some way down a list, and for the key of one half as far.
func (s *Spiller) prefetch(ranks []uint64) {
	const ahead = 16
	if len(ranks) > ahead {
		simd.PrefetchAt(&s.entries[ranks[ahead]&indexMask])
		if at := int(s.entries[ranks[ahead/2]&indexMask].at); at < len(s.keys) {
			simd.PrefetchAt(&s.keys[at])
		}
	}
}

// A rank is some bytes of an entry's key above the entry's index, so that
// sorting plain integers does most of the sorting of keys.
const (
	indexBits = 24
	indexMask = 1<<indexBits - 1
	rankBytes = (64 - indexBits) / 8
)

// sort orders the ranks of keys that agree on their first depth bytes.
func (s *Spiller) sort(ranks []uint64, depth int) {
	key := func(rank uint64) []byte { return s.key(&s.entries[rank&indexMask]) }
	if len(ranks) < 4 || depth >= 256 {
		slices.SortFunc(ranks, func(a, b uint64) int { return bytes.Compare(key(a), key(b)) })
		return
	}
	for i, rank := range ranks {
		s.prefetch(ranks[i:])
		var head [8]byte
		k := key(rank)
		copy(head[:], k[min(depth, len(k)):])
		ranks[i] = binary.BigEndian.Uint64(head[:])&^indexMask | rank&indexMask
	}
	slices.Sort(ranks)
	for start, end := 0, 1; start < len(ranks); start, end = end, end+1 {
		for end < len(ranks) && ranks[end]^ranks[start] <= indexMask {
			end++
		}
		if end-start > 1 {
			s.sort(ranks[start:end], depth+rankBytes)
		}
	}
}

// Err returns the first failure to write a run.
func (s *Spiller) Err() error { return s.err }

// Close writes what is left and returns the runs of each partition.
func (s *Spiller) Close() ([][]Run, error) {
	if s.spill(); s.slots != nil {
		spare.Put(new(s.buffers))
		s.buffers = buffers{}
	}
	return s.runs, s.err
}

// AddSorted hands a sink a whole table, which spares a Spiller the sorting. Keys go to the
// same partition if route returns the same bytes for them, and to every partition if it returns nil.
func AddSorted(sink Sink, table Source, route func(key []byte) []byte) {
	if spiller, ok := sink.(*Spiller); ok {
		spiller.addSorted(table, route)
	} else {
		_ = table.Each(func(key []byte, n int64) error { sink.Add(key, n); return nil }) // only the visitor could fail
	}
}

// addSorted writes one file, which it first builds in memory.
func (s *Spiller) addSorted(table Source, route func(key []byte) []byte) {
	if s.err != nil {
		return
	}
	path, shared := s.nextPath(), s.partitions
	contents, writers := make([]blocks, shared+1), make([]runWriter, shared+1)
	for i := range writers {
		writers[i] = runWriter{w: &contents[i], run: Run{Path: path, Shared: i == shared}}
	}
	s.err = store.Write(s.ctx, path, func(file io.Writer) error {
		err := table.Each(func(key []byte, n int64) error {
			if part := route(key); part != nil {
				return writers[Partition(part, s.partitions)].add(key, n)
			}
			return writers[shared].add(key, n)
		})
		var offset int64
		for i := 0; i < len(writers) && err == nil; i++ {
			w := &writers[i]
			_ = w.flush() // to memory
			w.run.Offset, offset = offset, offset+w.run.Length
			for partition := range s.runs {
				if w.run.Length > 0 && (partition == i || i == shared) {
					s.runs[partition] = append(s.runs[partition], w.run)
				}
			}
			for _, block := range contents[i] {
				if err == nil {
					_, err = file.Write(block)
				}
			}
		}
		return err
	})
}

// blocks keeps what is written to it. Unlike a buffer, it copies that only once.
type blocks [][]byte

func (b *blocks) Write(p []byte) (int, error) {
	*b = append(*b, bytes.Clone(p))
	return len(p), nil
}
