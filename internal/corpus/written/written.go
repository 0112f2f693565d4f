// Package written finds a sentence's words in its text, so that a phrase can be shown as it was written.
package written

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/chunkbeam/chunkbeam/schemas"
)

// Places holds where the words of one sentence lie in its Text. The zero value is ready for Find.
type Places struct {
	s *schemas.Sentence
	// starts has the byte at which each word starts, or -1 if the text spells it otherwise, as French does "de le".
	starts []int
}

// longestDetour bounds, in bytes, the text that stands for a word which it does not spell.
const longestDetour = 24

// Find finds the words of a sentence, which must stay as it is while p is in use.
func (p *Places) Find(s *schemas.Sentence) {
	p.s, p.starts = s, p.starts[:0]
	if s.Text == "" {
		return
	}
	at, lost := 0, 0
	for _, word := range s.Words {
		start := At(s.Text, at, word)
		if start < 0 && lost > 0 {
			start = resume(s.Text, at, word, lost)
		}
		p.starts = append(p.starts, start)
		if start < 0 {
			lost++
		} else {
			at, lost = start+len(word), 0
		}
	}
}

// At returns where a word starts if only white space and invisible characters lie between from and it, or else -1.
func At(text string, from int, word string) int {
	for !strings.HasPrefix(text[from:], word) {
		r, size := utf8.DecodeRuneInString(text[from:])
		if size == 0 || r != ' ' && !unicode.IsSpace(r) && !unicode.In(r, unicode.Cf, unicode.Cc, unicode.Variation_Selector) {
			return -1
		}
		from += size
	}
	return from
}

// resume looks for a word after some that were not found. It may not start within another word.
func resume(text string, from int, word string, lost int) int {
	var before rune
	for i, r := range text[from:min(from+lost*longestDetour, len(text))] {
		inWord := unicode.IsLetter(before) && unicode.IsLetter(r)
		if i > 0 && !inWord && strings.HasPrefix(text[from+i:], word) {
			return from + i
		}
		before = r
	}
	return -1
}

// Known reports whether the sentence has a text.
func (p *Places) Known() bool { return len(p.starts) > 0 }

// Joined reports whether word i is known to follow the one before it with no space.
func (p *Places) Joined(i int) bool {
	if i <= 0 || i >= len(p.starts) || p.starts[i-1] < 0 || p.starts[i] < 0 {
		return false
	}
	return p.starts[i] == p.starts[i-1]+len(p.s.Words[i-1])
}

// Phrase returns the words [start, end) as the text has them. Where it does not, they are parted by spaces.
func (p *Places) Phrase(start, end int) string {
	words := p.s.Words
	if p.Known() && !slices.Contains(p.starts[start:end], -1) {
		return p.s.Text[p.starts[start] : p.starts[end-1]+len(words[end-1])]
	}
	return p.Join(words, start, end)
}

// Join returns words [start, end), or their lemmas, with a space wherever the text may have one.
func (p *Places) Join(words []string, start, end int) string {
	if start+1 == end {
		return words[start]
	}
	var text strings.Builder
	for i := start; i < end; i++ {
		if i > start && !p.Joined(i) {
			text.WriteByte(' ')
		}
		text.WriteString(words[i])
	}
	return text.String()
}
