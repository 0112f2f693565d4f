// Package ngramcount counts unigrams, bigrams and trigrams of tags and of chunks,
// within sentences and without padding.
package ngramcount

import (
	"fmt"
	"unsafe"

	"github.com/chunkbeam/chunkbeam/internal/base/intern"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tagset"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// MaxTags bounds the distinct tags of a corpus. Brown has under 500, and the
// richest morphological tagsets a few thousand.
const MaxTags = 20000

// ErrTooManyTags reports a corpus with more than MaxTags distinct tags.
var ErrTooManyTags = fmt.Errorf("more than %d distinct tags (are words being read as tags? check --format and --columns)", MaxTags)

// Tags counts tag n-grams at a POS layer. A key has one field per tag.
func Tags(layer int) keycount.NewCounter {
	return func(sink keycount.Sink) keycount.Counter {
		return &tagCounter{layer: layer, grams: grams{sink: sink, appendUnit: AppendField}}
	}
}

type tagCounter struct {
	grams
	layer   int
	layered []string
}

func (c *tagCounter) Count(s *schemas.Sentence) {
	tags := s.Tags
	if c.layer > 0 {
		c.layered = tagset.AppendLayers(c.layered[:0], tags, c.layer)
		tags = c.layered
	}
	c.ids = c.units.AppendIDs(c.ids[:0], tags)
	c.countIDs()
}

// Chunks counts chunk n-grams. A key has two fields per chunk: its label, and
// its tags joined by spaces. Words outside all chunks are passed over, so the
// chunks on either side of one are neighbours.
func Chunks(layer int) keycount.NewCounter {
	return func(sink keycount.Sink) keycount.Counter {
		appendUnit := func(key []byte, unit string) []byte { return append(key, unit...) }
		return &chunkCounter{layer: layer, grams: grams{sink: sink, appendUnit: appendUnit}}
	}
}

type chunkCounter struct {
	grams
	layer int
	unit  []byte
}

func (c *chunkCounter) Count(s *schemas.Sentence) {
	c.ids = c.ids[:0]
	for _, chunk := range s.Chunks {
		c.unit = AppendField(c.unit[:0], chunk.Label)
		for _, tag := range s.Tags[chunk.Start:chunk.End] {
			c.unit = AppendField(c.unit, tagset.Layer(tag, c.layer))
			c.unit[len(c.unit)-1] = ' '
		}
		c.unit[len(c.unit)-1] = 0
		c.ids = append(c.ids, c.units.ID(unsafe.String(&c.unit[0], len(c.unit)))) // which keeps a copy, if any
	}
	c.countIDs()
}

// TagRow turns an entry of a Tags table into a row.
func TagRow(key []byte, n int64) schemas.NGram {
	tags := Fields(make([]string, 0, 3), key)
	return schemas.NGram{N: len(tags), Tags: tags, Count: n}
}

// ChunkRow turns an entry of a Chunks table into a row.
func ChunkRow(key []byte, n int64) schemas.ChunkNGram {
	var buf [6]string
	fields := Fields(buf[:0], key)
	order := len(fields) / 2
	cells := make([]string, 2*order)
	row := schemas.ChunkNGram{N: order, Labels: cells[:order:order], Tags: cells[order:], Count: n}
	for i := range order {
		row.Labels[i], row.Tags[i] = fields[2*i], fields[2*i+1]
	}
	return row
}

// Unigrams counts whole tags one by one, under keys that are the tags themselves.
func Unigrams(sink keycount.Sink) keycount.Counter { return &unigramCounter{sink: sink} }

type unigramCounter struct {
	sink   keycount.Sink
	tags   intern.Table
	ids    []int32
	counts []int64
}

func (c *unigramCounter) Count(s *schemas.Sentence) {
	c.ids = c.tags.AppendIDs(c.ids[:0], s.Tags)
	c.counts = append(c.counts, make([]int64, c.tags.Len()-len(c.counts))...)
	for _, id := range c.ids {
		c.counts[id]++
	}
}

func (c *unigramCounter) Flush() {
	for id, n := range c.counts {
		c.sink.Add([]byte(c.tags.Name(int32(id))), n)
	}
}

func (c *unigramCounter) Err() error { return tooMany(c.tags.Len()) }

func (c *tagCounter) Err() error { return tooMany(c.units.Len()) }

func tooMany(tags int) error {
	if tags > MaxTags {
		return ErrTooManyTags
	}
	return nil
}
