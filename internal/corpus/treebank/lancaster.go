package treebank

import (
	"cmp"
	"regexp"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/marks"
	"github.com/chunkbeam/chunkbeam/internal/corpus/sentence"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tree"
)

// lancasterParser reads the Lancaster Parsed Corpus, in which a phrase has its
// label on both brackets and a reference may stand before each sentence:
//
//	A01 1
//	[S[P by_IN [N Trevor_NP Williams_NP N]P] ._. S]
type lancasterParser struct {
	*sentence.Builder
	fields lines.Splitter
	prev   string
	stack  []*tree.Node // the open phrases, below a root without a label
	nodes  int
}

var (
	lancasterFirst = regexp.MustCompile(`^\[S&?(?:\[|` + lines.Space + `)`)
	lancasterLast  = regexp.MustCompile(`(?:\]|` + lines.Space + `)S&?\]$`)
)

// lancasterStarts reports whether line surely begins a sentence.
func lancasterStarts(prev, line string) bool {
	id, _ := marks.CutReference(line)
	return id != "" || lancasterFirst.MatchString(line) && lancasterLast.MatchString(prev[max(0, len(prev)-8):])
}

func (p *lancasterParser) Line(l *lines.Line) {
	text := marks.Unwrapped(lines.Trim(l.Text), '_')
	if text == "" {
		if len(p.stack) == 1 {
			p.Flush()
		}
		return
	}
	// With a reference, only the next one or a blank line ends a sentence.
	if lancasterStarts(p.prev, text) || len(p.stack) == 1 && p.S.ID == "" {
		p.Flush()
		p.Drop()
	}
	p.prev = text
	id, rest := marks.CutReference(text)
	p.S.ID = cmp.Or(id, p.S.ID)
	if rest == "" || p.First == 0 && (marks.IsMarkup(text) || marks.IsComment(text) && !strings.Contains(text, "_")) {
		return
	}
	p.Take(l)
	if len(p.stack) == 0 {
		p.stack = append(p.stack, &tree.Node{})
	}
	p.fields.Split(strings.ReplaceAll(rest, lines.NoBreakSpace, " "))
	p.nodes += p.fields.Len()
	if p.nodes > lines.MaxFields {
		p.FailWhole("%v", sentence.ErrTooLong)
	}
	for i := 0; i < p.fields.Len() && p.Cause == ""; i++ {
		p.field(p.fields.At(i))
	}
	if p.Cause != "" {
		p.stack = p.stack[:1]
	}
}

// field reads a token, or a run of brackets such as N]P][V.
func (p *lancasterParser) field(field string) {
	if word, tag, ok := lines.CutToken(field, '_'); ok {
		if len(word) > 1 && word[0] == '[' && lines.IsLetter(word[1]) || lines.CloserIn(tag) > 0 && lines.IsLetter(tag[0]) {
			p.Fail("a bracket touches the token %.40q (put a space between them)", field)
		}
		p.attach(&tree.Node{Word: word, Label: tag})
		return
	}
	for rest := field; rest != "" && p.Cause == ""; {
		if rest[0] == '[' {
			end := 1 + strings.IndexAny(rest[1:], "[]")
			if end == 0 {
				end = len(rest)
			}
			p.open(rest[1:end])
			rest = rest[end:]
		} else if label, after, ok := strings.Cut(rest, "]"); ok {
			p.close(label)
			rest = after
		} else {
			p.Fail("token %.40q has no tag (want word_TAG)", field)
		}
	}
}

func (p *lancasterParser) attach(n *tree.Node) {
	parent := p.stack[len(p.stack)-1]
	parent.Children = append(parent.Children, n)
}

func (p *lancasterParser) open(label string) {
	p.nodes++
	if len(p.stack) >= tree.MaxDepth-1 || p.nodes > sentence.MaxNodes {
		p.Fail("the tree is nested more than %d deep", tree.MaxDepth)
		return
	}
	n := &tree.Node{Label: sentence.LabelOr(label)}
	p.attach(n)
	p.stack = append(p.stack, n)
}

func (p *lancasterParser) close(label string) {
	n := p.stack[len(p.stack)-1]
	switch {
	case len(p.stack) == 1:
		p.Fail("%.20s] closes a phrase that was never opened", label)
	case label != "" && !strings.EqualFold(label, n.Label):
		p.Fail("%.20s] closes the phrase [%.20s", label, n.Label)
	case n.IsLeaf():
		p.Fail("the phrase [%.20s holds no word", n.Label)
	default:
		p.stack = p.stack[:len(p.stack)-1]
	}
}

func (p *lancasterParser) Flush() {
	if p.First == 0 {
		return
	}
	if len(p.stack) > 1 {
		p.FailWhole("the phrase [%.20s is never closed", p.stack[len(p.stack)-1].Label)
	}
	if root := p.stack[0]; p.Cause == "" && !root.IsLeaf() {
		if len(root.Children) == 1 && !root.Children[0].IsLeaf() {
			root = root.Children[0]
		}
		root.Index(0)
		p.SetTree(root, "top")
	}
	p.stack, p.nodes = p.stack[:0], 0
	p.Finish()
}
