package model

import (
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/model/tagext"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// isLearner reports whether a method learns from chunked sentences in memory.
func (s Spec) isLearner(m method.Method) bool { return m.Learn != nil && m.Supervised(s.Options) }

// memberChunker shows a member its input as the training data was written. It
// undoes tag extension, and keeps a clause's marks out of the chunks.
type memberChunker struct {
	method.Chunker
	extended, clauses, respell bool
	finalMark                  Token

	plain, words, tags []string
	// end is where the chunks of the last sentence must end.
	end int
}

func (s Spec) newMemberChunker(member int, m method.Model, confidence bool) *memberChunker {
	c := &memberChunker{Chunker: m.NewChunker(confidence), extended: tagext.Enabled(s.Options), clauses: s.Clauses}
	if s.isLearner(s.Members()[member]) {
		c.respell, c.finalMark = s.PlainMarks, s.FinalMark
	}
	return c
}

// view returns the clause that the member sees.
func (c *memberChunker) view(clause method.Clause) method.Clause {
	if c.respell {
		clause.Words = plainSpelling(clause.Words, &c.plain)
	}
	if c.finalMark == (Token{}) || endsInMark(clause.Words, clause.Tags) {
		return clause
	}
	c.words = append(append(c.words[:0], clause.Words...), c.finalMark.Word)
	c.tags = append(append(c.tags[:0], clause.Tags...), c.finalMark.Tag)
	return method.NewClause(c.words, c.tags)
}

func (c *memberChunker) Chunk(dst []schemas.Chunk, clause method.Clause) ([]schemas.Chunk, bool) {
	c.end = len(clause.Tags)
	if c.clauses {
		c.end = clause.Len
	}
	first := len(dst)
	clause = c.view(clause)
	dst, ok := c.Chunker.Chunk(dst, clause)
	if c.extended {
		for i := first; i < len(dst); i++ {
			dst[i].Label = tagext.Strip(dst[i].Label)
		}
	}
	if c.end < len(clause.Tags) {
		dst = c.clip(dst, first)
	}
	return dst, ok
}

// Brackets is that of method.Nester, for a member that is one.
func (c *memberChunker) Brackets(dst []schemas.Chunk) []schemas.Chunk {
	return c.clip(c.Chunker.(method.Nester).Brackets(dst), len(dst))
}

// clip cuts the spans from first on at c.end, and drops those that become empty or the same.
func (c *memberChunker) clip(spans []schemas.Chunk, first int) []schemas.Chunk {
	kept := spans[:first]
	for _, span := range spans[first:] {
		span.End = min(span.End, c.end)
		if span.Start < span.End && !endsWith(kept[first:], span) {
			kept = append(kept, span)
		}
	}
	return kept
}

func endsWith(spans []schemas.Chunk, span schemas.Chunk) bool {
	for _, other := range slices.Backward(spans) {
		if other.Start != span.Start || other.End != span.End {
			break
		}
		if other.Label == span.Label {
			return true
		}
	}
	return false
}
