// Package notation recognises, parses and writes the text formats of corpora.
//
// A parser takes lines one by one. Each format also has a test, on two
// neighbouring lines, for places where its parser holds no state. A file that
// is cut only there gives the same sentences in pieces as it does whole.
package notation

import (
	"fmt"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// The names of the formats.
const (
	Tagged       = "tagged"
	CKIP         = "ckip"
	Brackets     = "brackets"
	Tsinghua     = "tsinghua"
	PeoplesDaily = "peoples-daily"
	PennPOS      = "penn-pos"
	LOB          = "lob"
	CoNLL        = "conll"
	CoNLLU       = "conllu"
	Penn         = "penn"
	Sinica       = "sinica"
	Lancaster    = "lancaster"
	JSONLines    = "jsonl"
	Raw          = "raw"
	Words        = "words"
)

// Spec is all that a parser must know of a file to start in its middle.
type Spec struct {
	Format string `json:"format"`
	// Body is the offset of the first line after a title or header row.
	Body int64 `json:"body,omitempty"`

	// Separator stands between word and tag. It is ( for word(TAG).
	Separator byte `json:"separator,omitempty"`
	// Glued says that no space stands between word(TAG) tokens.
	Glued bool `json:"glued,omitempty"`
	// IDs is how many untagged fields at the start of a line name the sentence.
	IDs int `json:"ids,omitempty"`
	// Bare is the label of chunks whose brackets have none.
	Bare string `json:"bare,omitempty"`
	// Vertical says that word/TAG tokens stand one to a line.
	Vertical bool `json:"vertical,omitempty"`

	Columns columns `json:"columns,omitzero"`
	// Root is how the first line of a Penn tree is known.
	Root rootSign `json:"root,omitzero"`
}

type parser interface {
	// line takes the next line.
	line(*lines.Line)
	// flush ends the sentence in hand, if there is one.
	flush()
}

// Parse sends the sentences of in to out. It does not know JSON Lines.
func Parse(in *lines.Scanner, spec Spec, out *Sink) error {
	b := &builder{out: out, in: in}
	var p parser
	switch {
	case spec.Format == CoNLL || spec.Format == CoNLLU:
		p = &columnParser{builder: b, columns: spec.Columns, universal: spec.Format == CoNLLU}
	case spec.Format == Penn:
		p = &pennParser{builder: b, root: spec.Root}
	case spec.Format == Sinica:
		p = &sinicaParser{builder: b}
	case spec.Format == Lancaster:
		p = &lancasterParser{builder: b}
	case spec.Format == Raw:
		p = &rawParser{b}
	case spec.Format == Words:
		p = &wordParser{builder: b}
	case spec.Format == LOB:
		p = &lobParser{tokenReader: newTokenReader(b, spec)}
	case spec.Format == PennPOS || spec.Vertical:
		p = &posParser{tokenReader: newTokenReader(b, spec)}
	default:
		p = &taggedParser{newTokenReader(b, spec)}
	}
	for out.err == nil && in.Scan() {
		if in.Line.Offset >= spec.Body {
			p.line(&in.Line)
		}
	}
	if in.Err() != nil {
		return in.Err()
	}
	p.flush()
	return out.err
}

// CanCut reports whether a file may be cut before line. prev is the last line
// before it that is not blank, and gap says whether blank ones lie between.
func (s Spec) CanCut(prev string, gap bool, line string) bool {
	switch {
	case s.Format == CoNLL || s.Format == CoNLLU || s.Vertical:
		return gap
	case s.Format == Penn:
		return pennStarts(s.Root, trim(prev), line)
	case s.Format == Lancaster:
		return lancasterStarts(trim(prev), trim(line))
	case s.Format == LOB:
		return lobStarts(line)
	case s.Format == PennPOS:
		return posStarts(trim(prev), gap, trim(line), s.Separator)
	}
	return true
}

// IsBlank reports whether a line holds only white space.
func IsBlank(line string) bool { return trim(line) == "" }

// builder gathers a sentence, which may run over several lines.
type builder struct {
	out *Sink
	in  *lines.Scanner

	s     schemas.Sentence
	first int64    // the line on which s starts, or 0 between sentences
	text  []string // the lines of s, in case it is rejected

	cause     string // the first fault of s
	causeLine int64
}

// maxKeptLines bounds the lines that are kept to show a rejected sentence.
const maxKeptLines = 2000

// take makes l a line of the sentence in hand, or starts one with it.
func (b *builder) take(l *lines.Line) {
	if b.first == 0 {
		b.first, b.s.Offset = l.Number, l.Offset
	}
	if len(b.text) < maxKeptLines {
		b.text = append(b.text, l.Text)
	}
	if l.Damaged {
		b.fail("%v", lines.Damage(b.in.Charset))
	}
}

// fail marks the sentence as unreadable because of the current line.
func (b *builder) fail(format string, args ...any) {
	if b.cause == "" {
		b.cause, b.causeLine = fmt.Sprintf(format, args...), b.in.Line.Number
	}
}

// failWhole marks the sentence as unreadable where no one line is to blame.
func (b *builder) failWhole(format string, args ...any) {
	if b.cause == "" {
		b.cause, b.causeLine = fmt.Sprintf(format, args...), b.first
	}
}

// add appends a token, unless the sentence is full.
func (b *builder) add(word, tag string) {
	if len(b.s.Words) == MaxTokens {
		b.failWhole("%v", errTooLong)
		return
	}
	b.s.Words, b.s.Tags = append(b.s.Words, word), append(b.s.Tags, tag)
}

// finish sends the sentence in hand on, as a reject if it has a fault.
func (b *builder) finish() {
	if b.cause != "" {
		b.out.Refuse(b.causeLine, b.cause, strings.Join(b.text, "\n"))
	} else if len(b.s.Words) > 0 {
		b.s.Source = b.out.Source
		b.out.Accept(&b.s, b.first)
	}
	b.drop()
}

// drop forgets the sentence in hand.
func (b *builder) drop() {
	s := &b.s
	s.ID, s.Tree, s.Method = "", "", ""
	s.Words, s.Tags, s.Chunks = s.Words[:0], s.Tags[:0], s.Chunks[:0]
	b.first, b.text, b.cause = 0, b.text[:0], ""
}
