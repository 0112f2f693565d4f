package language

import (
	"encoding/binary"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/binfmt"
)

// table gives, for the hash of a word or of some letters, a weight in each language that has it.
// It is stored as it is used, so that it loads at once.
type table struct {
	// Bucket b has entries[starts[b]:starts[b+1]].
	starts  []uint32
	entries []entry
}

// entry holds 16 more bits of the hash, a language and a weight.
type entry uint32

func (e entry) check() uint16   { return uint16(e >> 16) }
func (e entry) language() uint8 { return uint8(e>>8) % maxLanguages }
func (e entry) weight() int32   { return int32(uint8(e)) }

const buckets = 1 << 17

func place(hash uint64) (bucket uint32, check uint16) {
	hash *= 0x9E3779B97F4A7C15
	return uint32(hash >> 47), uint16(hash >> 31)
}

// find returns the entries of a hash.
func (t *table) find(hash uint64) []entry {
	b, check := place(hash)
	entries := t.entries[t.starts[b]:t.starts[b+1]]
	from := 0
	for from < len(entries) && entries[from].check() != check {
		from++
	}
	to := from
	for to < len(entries) && entries[to].check() == check {
		to++
	}
	return entries[from:to]
}

// weightIn returns a language's weight among some entries, or 0.
func weightIn(entries []entry, language uint8) int32 {
	for _, e := range entries {
		if e.language() == language {
			return e.weight()
		}
	}
	return 0
}

// tableBuilder holds each entry below its bucket's number.
type tableBuilder []uint64

func (b *tableBuilder) add(hash uint64, language, weight uint8) {
	bucket, check := place(hash)
	*b = append(*b, uint64(bucket)<<32|uint64(check)<<16|uint64(language)<<8|uint64(weight))
}

func (b tableBuilder) table() table {
	slices.Sort(b)
	t := table{starts: make([]uint32, buckets+1)}
	for _, e := range b {
		t.entries = append(t.entries, entry(e))
		t.starts[e>>32+1]++
	}
	for i := range buckets {
		t.starts[i+1] += t.starts[i]
	}
	return t
}

// write stores the entries' checks, languages and weights apart, since they compress better so.
func (t *table) write(w *binfmt.Writer) {
	var checks, languages, weights []byte
	for _, e := range t.entries {
		checks = binary.LittleEndian.AppendUint16(checks, e.check())
		languages, weights = append(languages, e.language()), append(weights, byte(e))
	}
	w.Text(string(checks))
	w.Text(string(languages))
	w.Text(string(weights))
	for b := range buckets {
		w.Uint(int(t.starts[b+1] - t.starts[b]))
	}
}

func readTable(r *binfmt.Reader) table {
	checks, languages, weights := r.Text(), r.Text(), r.Text()
	size := len(weights)
	if len(checks) != 2*size || len(languages) != size {
		r.Fail("its lists differ in length")
		return table{}
	}
	t := table{make([]uint32, buckets+1), make([]entry, size)}
	for i := range t.entries {
		t.entries[i] = entry(checks[2*i+1])<<24 | entry(checks[2*i])<<16 | entry(languages[i])<<8 | entry(weights[i])
	}
	for b := range buckets {
		t.starts[b+1] = t.starts[b] + uint32(r.Below(size+1-int(t.starts[b])))
	}
	return t
}
