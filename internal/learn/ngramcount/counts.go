// Package ngramcount counts unigrams, bigrams and trigrams of tags and of chunks,
// within sentences and without padding.
package ngramcount

import (
	"encoding/binary"
	"fmt"
	"sync"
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
	spare := new(sync.Pool)
	return func(sink keycount.Sink) keycount.Counter {
		return &tagCounter{layers: layers{layer: layer}, grams: grams{sink: sink, appendUnit: AppendField, spare: spare}}
	}
}

// layers cuts tags to a POS layer.
type layers struct {
	layer int
	cut   []string
}

func (l *layers) of(tags []string) []string {
	if l.layer <= 0 {
		return tags
	}
	l.cut = tagset.AppendLayers(l.cut[:0], tags, l.layer)
	return l.cut
}

type tagCounter struct {
	grams
	layers
}

func (c *tagCounter) Count(s *schemas.Sentence) {
	c.ids = c.units.AppendIDs(c.ids[:0], c.of(s.Tags))
	c.countIDs()
}

// Chunks counts chunk n-grams. A key has two fields per chunk: its label, and
// its tags joined by spaces. Words outside all chunks are passed over, so the
// chunks on either side of one are neighbours.
func Chunks(layer int) keycount.NewCounter {
	spare := new(sync.Pool)
	return func(sink keycount.Sink) keycount.Counter {
		c := &chunkCounter{layers: layers{layer: layer}}
		c.grams = grams{sink: sink, appendUnit: c.spell, spare: spare}
		return c
	}
}

// chunkCounter knows a chunk by the ids of its label and tags, as varints. That is
// mostly short enough for the quickest look-up.
type chunkCounter struct {
	grams
	layers
	names intern.Table

	tagIDs, labelIDs []int32
	labels, codes    []string
	text             []byte
}

func (c *chunkCounter) Count(s *schemas.Sentence) {
	if len(s.Chunks) == 0 {
		return
	}
	if c.units.Len() == 0 && c.names.Len() > MaxTags {
		c.names.Reset()
	}
	c.labels, c.codes, c.text = c.labels[:0], c.codes[:0], c.text[:0]
	for i := range s.Chunks {
		c.labels = append(c.labels, s.Chunks[i].Label)
	}
	c.labelIDs, c.tagIDs = c.names.AppendIDs(c.labelIDs[:0], c.labels), c.names.AppendIDs(c.tagIDs[:0], c.of(s.Tags))
	text := c.text
	for i, label := range c.labelIDs {
		start := len(text)
		text = binary.AppendUvarint(text, uint64(label))
		for _, id := range c.tagIDs[s.Chunks[i].Start:s.Chunks[i].End] {
			text = binary.AppendUvarint(text, uint64(id))
		}
		c.codes = append(c.codes, unsafe.String(&text[start], len(text)-start)) // the table keeps a copy, if any
	}
	c.text, c.ids = text, c.units.AppendIDs(c.ids[:0], c.codes)
	c.countIDs()
}

// spell appends the two fields of a chunk.
func (c *chunkCounter) spell(key []byte, code string) []byte {
	rest := []byte(code)
	for field := 0; len(rest) > 0; field++ {
		id, size := binary.Uvarint(rest)
		if key, rest = AppendField(key, c.names.Name(int32(id))), rest[size:]; field > 0 && len(rest) > 0 {
			key[len(key)-1] = ' '
		}
	}
	return key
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
