package notation

import "github.com/chunkbeam/chunkbeam/internal/corpus/lines"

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

// Parse sends the sentences of in to out. It does not know JSON Lines.
func Parse(in *lines.Scanner, spec Spec, out *Sink) error {
	b := &Builder{Out: out, In: in}
	var p Parser
	switch {
	case spec.Format == CoNLL || spec.Format == CoNLLU:
		p = &columnParser{Builder: b, columns: spec.Columns, universal: spec.Format == CoNLLU}
	case spec.Format == Penn:
		p = &pennParser{Builder: b, root: spec.Root}
	case spec.Format == Sinica:
		p = &sinicaParser{Builder: b}
	case spec.Format == Lancaster:
		p = &lancasterParser{Builder: b}
	case spec.Format == Raw:
		p = &rawParser{b}
	case spec.Format == Words:
		p = &wordParser{Builder: b}
	case spec.Format == LOB:
		p = &lobParser{tokenReader: newTokenReader(b, spec)}
	case spec.Format == PennPOS || spec.Vertical:
		p = &posParser{tokenReader: newTokenReader(b, spec)}
	default:
		p = &taggedParser{newTokenReader(b, spec)}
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
	case s.Format == CoNLL || s.Format == CoNLLU || s.Vertical:
		return gap
	case s.Format == Penn:
		return pennStarts(s.Root, Trim(prev), line)
	case s.Format == Lancaster:
		return lancasterStarts(Trim(prev), Trim(line))
	case s.Format == LOB:
		return lobStarts(line)
	case s.Format == PennPOS:
		return posStarts(Trim(prev), gap, Trim(line), s.Separator)
	}
	return true
}
