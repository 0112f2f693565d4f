package steps

import (
	"context"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/corpus/metadata"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Select keeps the documents that have, for each key of Where, one of its values. It reports the keys that it meets.
type Select struct{ Where map[string][]string }

// Start implements Step.
func (s *Select) Start(context.Context) (Applier, error) {
	return &selecting{Select: s, keys: map[string][]string{}}, nil
}

type selecting struct {
	*Select
	documents metadata.Tracker
	wanted    bool
	keys      map[string][]string
}

func (s *selecting) Apply(b *Batch) error {
	b.Passages = slices.DeleteFunc(b.Passages, func(p corpus.Passage) bool {
		return !s.wants(&schemas.Sentence{Source: p.Source, Document: p.Document, Language: p.Language, Meta: p.Meta})
	})
	b.keep(s.wants)
	return nil
}

func (s *selecting) wants(sentence *schemas.Sentence) bool {
	if !s.documents.Changed(sentence) {
		return s.wanted
	}
	for _, key := range metadata.Keys(sentence) {
		if _, known := s.keys[key]; !known && len(s.keys) < maxKeys {
			s.keys[strings.Clone(key)] = nil
		}
	}
	s.wanted = true
	for key, values := range s.Where {
		value := metadata.Value(sentence, key)
		s.wanted = s.wanted && slices.Contains(values, value)
		if value != "" {
			s.keys[key] = withValues(s.keys[key], value)
		}
	}
	return s.wanted
}

// maxKeys bounds the keys that are reported, for input in which every document has its own.
const maxKeys = 1000

func (s *selecting) report() Report { return Report{Keys: s.keys} }
