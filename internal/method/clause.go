package method

import (
	"github.com/chunkbeam/chunkbeam/internal/corpus/tagset"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Clause is what a method brackets: the first Len tokens, which may be none.
// Any after them are context, which it may read but puts in no chunk.
type Clause struct {
	Words, Tags []string
	Len         int
}

// NewClause sets apart as context the marks that close a Sinica clause.
func NewClause(words, tags []string) Clause { return Clause{words, tags, tagset.ClauseLen(tags)} }

// Bare returns the tokens without their context.
func (c Clause) Bare() (words, tags []string) { return c.Words[:c.Len], c.Tags[:c.Len] }

// Shift moves the spans of a part of a sentence to where the part starts.
func Shift(spans []schemas.Chunk, start int) {
	for i := range spans {
		spans[i].Start += start
		spans[i].End += start
	}
}

// BareSentence returns a sentence without the context of its Clause. Its chunks are cut to fit.
func BareSentence(s schemas.Sentence) schemas.Sentence {
	s.Words, s.Tags = NewClause(s.Words, s.Tags).Bare()
	n, chunks := len(s.Tags), s.Chunks
	if len(chunks) == 0 || chunks[len(chunks)-1].End <= n {
		return s
	}
	s.Chunks = nil
	for _, c := range chunks {
		if c.Start < n {
			c.End = min(c.End, n)
			s.Chunks = append(s.Chunks, c)
		}
	}
	return s
}

// OnBareClauses returns a pass whose counters see each BareSentence.
func OnBareClauses(pass Pass) Pass {
	return func(earlier []keycount.Source, o Options) (keycount.NewCounter, error) {
		newCounter, err := pass(earlier, o)
		return func(sink keycount.Sink) keycount.Counter { return &bareCounter{Counter: newCounter(sink)} }, err
	}
}

type bareCounter struct {
	keycount.Counter
	bare schemas.Sentence
}

func (c *bareCounter) Count(s *schemas.Sentence) {
	if tagset.ClauseLen(s.Tags) < len(s.Tags) {
		c.bare = BareSentence(*s)
		s = &c.bare
	}
	c.Counter.Count(s)
}
