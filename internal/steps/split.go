package steps

import (
	"context"
	"strings"
	"unicode/utf8"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/tokens"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Split cuts passages into sentences, which have a Text and one offset but no words yet.
//
// Each document starts with a marker, so that one without sentences can be listed.
// That is a sentence with no Text, whose ID is the document's if the input gave one.
type Split struct{ *Text }

// Start implements Step.
func (s *Split) Start(ctx context.Context) (Applier, error) {
	rulesOf := byLanguage(ctx, s.Text, func(p *Pack) *tokens.Rules { return p.Tokens })
	var texts []string
	return Func(func(b *Batch) error {
		for i := range b.Passages {
			p := &b.Passages[i]
			blank := schemas.Sentence{Source: p.Source, Offset: p.Offset, Document: p.Document, Language: p.Language, Meta: p.Meta}
			if p.Start == 0 {
				marker := blank
				if !p.Unnamed {
					marker.ID = p.Document
				}
				b.Sentences = append(b.Sentences, marker)
			}
			if p.Language == "" && s.Tagger == nil || p.Text == "" {
				continue
			}
			rules, err := rulesOf(p.Language)
			if err != nil {
				return err
			}
			linesEnd := s.LineEnds == "sentence" || s.LineEnds == "" && tokens.LinesEnd(p.Head)
			texts = rules.Sentences(texts[:0], p.Text, linesEnd)
			addSentences(b, blank, p, texts)
		}
		b.Passages = b.Passages[:0]
		return nil
	}), nil
}

func addSentences(b *Batch, s schemas.Sentence, p *corpus.Passage, texts []string) {
	at, end, start := 0, 0, p.Start // the last sentence's first byte and its end, and its first code point
	for _, text := range texts {
		next := find(p.Text, end, text)
		start += utf8.RuneCountInString(p.Text[at:next])
		if p.Width != nil {
			s.Offset += int64(p.Width(p.Text[at:next]))
		}
		at, end = next, next+len(text)
		s.Text, s.Starts = text, b.Offsets([]int{start})
		b.Sentences = append(b.Sentences, s)
	}
}

// find returns where a piece of a text starts, which is at from or soon after.
func find(text string, from int, piece string) int {
	for !strings.HasPrefix(text[from:], piece) {
		from++
	}
	return from
}

// DropMarkers takes out the markers that Split put in.
type DropMarkers struct{}

// Start implements Step.
func (*DropMarkers) Start(context.Context) (Applier, error) {
	return Func(func(b *Batch) error {
		b.keep(func(s *schemas.Sentence) bool { return len(s.Words) > 0 })
		return nil
	}), nil
}
