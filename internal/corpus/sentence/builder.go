// Package sentence builds the sentences that readers find, and passes them on or rejects them.
package sentence

import (
	"fmt"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tree"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Builder gathers a sentence, which may run over several lines.
type Builder struct {
	Out *Sink
	In  *lines.Scanner

	S     schemas.Sentence
	First int64    // the line on which S starts, or 0 between sentences
	Text  []string // the lines of S, in case it is rejected

	Cause     string // the first fault of S
	causeLine int64
	taken     int64 // the last line in Text
	open      []int // the brackets of S that are not yet closed
}

// maxKeptLines bounds the lines that are kept to show a rejected sentence.
const maxKeptLines = 2000

// Take makes l a line of the sentence in hand, or starts one with it.
func (b *Builder) Take(l *lines.Line) {
	if b.First == 0 {
		b.First, b.S.Offset = l.Number, l.Offset
	}
	if l.Number != b.taken && len(b.Text) < maxKeptLines {
		b.Text, b.taken = append(b.Text, l.Text), l.Number
	}
	if l.Damaged {
		b.Fail("%v", lines.Damage(b.In.Charset))
	}
}

// Fail marks the sentence as unreadable because of the current line.
func (b *Builder) Fail(format string, args ...any) {
	b.FailAt(b.In.Line.Number, format, args...)
}

// FailAt marks the sentence as unreadable because of a line.
func (b *Builder) FailAt(line int64, format string, args ...any) {
	if b.Cause == "" {
		b.Cause, b.causeLine = fmt.Sprintf(format, args...), line
	}
}

// FailWhole marks the sentence as unreadable where no one line is to blame.
func (b *Builder) FailWhole(format string, args ...any) {
	b.FailAt(b.First, format, args...)
}

// Add appends a token, unless the sentence is full.
func (b *Builder) Add(word, tag string) {
	if len(b.S.Words) == MaxTokens {
		b.FailWhole("%v", ErrTooLong)
		return
	}
	b.S.Words, b.S.Tags = append(b.S.Words, word), append(b.S.Tags, tag)
}

// Finish sends the sentence in hand on, as a reject if it has a fault.
func (b *Builder) Finish() {
	if len(b.open) > 0 {
		b.FailWhole("a bracket opens that is never closed")
	}
	if b.Cause != "" {
		b.Out.Refuse(b.causeLine, b.Cause, strings.Join(b.Text, "\n"))
	} else if len(b.S.Words) > 0 {
		b.S.Source = b.Out.Source
		DropBlankLemmas(&b.S)
		b.Out.Accept(&b.S, b.First)
		if b.Out.Lend != nil {
			b.Out.Lend(&b.S)
		}
	}
	b.Drop()
}

// Drop forgets the sentence in hand, but not its document.
func (b *Builder) Drop() {
	s := &b.S
	s.ID, s.Tree, s.Method, s.Text = "", "", "", ""
	s.Starts, s.Ends = s.Starts[:0], s.Ends[:0]
	s.Words, s.Tags, s.Chunks = s.Words[:0], s.Tags[:0], s.Chunks[:0]
	s.Lemmas, s.Brackets = s.Lemmas[:0], s.Brackets[:0]
	b.First, b.Text, b.Cause, b.taken, b.open = 0, b.Text[:0], "", 0, b.open[:0]
}

// SetTree fills the sentence in hand from an indexed tree without traces.
func (b *Builder) SetTree(root *tree.Node, usual string) {
	if root.End > MaxTokens {
		b.FailWhole("%v", ErrTooLong)
		return
	}
	b.S.Words, b.S.Tags = root.Tokens(b.S.Words[:0], b.S.Tags[:0])
	b.S.Method = schemas.MethodGold
	b.Out.TakeChunks(&b.S, root, usual)
	if !b.Out.SkipTrees {
		b.S.Tree = root.String()
	}
}
