package phrases

import (
	"github.com/chunkbeam/chunkbeam/internal/base/intmap"
	"github.com/chunkbeam/chunkbeam/internal/learn/ngramcount"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Set holds the phrases of a list, by their hashes. It is safe for concurrent use.
type Set struct {
	Options
	hashes intmap.Map[bool]
}

// ReadSet reads a table whose keys are Ranked.
func (o Options) ReadSet(ranked keycount.Source) (*Set, error) {
	set := &Set{Options: o}
	return set, ranked.Each(func(key []byte, _ int64) error {
		*set.hashes.At(hashOf(Ranked(key).row().fields)) = true
		return nil
	})
}

// Has reports whether a chunk is an occurrence of one of the phrases.
func (set *Set) Has(s *schemas.Sentence, c schemas.Chunk) bool {
	words := s.Words
	if set.Lemmas && len(s.Lemmas) > 0 {
		words = s.Lemmas
	}
	fields := ngramcount.AppendField(make([]byte, 0, 128), c.Label)
	for _, word := range words[c.Start:c.End] {
		fields = ngramcount.AppendField(fields, Normal(word, set.FoldCase))
	}
	return set.hashes.Get(hashOf(fields)) != nil
}
