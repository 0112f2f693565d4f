// Package phrases lists the phrases of a corpus with their counts, their
// documents and how strongly their words bind.
//
// Shards count into one keycount table. It has a key for each word, which every
// partition sees, and a key for each phrase in each document, so that a
// document which spans shards counts once.
package phrases

import (
	"hash/fnv"
	"slices"
	"strings"
	"sync"

	"github.com/chunkbeam/chunkbeam/internal/base/intern"
	"github.com/chunkbeam/chunkbeam/internal/learn/ngramcount"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Options say which chunks count, and as what. The zero value counts every
// chunk by its words as they are spelled.
type Options struct {
	// Labels, unless empty, lists the labels that count.
	Labels []string `json:",omitempty"`
	// MinWords and MaxWords bound the length once determiners are dropped; 0 is no bound.
	MinWords, MaxWords int
	Lemmas, FoldCase   bool
	// DropDeterminers takes determiners off the front, and DropPronouns leaves out a pronoun that stands alone.
	DropDeterminers, DropPronouns bool
}

// A word's key is wordKey and a field. A phrase's key is phraseKey, fields for
// its label and words, endOfPhrase, and a hash of the document.
const (
	wordKey, phraseKey = 'a', 'b'
	endOfPhrase        = "\x01\x00" // which is in no field, so the keys of one phrase stay together
	documentBytes      = 8
)

// route sends a phrase to one partition whatever its document, and a word to all.
func route(key []byte) []byte {
	if key[0] == wordKey {
		return nil
	}
	return key[:len(key)-documentBytes]
}

// NewCounter is a keycount.NewCounter.
func (o Options) NewCounter(sink keycount.Sink) keycount.Counter {
	return &counter{Options: o, sink: sink}
}

// counter numbers the pieces of keys, and counts rows of those numbers.
type counter struct {
	Options
	sink keycount.Sink

	counts
	spellings, labels, shared, tags intern.Table
	words                           []spelling
	labelPieces, sharedPieces       []int32
	kinds                           []tagKind // by tag
	tokens                          int

	source, document string
	documentPiece    int32
	ids              []int32
	field            []byte
}

type spelling struct{ piece, count int32 }

// A counter hands its counts on before they pass these bounds, which keep it to about 50 MB.
const maxPieces, maxPhrases, maxRowPieces, maxTokens = 1 << 17, 1<<19 - 1<<12, 1 << 22, 1 << 28

func (c *counter) full() bool {
	names := len(c.pieces) + len(c.words) + len(c.kinds)
	return names > 2*maxPieces || c.used > maxPhrases || len(c.rows) > maxRowPieces || c.tokens > maxTokens
}

func (c *counter) Count(s *schemas.Sentence) {
	if c.slots == nil {
		c.counts = *spare.Get().(*counts)
		c.countWaiting()
	}
	if c.tokens == 0 || s.Source != c.source || s.Document != c.document {
		hash := fnv.New64a()
		hash.Write(ngramcount.AppendField(ngramcount.AppendField(c.field[:0], s.Source), s.Document))
		c.source, c.document, c.documentPiece = s.Source, s.Document, c.sharedPiece(hash.Sum([]byte(endOfPhrase)))
	}
	if c.Lemmas && len(s.Lemmas) > 0 {
		c.countWords(s.Lemmas)
	} else {
		c.countWords(s.Words)
	}
	chunks := s.Chunks
	if len(s.Brackets) > 0 {
		chunks = s.Brackets
	}
	for i := range chunks {
		chunk := &chunks[i]
		words := c.ids[c.start(chunk, s.Tags):chunk.End]
		if len(words) < max(c.MinWords, 1) || c.MaxWords > 0 && len(words) > c.MaxWords {
			continue
		}
		label := c.labels.ID(chunk.Label)
		if int(label) == len(c.labelPieces) {
			c.labelPieces = append(c.labelPieces, c.piece(chunk.Label))
		}
		c.add(c.labelPieces[label], words, c.documentPiece)
	}
	if c.full() {
		c.Flush()
	}
}

func (c *counter) piece(text string) int32 {
	c.field = ngramcount.AppendField(c.field[:0], text)
	if c.FoldCase {
		return c.sharedPiece(c.field)
	}
	c.pieces = append(c.pieces, string(c.field))
	return int32(len(c.pieces) - 1)
}

// sharedPiece numbers a piece that may have a number already.
func (c *counter) sharedPiece(text []byte) int32 {
	id := c.shared.ID(string(text))
	if int(id) == len(c.sharedPieces) {
		c.sharedPieces, c.pieces = append(c.sharedPieces, int32(len(c.pieces))), append(c.pieces, c.shared.Name(id))
	}
	return c.sharedPieces[id]
}

func (c *counter) countWords(texts []string) {
	c.spellings.Prefetch(texts)
	c.ids, c.tokens = c.spellings.AppendIDs(c.ids[:0], texts), c.tokens+len(texts)
	for _, text := range c.spellings.Names()[len(c.words):] {
		if c.FoldCase {
			text = strings.ToLower(text)
		}
		c.words = append(c.words, spelling{piece: c.piece(text)})
	}
	for i, id := range c.ids {
		c.words[id].count++
		c.ids[i] = c.words[id].piece
	}
}

// start returns where the words that count begin, or the chunk's end if none do.
func (c *counter) start(chunk *schemas.Chunk, tags []string) int {
	start := chunk.Start
	if len(c.Labels) > 0 && !slices.Contains(c.Labels, chunk.Label) {
		return chunk.End
	}
	for c.DropDeterminers && start < chunk.End && c.kind(tags[start]) == determiner {
		start++
	}
	if c.DropPronouns && start+1 == chunk.End && c.kind(tags[start]) != otherTag {
		return chunk.End
	}
	return start
}

func (c *counter) Flush() {
	if c.tokens == 0 {
		return
	}
	wordCounts := make([]int32, len(c.pieces))
	for _, w := range c.words {
		wordCounts[w.piece] += w.count
	}
	keycount.AddSorted(c.sink, c.sorted(wordCounts), route)
	clear(c.slots)
	spare.Put(&counts{slots: c.slots, rows: c.rows[:0]})
	*c = counter{Options: c.Options, sink: c.sink}
}

// spare holds emptied tables, so that the next shard need not grow its own.
var spare = sync.Pool{New: func() any { return &counts{} }}
