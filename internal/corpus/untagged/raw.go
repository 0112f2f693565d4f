// Package untagged reads running text, and words without tags.
package untagged

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/chunkbeam/chunkbeam/internal/corpus/format"
	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/sentence"
)

// Format is running text, or words between spaces.
var Format = format.Format{
	Names: []string{format.Raw, format.Words}, Layout: &layout{}, OnRequest: true,
	Propose: func(h *format.Head) (format.Layout, error) { return &layout{h.Format}, nil },
}

type layout struct {
	Format string `json:"format"`
}

func (l *layout) Reader() format.Reader {
	return format.Reader{Format: l.Format, CanCut: format.CutAnywhere, Parser: func(b *sentence.Builder) format.Parser {
		if l.Format == format.Raw {
			return &rawParser{b}
		}
		return &wordParser{Builder: b}
	}}
}

// wordParser reads a sentence of untagged words from each line.
type wordParser struct {
	*sentence.Builder
	fields lines.Splitter
}

func (p *wordParser) Line(l *lines.Line) {
	p.fields.Split(l.Text)
	if p.fields.Len() == 0 {
		return
	}
	p.Take(l)
	if p.fields.Len() > sentence.MaxTokens {
		p.Fail("%v", sentence.ErrTooLong)
	} else {
		for i := range p.fields.Len() {
			p.S.Words = append(p.S.Words, p.fields.At(i))
		}
	}
	p.Finish()
}

func (p *wordParser) Flush() {}

// rawParser cuts running text into sentences, each of which is one "word".
type rawParser struct{ *sentence.Builder }

func (p *rawParser) Line(l *lines.Line) {
	if l.Damaged {
		p.Take(l)
		p.Finish()
		return
	}
	offset := l.Offset
	for text := l.Text; ; {
		rest := strings.TrimLeftFunc(text, unicode.IsSpace)
		if strings.TrimRight(rest, "\x1a") == "" { // DOS ends a file with Ctrl-Z
			return
		}
		offset += int64(p.In.Charset.Width(text[:len(text)-len(rest)]))
		end := sentenceEnd(rest)
		p.Take(l)
		p.S.Offset, p.S.Words = offset, append(p.S.Words, strings.TrimSpace(rest[:end]))
		p.Finish()
		offset += int64(p.In.Charset.Width(rest[:end]))
		text = rest[end:]
	}
}

func (p *rawParser) Flush() {}

const (
	wideStops = "。！？｡"
	closers   = "」』”’）》〉】〕］｝)]}"
)

// sentenceEnd returns the length of the first sentence of text. One that has
// no end within MaxTokens characters is cut at its last comma or space.
func sentenceEnd(text string) int {
	chars, pause, quoted := 0, 0, false
	for i := 0; i < len(text); chars++ {
		if chars == sentence.MaxTokens {
			if pause > 0 {
				return pause
			}
			return i
		}
		r, size := utf8.DecodeRuneInString(text[i:])
		next := i + size
		switch {
		case r == '"':
			quoted = !quoted
		case r == ' ' || r == '，' || r == '；':
			pause = next
		case r == '.' || r == '!' || r == '?' || r >= 0x3000 && strings.ContainsRune(wideStops, r):
			end := next + stopLen(text[next:], quoted)
			if size > 1 || isStopAt(text, i, end) {
				return end
			}
		}
		i = next
	}
	return len(text)
}

// stopLen measures the further stops, closing quotes and brackets that start
// text. It stays within a few dozen bytes, which keeps the search linear.
func stopLen(text string, quoted bool) int {
	for i, r := range text {
		if r == '"' && quoted {
			quoted = false
		} else if i > 48 || !strings.ContainsRune(wideStops+closers+".!?…'", r) {
			return i
		}
	}
	return len(text)
}

// abbreviations are the words whose full stop often precedes a capital.
var abbreviations = strings.Fields(`mr mrs ms dr prof st jr sr gen gov sen rep rev col lt sgt capt hon messrs
	mt ft no vs etc inc co corp ltd fig vol pp cf jan feb aug sept oct nov dec`)

// isStopAt reports whether the ASCII stop at i, which with what follows it
// runs to end, clearly ends a sentence.
func isStopAt(text string, i, end int) bool {
	before, _ := utf8.DecodeLastRuneInString(text[:i])
	if unicode.Is(unicode.Han, before) {
		return text[i] != '.' || end == len(text) || text[end] == ' ' || text[end] >= utf8.RuneSelf && end == i+1
	}
	after := strings.TrimLeftFunc(text[end:], lines.IsSpace)
	if len(after) == len(text)-end {
		return after == ""
	}
	first, _ := utf8.DecodeRuneInString(strings.TrimLeft(after, `"'“‘([`))
	if !unicode.IsUpper(first) && !unicode.Is(unicode.Han, first) {
		return false
	}
	if text[i] != '.' {
		return true
	}
	word := strings.TrimLeft(text[strings.LastIndexAny(text[:i], " \t")+1:i], `"'([`)
	if len(word) == 1 && lines.IsLetter(word[0]) || len(word) > 2 && word[len(word)-2] == '.' && lines.IsLetter(word[len(word)-1]) {
		return false // an initial, or a word such as U.S. or e.g.
	}
	for _, short := range abbreviations {
		if strings.EqualFold(word, short) {
			return false
		}
	}
	return true
}
