package detect

import (
	"github.com/chunkbeam/chunkbeam/internal/corpus/columns"
	"github.com/chunkbeam/chunkbeam/internal/corpus/inline"
	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/notation"
	"github.com/chunkbeam/chunkbeam/internal/corpus/treebank"
	"github.com/chunkbeam/chunkbeam/internal/corpus/untagged"
)

// Spec is all that a parser must know of a file to start in its middle.
type Spec struct {
	Format string `json:"format"`
	// Body is the offset of the first line after a title or header row.
	Body int64 `json:"body,omitempty"`

	Tokens  inline.Layout  `json:"tokens,omitzero"`
	Columns columns.Layout `json:"columns,omitzero"`
	// Root is how the first line of a Penn tree is known.
	Root treebank.RootSign `json:"root,omitzero"`
}

// Parse sends the sentences of in to out. It does not know JSON Lines.
func Parse(in *lines.Scanner, spec Spec, out *notation.Sink) error {
	b := &notation.Builder{Out: out, In: in}
	var p notation.Parser
	switch {
	case spec.Format == notation.CoNLL || spec.Format == notation.CoNLLU:
		p = spec.Columns.Parser(b, spec.Format == notation.CoNLLU)
	case spec.Format == notation.Penn:
		p = treebank.Penn(b, spec.Root)
	case spec.Format == notation.Sinica:
		p = treebank.Sinica(b)
	case spec.Format == notation.Lancaster:
		p = treebank.Lancaster(b)
	case spec.Format == notation.Raw:
		p = untagged.Raw(b)
	case spec.Format == notation.Words:
		p = untagged.Words(b)
	default:
		p = spec.Tokens.Parser(b)
	}
	for out.Err() == nil && in.Scan() {
		if in.Line.Offset >= spec.Body {
			p.Line(&in.Line)
		}
	}
	if in.Err() != nil {
		return in.Err()
	}
	p.Flush()
	return out.Err()
}

// CanCut reports whether a file may be cut before line. prev is the last line
// before it that is not blank, and gap says whether blank ones lie between.
func (s Spec) CanCut(prev string, gap bool, line string) bool {
	switch {
	case s.Format == notation.CoNLL || s.Format == notation.CoNLLU:
		return gap
	case s.Format == notation.Penn:
		return treebank.PennStarts(s.Root, notation.Trim(prev), line)
	case s.Format == notation.Lancaster:
		return treebank.LancasterStarts(notation.Trim(prev), notation.Trim(line))
	}
	return s.Tokens.CanCut(prev, gap, line)
}
