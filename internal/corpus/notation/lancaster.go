package notation

import (
	"regexp"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tree"
)

// lancasterParser reads the Lancaster Parsed Corpus, in which a phrase has its
// label on both brackets and a reference may stand before each sentence:
//
//	A01 1
//	[S[P by_IN [N Trevor_NP Williams_NP N]P] ._. S]
type lancasterParser struct {
	*builder
	fields splitter
	prev   string
	stack  []*tree.Node // the open phrases, below a root without a label
	nodes  int
}

var (
	lancasterFirst = regexp.MustCompile(`^\[S&?(?:\[|` + space + `)`)
	lancasterLast  = regexp.MustCompile(`(?:\]|` + space + `)S&?\]$`)
)

// lancasterStarts reports whether line surely begins a sentence.
func lancasterStarts(prev, line string) bool {
	id, _ := cutReference(line)
	return id != "" || lancasterFirst.MatchString(line) && lancasterLast.MatchString(prev[max(0, len(prev)-8):])
}

func (p *lancasterParser) line(l *lines.Line) {
	text := unwrapped(trim(l.Text), '_')
	if text == "" {
		if len(p.stack) == 1 {
			p.flush()
		}
		return
	}
	// With a reference, only the next one or a blank line ends a sentence.
	if lancasterStarts(p.prev, text) || len(p.stack) == 1 && p.s.ID == "" {
		p.flush()
		p.drop()
	}
	p.prev = text
	id, rest := cutReference(text)
	if id != "" {
		p.s.ID = id
	}
	if rest == "" || p.first == 0 && (isMarkup(text) || isComment(text) && !strings.Contains(text, "_")) {
		return
	}
	if p.take(l); len(p.stack) == 0 {
		p.stack = append(p.stack, &tree.Node{})
	}
	p.fields.split(strings.ReplaceAll(rest, noBreakSpace, " "))
	if p.nodes += p.fields.len(); p.nodes > maxFields {
		p.failWhole("%v", errTooLong)
	}
	for i := 0; i < p.fields.len() && p.cause == ""; i++ {
		p.field(p.fields.at(i))
	}
	if p.cause != "" {
		p.stack = p.stack[:1]
	}
}

// field reads a token, or a run of brackets such as N]P][V.
func (p *lancasterParser) field(field string) {
	if word, tag, ok := cutToken(field, '_'); ok {
		if len(word) > 1 && word[0] == '[' && isLetter(word[1]) || closerIn(tag) > 0 && isLetter(tag[0]) {
			p.fail("a bracket touches the token %.40q (put a space between them)", field)
		}
		p.attach(&tree.Node{Word: word, Label: tag})
		return
	}
	for rest := field; rest != "" && p.cause == ""; {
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
			p.fail("token %.40q has no tag (want word_TAG)", field)
		}
	}
}

func (p *lancasterParser) attach(n *tree.Node) {
	parent := p.stack[len(p.stack)-1]
	parent.Children = append(parent.Children, n)
}

func (p *lancasterParser) open(label string) {
	if p.nodes++; len(p.stack) >= tree.MaxDepth-1 || p.nodes > maxNodes {
		p.fail("the tree is nested more than %d deep", tree.MaxDepth)
		return
	}
	n := &tree.Node{Label: labelOr(label)}
	p.attach(n)
	p.stack = append(p.stack, n)
}

func (p *lancasterParser) close(label string) {
	n := p.stack[len(p.stack)-1]
	switch {
	case len(p.stack) == 1:
		p.fail("%.20s] closes a phrase that was never opened", label)
	case label != "" && !strings.EqualFold(label, n.Label):
		p.fail("%.20s] closes the phrase [%.20s", label, n.Label)
	case n.IsLeaf():
		p.fail("the phrase [%.20s holds no word", n.Label)
	default:
		p.stack = p.stack[:len(p.stack)-1]
	}
}

func (p *lancasterParser) flush() {
	if p.first == 0 {
		return
	}
	if len(p.stack) > 1 {
		p.failWhole("the phrase [%.20s is never closed", p.stack[len(p.stack)-1].Label)
	}
	if root := p.stack[0]; p.cause == "" && !root.IsLeaf() {
		if len(root.Children) == 1 && !root.Children[0].IsLeaf() {
			root = root.Children[0]
		}
		root.Index(0)
		p.setTree(root, "top")
	}
	p.stack, p.nodes = p.stack[:0], 0
	p.finish()
}
