package detect

import (
	"cmp"

	"github.com/chunkbeam/chunkbeam/internal/corpus/columns"
	"github.com/chunkbeam/chunkbeam/internal/corpus/inline"
	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/literal"
	"github.com/chunkbeam/chunkbeam/internal/corpus/markup"
	"github.com/chunkbeam/chunkbeam/internal/corpus/notation"
	"github.com/chunkbeam/chunkbeam/internal/corpus/records"
	"github.com/chunkbeam/chunkbeam/internal/corpus/rows"
	"github.com/chunkbeam/chunkbeam/internal/corpus/treebank"
	"github.com/chunkbeam/chunkbeam/internal/corpus/untagged"
)

// Spec is all that a parser must know of a file to start in its middle.
type Spec struct {
	Format string `json:"format"`
	// Body is the offset of the first line after a title or header row.
	Body int64 `json:"body,omitempty"`
	// Mark is how a line starts a document, and Document the one that holds the start of the piece.
	Mark     notation.DocumentMark `json:"mark,omitempty"`
	Document string                `json:"document,omitempty"`

	// At most one of these is set, by the family of the format.
	Tokens    *inline.Layout    `json:"tokens,omitempty"`
	Delimited *inline.Delimited `json:"delimited,omitempty"`
	Columns   *columns.Layout   `json:"columns,omitempty"`
	Trees     *treebank.Layout  `json:"trees,omitempty"`
	Records   *records.Layout   `json:"records,omitempty"`
	Literal   *literal.Layout   `json:"literal,omitempty"`
	Markup    *markup.Layout    `json:"markup,omitempty"`
}

// lineFormat is a format whose parser takes lines one by one.
type lineFormat interface {
	Parser(*notation.Builder) notation.Parser
	CanCut(prev string, gap bool, line string) bool
}

func (s *Spec) lineFormat() lineFormat {
	switch {
	case s.Tokens != nil:
		return s.Tokens
	case s.Delimited != nil:
		return s.Delimited
	case s.Columns != nil:
		return s.Columns
	case s.Trees != nil:
		return s.Trees
	}
	return untagged.Format(s.Format)
}

// Rows returns the role of each field, if the format gives rows of them.
func (s *Spec) Rows() *rows.Layout {
	switch {
	case s.Delimited != nil:
		return &s.Delimited.Rows
	case s.Columns != nil:
		return &s.Columns.Rows
	case s.Records != nil:
		return &s.Records.Rows
	case s.Literal != nil:
		return &s.Literal.Rows
	case s.Markup != nil:
		return &s.Markup.Rows
	}
	return nil
}

// Parse sends the sentences of in to out.
func (s *Spec) Parse(in *lines.Scanner, o records.Options, out *notation.Sink) (err error) {
	b := &notation.Builder{Out: out, In: in}
	b.S.Document = s.Document
	switch {
	case s.Records != nil:
		err = s.Records.ReadJSON(in, s.Body, o, out)
	case s.Literal != nil:
		err = s.Literal.Read(b, s.Body)
	case s.Markup != nil:
		err = s.Markup.Read(b)
	default:
		s.parseLines(b)
	}
	return cmp.Or(in.Err(), out.Err(), err)
}

func (s *Spec) parseLines(b *notation.Builder) {
	p, l := s.lineFormat().Parser(b), &b.In.Line
	for b.Out.Err() == nil && b.In.Scan() {
		if s.Mark != "" {
			if name, ok := s.Mark.At(l); ok {
				p.Flush()
				b.S.Document = name
			}
		}
		if l.Offset >= s.Body {
			p.Line(l)
		}
	}
	if b.In.Err() == nil {
		p.Flush()
	}
}

// CanSplit reports whether a file has places at which it may be cut.
func (s *Spec) CanSplit() bool { return s.Markup == nil && (s.Literal == nil || s.Literal.CanCut()) }

// CanCut reports whether a file may be cut before line. prev is the last line
// before it that is not blank, and gap says whether blank ones lie between.
func (s *Spec) CanCut(prev string, gap bool, line string) bool {
	return s.CanSplit() && s.lineFormat().CanCut(prev, gap, line)
}

// HasDocuments reports whether a line may name the document of those after it.
func (s *Spec) HasDocuments() bool {
	return s.Mark != "" || s.Columns != nil && s.Columns.Rows.Document != 0
}

// DocumentAt returns the document that holds what follows l, if l names it.
func (s *Spec) DocumentAt(l *lines.Line) (name string, ok bool) {
	if s.Mark != "" {
		return s.Mark.At(l)
	}
	return s.Columns.DocumentAt(l.Text)
}
