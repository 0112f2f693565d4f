// Package phrases lists the phrases of a corpus with their counts, their
// documents and how strongly their words bind.
//
// Shards count into one keycount table. It has a key for each word, which every
// partition sees, and a key for each phrase in each document, so that a
// document which spans shards counts once.
package phrases

import (
	"encoding/binary"
	"hash/fnv"
	"regexp"
	"slices"
	"strings"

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
	if router, ok := sink.(keycount.Router); ok {
		router.Route(route)
	}
	return &counter{Options: o, sink: sink}
}

type counter struct {
	Options
	sink keycount.Sink

	spellings intern.Table
	words     []word // by spelling
	labels    intern.Table
	tags      intern.Table
	kinds     []tagKind // by tag

	source, document string
	documentHash     uint64
	ids              []int32
	key              []byte
}

// word holds back the counts of a word, and of the last one-word phrase that it made.
// Most chunks are such phrases, and most are the same as that last one.
type word struct {
	field    string
	count    int64
	alone    int64
	document uint64
	label    int32
}

// maxWords is how many different words a counter holds before it hands their counts on.
const maxWords = 1 << 17

func (c *counter) Count(s *schemas.Sentence) {
	if len(c.words) > maxWords || c.labels.Len()+len(c.kinds) > maxWords {
		c.Flush()
	}
	if s.Source != c.source || s.Document != c.document {
		hash := fnv.New64a()
		hash.Write(ngramcount.AppendField(ngramcount.AppendField(c.key[:0], s.Source), s.Document))
		c.source, c.document, c.documentHash = s.Source, s.Document, hash.Sum64()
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
		switch ids := c.ids[c.start(chunk, s.Tags):chunk.End]; {
		case len(ids) < max(c.MinWords, 1) || c.MaxWords > 0 && len(ids) > c.MaxWords:
		case len(ids) > 1:
			c.add(chunk.Label, ids, c.documentHash, 1)
		default:
			w, label := &c.words[ids[0]], c.labels.ID(chunk.Label)
			if w.label != label || w.document != c.documentHash {
				c.flushAlone(ids[0])
				w.label, w.document = label, c.documentHash
			}
			w.alone++
		}
	}
}

func (c *counter) countWords(texts []string) {
	c.ids = c.ids[:0]
	for _, text := range texts {
		id := c.spellings.ID(text)
		if int(id) == len(c.words) {
			if c.FoldCase {
				text = strings.ToLower(text)
			}
			c.key = ngramcount.AppendField(c.key[:0], text)
			c.words = append(c.words, word{field: string(c.key)})
		}
		c.words[id].count++
		c.ids = append(c.ids, id)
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

func (c *counter) add(label string, ids []int32, document uint64, n int64) {
	key := ngramcount.AppendField(append(c.key[:0], phraseKey), label)
	for _, id := range ids {
		key = append(key, c.words[id].field...)
	}
	c.key = binary.BigEndian.AppendUint64(append(key, endOfPhrase...), document)
	c.sink.Add(c.key, n)
}

func (c *counter) flushAlone(id int32) {
	if w := &c.words[id]; w.alone > 0 {
		c.add(c.labels.Name(w.label), []int32{id}, w.document, w.alone)
		w.alone = 0
	}
}

func (c *counter) Flush() {
	for id, w := range c.words {
		c.flushAlone(int32(id))
		c.key = append(append(c.key[:0], wordKey), w.field...)
		c.sink.Add(c.key, w.count)
	}
	c.spellings, c.labels, c.tags, c.words, c.kinds = intern.Table{}, intern.Table{}, intern.Table{}, c.words[:0], c.kinds[:0]
}

type tagKind uint8

const (
	otherTag tagKind = iota
	determiner
	pronoun
)

// These are the tags of Penn, UD, TreeTagger, Brown and LOB, CLAWS, STTS, CTB,
// CKIP and PKU. Possessives such as "my" are determiners.
var (
	determinerTags = regexp.MustCompile(`^(?i:[PW]?DT|(PRP|PP|WP)\$|DET|ATI?|AT[01]|DT[ISX0Q]|AB[NX]|DPS|DD[12Q]?|DB2?|APPGE|` +
		`ART|P(POS|D|I|ID|W)AT|Nep|Nes)([-+:|].*)?$`)
	pronounTags = regexp.MustCompile(`^((?i:PRP|WP[SO]?|EX0?|PRON|PRO|PP(S|SS|O|LS?|\$\$|[123]\w*|[HIXY]\w*|GE|ER)?|PN[PIQX1]?|` +
		`P(RF|DS|IS|RELS|WS|OSS|POSS)|Nh[a-c]*)|r[ryz]?)([-+:|].*)?$`)
)

func (c *counter) kind(tag string) tagKind {
	id := c.tags.ID(tag)
	if int(id) == len(c.kinds) {
		kind := otherTag
		if determinerTags.MatchString(tag) {
			kind = determiner
		} else if pronounTags.MatchString(tag) {
			kind = pronoun
		}
		c.kinds = append(c.kinds, kind)
	}
	return c.kinds[id]
}

// IsDeterminerOrPronoun reports whether DropDeterminers or DropPronouns knows a tag.
func IsDeterminerOrPronoun(tag string) bool {
	return determinerTags.MatchString(tag) || pronounTags.MatchString(tag)
}
