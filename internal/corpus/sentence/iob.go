package sentence

import (
	"strings"

	"github.com/chunkbeam/chunkbeam/schemas"
)

// ChunkTags turns the chunk tags of one sentence into chunks. It needs no
// name for the scheme, since IOB1, IOB2, IOE1, IOE2, BIOES and BILOU never
// give one sequence two meanings. The zero value starts a sentence.
type ChunkTags struct {
	words int
	open  bool // whether the last chunk may go on
}

// Add takes the next word's tag, and reports whether it is a chunk tag.
func (c *ChunkTags) Add(chunks []schemas.Chunk, tag string) ([]schemas.Chunk, bool) {
	c.words++
	if tag == "" || len(tag) > 1 && (len(tag) == 2 || tag[1] != '-') {
		return chunks, false
	}
	label := schemas.NoLabel
	if len(tag) > 2 {
		label = tag[2:]
	}
	var begins, ends bool
	switch tag[0] | 0x20 {
	case 'o':
		c.open = false
		return chunks, len(tag) == 1
	case 'b':
		begins = true
	case 'i', 'm':
	case 'e', 'l':
		ends = true
	case 's', 'u':
		begins, ends = true, true
	default:
		return chunks, false
	}
	if last := len(chunks) - 1; c.open && !begins && (chunks[last].Label == label || len(tag) == 1) {
		chunks[last].End = c.words
	} else {
		chunks = append(chunks, schemas.Chunk{Start: c.words - 1, End: c.words, Label: label, Confidence: 1})
	}
	c.open = !ends
	return chunks, true
}

// Skip passes over a token that neither starts nor ends a chunk.
func (c *ChunkTags) Skip() { c.words++ }

// IsChunkTag is the test by which a chunk column is recognised. It is strict
// enough that no word/TAG token or piece of a tree passes.
func IsChunkTag(tag string) bool {
	var room [1]schemas.Chunk
	_, ok := new(ChunkTags).Add(room[:0], tag)
	return ok && !strings.ContainsAny(tag, "/()")
}
