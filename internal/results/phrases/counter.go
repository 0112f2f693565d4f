// Package phrases lists the phrases of a corpus with their counts, their
// documents and how strongly their words bind.
//
// Shards count into one keycount table. It has a key for each word, which every
// partition sees, and a key for each phrase in each document, so that a
// document which spans shards counts once.
package phrases

import (
	"bytes"
	"cmp"
	"hash/fnv"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"
	"unsafe"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"github.com/chunkbeam/chunkbeam/internal/base/intern"
	"github.com/chunkbeam/chunkbeam/internal/corpus/metadata"
	"github.com/chunkbeam/chunkbeam/internal/corpus/written"
	"github.com/chunkbeam/chunkbeam/internal/learn/ngramcount"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Options say which chunks are one phrase. By default they are those with the same label and words.
type Options struct {
	Lemmas, FoldCase bool
	// By, if set, is the key of the documents' metadata whose values are counted apart.
	By string `json:",omitempty"`
	// Group, if set, is the one group of all documents.
	Group string `json:",omitempty"`
	// Loose counts chunks whatever their label, which each Spelling then has, and passes over empty lemmas. Spellings keep their case.
	Loose bool `json:",omitempty"`
}

// The first byte of a key says what it counts:
//
//	groupKey   group                                                     the words of a group
//	wordKey    word                                                      a word, in all groups
//	phraseKey  label word… endOfPhrase group hash-of-document [spelling] a phrase
//
// All parts but endOfPhrase and the hash are fields.
const (
	groupKey, wordKey, phraseKey = 'G', 'a', 'b'
	endOfPhrase                  = "\x01\x00" // which starts no field, so the keys of one phrase stay together
	documentBytes                = 8
)

// phraseLen returns the length of the fields that a key starts with.
func phraseLen(key []byte) int { return bytes.Index(key, []byte("\x00"+endOfPhrase)) + 1 }

// route sends a phrase to one partition whatever its document, and any other key to all.
func route(key []byte) []byte {
	if key[0] != phraseKey {
		return nil
	}
	return key[:phraseLen(key)+len(endOfPhrase)]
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
	texts, labels, shared     intern.Table
	words                     []wordCount // by text
	labelPieces, sharedPieces []int32
	tokens                    int
	groupWords                map[string]*int64

	documents     metadata.Tracker
	documentPiece int32
	inGroup       *int64
	places        written.Places
	ids, row      []int32
	field, text   []byte
}

type wordCount struct{ piece, count int32 }

// A counter hands its counts on before they pass these bounds, which keep it to about 50 MB.
const maxPieces, maxPhrases, maxRowPieces, maxTokens = 1 << 17, 1<<19 - 1<<12, 1 << 22, 1 << 28

func (c *counter) full() bool {
	names := len(c.pieces) + len(c.words) + len(c.groupWords)
	return names > 2*maxPieces || c.used > maxPhrases || len(c.rows) > maxRowPieces || c.tokens > maxTokens
}

func (c *counter) Count(s *schemas.Sentence) {
	if c.slots == nil {
		c.counts = *spare.Get().(*counts)
		c.countWaiting()
		c.groupWords = map[string]*int64{}
	}
	if c.documents.Changed(s) {
		c.enterDocument(s)
	}
	*c.inGroup += int64(len(s.Words))
	byLemmas := c.Lemmas && len(s.Lemmas) > 0
	if byLemmas {
		c.countWords(s.Lemmas)
	} else {
		c.countWords(s.Words)
	}
	chunks := s.Chunks
	if len(s.Brackets) > 0 {
		chunks = s.Brackets
	}
	c.places.Find(s)
	for i := range chunks {
		chunk := &chunks[i]
		label, words := c.labelPiece(chunk.Label), c.ids[chunk.Start:chunk.End]
		if spelled := c.spelling(s, chunk, byLemmas); len(spelled) > 0 {
			c.row = append(c.row[:0], words...)
			if c.Loose {
				c.row = slices.DeleteFunc(c.row, func(piece int32) bool { return len(c.pieces[piece]) == 1 })
			}
			c.row = append(c.row, c.documentPiece)
			c.add(label, c.row, c.sharedPiece(spelled))
		} else {
			c.add(label, words, c.documentPiece)
		}
	}
	if c.full() {
		c.Flush()
	}
}

func (c *counter) enterDocument(s *schemas.Sentence) {
	group := cmp.Or(c.Group, metadata.Value(s, c.By))
	hash := fnv.New64a()
	hash.Write(ngramcount.AppendField(ngramcount.AppendField(c.field[:0], s.Source), s.Document))
	c.documentPiece = c.sharedPiece(hash.Sum(ngramcount.AppendField([]byte(endOfPhrase), group)))
	if c.groupWords[group] == nil {
		c.groupWords[strings.Clone(group)] = new(int64)
	}
	c.inGroup = c.groupWords[group]
}

func (c *counter) labelPiece(label string) int32 {
	if c.Loose {
		label = ""
	}
	id := c.labels.ID(label)
	if int(id) == len(c.labelPieces) {
		c.labelPieces = append(c.labelPieces, c.sharedPiece(ngramcount.AppendField(nil, label)))
	}
	return c.labelPieces[id]
}

// sharedPiece numbers a piece that may have a number already.
func (c *counter) sharedPiece(text []byte) int32 {
	id := c.shared.ID(unsafe.String(&text[0], len(text))) // the table keeps a copy
	if int(id) == len(c.sharedPieces) {
		c.sharedPieces, c.pieces = append(c.sharedPieces, int32(len(c.pieces))), append(c.pieces, c.shared.Name(id))
	}
	return c.sharedPieces[id]
}

func (c *counter) countWords(texts []string) {
	c.texts.Prefetch(texts)
	c.ids, c.tokens = c.texts.AppendIDs(c.ids[:0], texts), c.tokens+len(texts)
	for _, text := range c.texts.Names()[len(c.words):] {
		c.field = ngramcount.AppendField(c.field[:0], Normal(text, c.FoldCase))
		c.words = append(c.words, wordCount{piece: c.sharedPiece(c.field)})
	}
	for i, id := range c.ids {
		c.words[id].count++
		c.ids[i] = c.words[id].piece
	}
}

// Normal returns a word as it is counted: with composed accents, and if asked in Unicode's case folding.
func Normal(word string, foldCase bool) string {
	isASCII := !strings.ContainsFunc(word, func(r rune) bool { return r >= utf8.RuneSelf })
	switch {
	case isASCII && foldCase:
		return strings.ToLower(word)
	case isASCII:
		return word
	case foldCase:
		word = cases.Fold().String(word)
	}
	return norm.NFC.String(word)
}

func (c *counter) Flush() {
	if c.tokens == 0 {
		return
	}
	wordCounts := make([]int32, len(c.pieces))
	for _, w := range c.words {
		wordCounts[w.piece] += w.count
	}
	table := c.sorted(wordCounts)
	table.groups = keycount.Map{}
	for group, words := range c.groupWords {
		table.groups.Add(ngramcount.AppendField([]byte{groupKey}, group), *words)
	}
	keycount.AddSorted(c.sink, table, route)
	clear(c.slots)
	spare.Put(&counts{slots: c.slots, rows: c.rows[:0]})
	*c = counter{Options: c.Options, sink: c.sink}
}

// spare holds emptied tables, so that the next shard need not grow its own.
var spare = sync.Pool{New: func() any { return &counts{} }}
