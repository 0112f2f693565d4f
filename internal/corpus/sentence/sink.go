package sentence

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tree"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// MaxTokens bounds the length of a sentence.
const MaxTokens = 100_000

// MaxNodes bounds the phrases and words of a tree before it is parsed.
const MaxNodes = 10 * MaxTokens

// maxRejectBytes bounds the text that a reject keeps.
const maxRejectBytes = 64 << 10

// ErrTooLong is the fault of a sentence of more than MaxTokens.
var ErrTooLong = fmt.Errorf("the sentence is longer than the limit of %d tokens (are sentence breaks missing?)", MaxTokens)

// ErrEnough is what a callback returns to end a reading early.
var ErrEnough = errors.New("enough has been read")

// Sink receives the sentences of one file and counts them. After a callback
// has failed it passes nothing more on.
type Sink struct {
	Source string
	// Chunks is the kind of chunk to take from trees, or empty for the default.
	Chunks    string
	SkipTrees bool
	// Dependencies says that heads give chunks even if Chunks is not flat.
	Dependencies bool
	// Rows, if set, holds the place of each word's row while Sentence runs.
	Rows *[]lines.Range
	// Check, if set, says why a sentence is to be rejected after all.
	Check func(*schemas.Sentence) error
	// Sentence, Passage, Reject and Lend may be nil.
	Passage  func(*Passage) error
	Sentence func(s *schemas.Sentence, line int64) error
	Reject   func(schemas.Reject) error
	Lend     func(*schemas.Sentence)

	Documents, Sentences, Tokens, Rejected int64
	// Taken is the kind of chunk that was first taken from a tree.
	Taken string

	err error
}

// Err returns the error of the callback that failed, if one has.
func (k *Sink) Err() error { return k.err }

// Accept passes a sentence on.
func (k *Sink) Accept(s *schemas.Sentence, line int64) {
	if k.Check != nil {
		if fault := k.Check(s); fault != nil {
			k.Refuse(line, fault.Error(), show(s))
			return
		}
	}
	k.Sentences++
	k.Tokens += int64(len(s.Words))
	if k.Sentence != nil && k.err == nil {
		k.err = k.Sentence(s, line)
	}
}

func show(s *schemas.Sentence) string {
	tokens := make([]string, len(s.Tags))
	for i, tag := range s.Tags {
		tokens[i] = s.Words[i] + "/" + tag
	}
	return strings.Join(tokens, " ")
}

// Stop ends the reading because of what stands at an offset.
func (k *Sink) Stop(offset int64, cause error) {
	if k.err == nil {
		k.err = fmt.Errorf("%s: at byte %d: %w", k.Source, offset, cause)
	}
}

// AcceptPassage passes running text on.
func (k *Sink) AcceptPassage(p *Passage) {
	if k.Passage != nil && k.err == nil {
		k.err = k.Passage(p)
	}
}

// Refuse passes on a sentence that could not be read.
func (k *Sink) Refuse(line int64, cause, text string) {
	k.Rejected++
	if len(text) > maxRejectBytes {
		text = text[:maxRejectBytes] + "…"
	}
	if k.Reject != nil && k.err == nil {
		text = strings.Clone(strings.ToValidUTF8(text, "\uFFFD"))
		k.err = k.Reject(schemas.Reject{File: k.Source, Line: line, Cause: strings.ToValidUTF8(cause, "\uFFFD"), Text: text})
	}
}

// TakeChunks replaces the chunks of s by those of its indexed tree. usual is
// the kind to take if the user chose none.
func (k *Sink) TakeChunks(s *schemas.Sentence, root *tree.Node, usual string) {
	kind := cmp.Or(k.Chunks, usual)
	if kind == "flat" && usual != "flat" {
		kind = "base" // the rules for flat chunks know only Penn labels
	}
	k.Taken = cmp.Or(k.Taken, kind)
	s.Chunks, s.Brackets = tree.Chunks(s.Chunks[:0], root, kind), s.Brackets[:0]
	if kind == tree.All {
		s.Brackets = tree.Brackets(s.Brackets, root)
	}
}

// UsualChunks returns the kind of chunk that a tree in Penn notation gives by
// default: top for Sinica trees, flat for the others.
func UsualChunks(root *tree.Node) string {
	if root.Label == tree.Clause {
		return "top"
	}
	return "flat"
}

// ParseTree is tree.Parse in bounded memory.
func ParseTree(text string) (*tree.Node, error) {
	if len(text) > MaxNodes && strings.Count(text, ")") > MaxNodes {
		return nil, ErrTooLong
	}
	return tree.Parse(text)
}

// LabelOr gives a chunk without a label the usual one.
func LabelOr(label string) string { return cmp.Or(label, schemas.NoLabel) }
