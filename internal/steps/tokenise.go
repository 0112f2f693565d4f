package steps

import (
	"context"
	"unicode/utf8"

	"github.com/chunkbeam/chunkbeam/schemas"
)

// Tokenise finds the words of the sentences that Split made, and their offsets. A Segmenter gives their tags as well.
type Tokenise struct{ *Text }

// wordFinder appends the words of a text, and perhaps their tags.
type wordFinder func(words, tags []string, text string) ([]string, []string)

func wordFinderOf(p *Pack) wordFinder {
	if segmenter, ok := p.NewTagger().(Segmenter); ok {
		return segmenter.Analyse
	}
	return func(words, tags []string, text string) ([]string, []string) { return p.Tokens.Words(words, text), tags }
}

// Start implements Step.
func (t *Tokenise) Start(ctx context.Context) (Applier, error) {
	finderOf := byLanguage(ctx, t.Text, wordFinderOf)
	var words, tags []string
	return Func(func(b *Batch) error {
		for i := range b.Sentences {
			s := &b.Sentences[i]
			if len(s.Words) > 0 || s.Text == "" {
				continue
			}
			findWords, err := finderOf(s.Language)
			if err != nil {
				return err
			}
			words, tags = findWords(words[:0], tags[:0], s.Text)
			s.Words, s.Tags = b.Texts(words), b.Texts(tags)
			if len(words) > 0 {
				place(b, s)
			}
		}
		b.keep(func(s *schemas.Sentence) bool { return len(s.Words) > 0 || s.Text == "" })
		return nil
	}), nil
}

// place sets the offsets of a sentence's words, and trims its text to them.
func place(b *Batch, s *schemas.Sentence) {
	text, offset := s.Text, s.Starts[0]
	s.Starts, s.Ends = b.newOffsets(len(s.Words)), b.newOffsets(len(s.Words))
	isASCII := utf8.RuneCountInString(text) == len(text)
	width := func(piece string) int {
		if isASCII {
			return len(piece)
		}
		return utf8.RuneCountInString(piece)
	}
	first, end := find(text, 0, s.Words[0]), 0
	for i, word := range s.Words {
		start := end
		if start < len(text) && text[start] == ' ' {
			start++
		}
		start = find(text, start, word)
		s.Starts[i] = offset + width(text[end:start])
		offset, end = s.Starts[i]+width(word), start+len(word)
		s.Ends[i] = offset
	}
	s.Text = text[first:end]
}
