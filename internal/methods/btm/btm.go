// Package btm is the bottom-to-top mapping model of Tsai (2005), "A Study of
// Applying BTM Model on the Chinese Chunk Bracketing". It brackets a sentence
// whose tags match a pattern or a template of the treebank, and declines others.
package btm

import (
	"encoding/binary"
	"sort"

	"github.com/chunkbeam/chunkbeam/internal/learn/toplayer"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/schemas"
)

var thresholdParam = method.AtBracket(method.FloatParam("threshold", 0.5, 0, 1,
	"lowest probability of a BTM pattern or template that may bracket a sentence"))

// Method is BTM.
var Method = method.Method{
	Name:       "btm",
	Summary:    "whole-sentence tag patterns and templates; declines what it cannot match (Tsai)",
	Params:     []method.Param{thresholdParam},
	Supervised: method.Always,
	Counting: &method.Counting{
		Passes: []method.Pass{method.OnBareClauses(countPatterns), method.OnBareClauses(countMatches)},
		Build:  build,
	},
	Load: load,
}

// bracketing is a top-layer pattern with its commonest labels.
type bracketing struct {
	pieces  []toplayer.Piece
	count   int64
	example string
}

// sequence is a bottom-layer pattern with all its bracketings.
type sequence struct {
	key   string       // the tags, as appendKey writes them
	ways  []bracketing // by falling count, then in byte order
	total int64
	// confidence holds the confidence of each piece of ways[0].
	confidence []float32
}

type model struct {
	toplayer.Vocabulary
	threshold float64
	sequences []sequence // in byte order of their patterns
	byKey     map[string]int32
	templates []template // the most probable first
	usable    int32      // how many templates reach the threshold
	trie      *trie
	estimator *estimator
}

func newModel(o method.Options) *model {
	return &model{
		Vocabulary: toplayer.Vocabulary{Layer: o.CoarseLayer()},
		threshold:  o.Float(thresholdParam),
		byKey:      map[string]int32{},
	}
}

// finish prepares a model for use once its patterns and templates are in.
func (m *model) finish() *model {
	rankTemplates(m.templates)
	m.usable = int32(sort.Search(len(m.templates), func(i int) bool {
		return !m.reaches(m.templates[i].count, m.templates[i].total)
	}))
	m.trie = newTrie(m.templates)
	m.estimator = newEstimator(m)
	return m
}

func (m *model) reaches(count, total int64) bool { return share(count, total) >= m.threshold }

func share(count, total int64) float64 { return float64(count) / float64(total) }

func appendKey(key []byte, ids []int32) []byte {
	for _, id := range ids {
		key = binary.AppendUvarint(key, uint64(id))
	}
	return key
}

// appendIDs appends the ids of the sequence's tags.
func (s *sequence) appendIDs(ids []int32) []int32 {
	for key := []byte(s.key); len(key) > 0; {
		id, size := binary.Uvarint(key)
		ids, key = append(ids, int32(id)), key[size:]
	}
	return ids
}

// NewChunker implements method.Model.
func (m *model) NewChunker(confidence bool) method.Chunker {
	return &chunker{model: m, confidence: confidence}
}

type chunker struct {
	*model
	confidence bool
	ids        []int32
	key        []byte
	pieces     []toplayer.Piece
	search     search
	evidence   evidence
}

// Chunk follows the paper's steps 2 to 5: the most probable pattern that
// reaches the threshold, else the most probable such template, else nothing.
func (c *chunker) Chunk(dst []schemas.Chunk, clause method.Clause) ([]schemas.Chunk, bool) {
	_, tags := clause.Bare()
	if len(tags) == 0 {
		return dst, true
	}
	var start int32
	if s := c.sequenceOf(tags); s != nil && c.reaches(s.ways[0].count, s.total) {
		for i, p := range s.ways[0].pieces {
			dst, start = c.AppendChunk(dst, tags, start, p, float64(s.confidence[i])), p.End
		}
		return dst, true
	}
	best := c.search.best(c.trie, c.ids, c.usable)
	if best < 0 {
		return dst, false
	}
	t := &c.templates[best]
	c.pieces = t.apply(c.pieces[:0], c.ids)
	if c.confidence {
		c.evidence.ofTemplate(c.estimator.gaps, c.ids, c.pieces, nil, t.count, t.total)
	}
	for i, p := range c.pieces {
		var confidence float64
		if c.confidence {
			confidence = c.estimator.typeII.confidence(&c.evidence.chunks[i])
		}
		dst, start = c.AppendChunk(dst, tags, start, p, confidence), p.End
	}
	return dst, true
}

// sequenceOf numbers the tags into c.ids and returns their sequence, or nil.
func (c *chunker) sequenceOf(tags []string) *sequence {
	c.ids = c.Number(c.ids[:0], tags)
	c.key = appendKey(c.key[:0], c.ids)
	if i, ok := c.byKey[string(c.key)]; ok {
		return &c.sequences[i]
	}
	return nil
}
