// Package untagged reads documents of running text, and words without tags.
//
// A document is a text file, or a row of JSON, CSV, a sheet or Parquet. Its text is passed on in passages.
package untagged

import (
	"github.com/chunkbeam/chunkbeam/internal/corpus/format"
	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/sentence"
)

// Words is a sentence on each line, with spaces between its words.
var Words = format.Format{
	Names: []string{format.Words}, Layout: &wordLayout{}, OnRequest: true,
	Propose: func(*format.Head) (format.Layout, error) { return &wordLayout{}, nil },
}

type wordLayout struct{}

func (*wordLayout) Reader() format.Reader {
	return format.Reader{Format: format.Words, CanCut: format.CutAnywhere, Parser: func(b *sentence.Builder) format.Parser {
		return &wordParser{Builder: b}
	}}
}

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
