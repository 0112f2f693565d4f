package tree

import (
	"errors"
	"fmt"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/escape"
)

const ideographicSpace = "\u3000"

// inRole is for the labels of a tree with roles, where a colon ends the role.
var inRole = escape.NewSet("():")

// String returns the tree in Penn notation, on one line.
func (n *Node) String() string {
	return string(n.appendTo(make([]byte, 0, 256), false))
}

func (n *Node) appendTo(dst []byte, roles bool) []byte {
	dst = append(dst, '(')
	inLabel := escape.InTree
	if roles {
		inLabel = inRole
	}
	if roles && n.Role != "" {
		dst = append(inRole.Append(dst, n.Role), ':')
	}
	if n.Label != "" || n.IsLeaf() || roles && n.Role != "" {
		dst = inLabel.Append(dst, n.Label)
	}
	if n.IsLeaf() {
		dst = escape.InTree.Append(append(dst, ' '), n.Word)
	}
	for _, child := range n.Children {
		dst = child.appendTo(append(dst, ' '), roles || n.Label == Clause)
	}
	return append(dst, ')')
}

// Parse reads one tree in Penn notation and indexes it. A phrase may lack its
// label, as the root does in the Penn Treebank. Words and labels share the
// memory of text.
func Parse(text string) (*Node, error) {
	p := parser{text: text}
	p.skipSpace()
	if p.pos == len(text) {
		return nil, errors.New("there is no tree")
	}
	if text[p.pos] != '(' {
		return nil, p.fault("a tree must start with (")
	}
	size := min(strings.Count(text, "("), maxBlock)
	p.nodes, p.links, p.open = make([]Node, 0, size), make([]*Node, 0, size), make([]*Node, 0, 32)
	root, err := p.node(1, false)
	if err != nil {
		return nil, err
	}
	if p.skipSpace(); p.pos < len(text) {
		return nil, p.fault("text follows the end of the tree (is there a ) too many?)")
	}
	return root, nil
}

// maxBlock bounds how many nodes are allocated before any has been read.
const maxBlock = 4096

type parser struct {
	text  string
	pos   int
	words int
	nodes []Node  // the block that new nodes come from
	links []*Node // the block that Children slices come from
	open  []*Node // the children of the phrases not yet closed
}

// node reads the node whose opening bracket is at pos.
func (p *parser) node(depth int, roles bool) (*Node, error) {
	if depth > MaxDepth {
		return nil, fmt.Errorf("the tree is nested more than %d deep (are closing brackets missing?)", MaxDepth)
	}
	if len(p.nodes) == cap(p.nodes) {
		p.nodes = make([]Node, 0, maxBlock)
	}
	p.nodes = p.nodes[:len(p.nodes)+1]
	n := &p.nodes[len(p.nodes)-1]
	n.Start = p.words

	p.pos++
	p.skipSpace()
	label := p.token()
	if roles {
		if colon := strings.LastIndexByte(label, ':'); colon > 0 && colon < len(label)-1 {
			n.Role, label = escape.Undo(label[:colon]), label[colon+1:]
		}
	}
	n.Label = escape.Undo(label)
	afterLabel := p.pos
	p.skipSpace()

	if !p.at('(') {
		word := p.token()
		if word == "" && strings.Contains(p.text[afterLabel:p.pos], ideographicSpace) {
			word = ideographicSpace
		}
		if word == "" && p.at(')') {
			return nil, p.fault(fmt.Sprintf("(%.40s) has no word or no tag", label))
		}
		n.Word = escape.Undo(word)
		p.words++
		p.skipSpace()
	} else if err := p.children(n, depth, roles || n.Label == Clause); err != nil {
		return nil, err
	}

	switch {
	case p.pos == len(p.text):
		return nil, fmt.Errorf("the tree ends with %d bracket(s) still open", depth)
	case !p.at(')'):
		return nil, p.fault("a word lacks its own (TAG word) brackets")
	}
	p.pos++
	n.End = p.words
	return n, nil
}

func (p *parser) children(n *Node, depth int, roles bool) error {
	first := len(p.open)
	for p.at('(') {
		child, err := p.node(depth+1, roles)
		if err != nil {
			return err
		}
		p.open = append(p.open, child)
		p.skipSpace()
	}
	children := p.open[first:]
	if cap(p.links)-len(p.links) < len(children) {
		p.links = make([]*Node, 0, max(maxBlock, len(children)))
	}
	from := len(p.links)
	p.links = append(p.links, children...)
	n.Children, p.open = p.links[from:len(p.links):len(p.links)], p.open[:first]
	return nil
}

func (p *parser) at(c byte) bool { return p.pos < len(p.text) && p.text[p.pos] == c }

// spaceLen returns the bytes of the white space character at i, or 0.
func (p *parser) spaceLen(i int) int {
	switch c := p.text[i]; {
	case c == ' ' || '\t' <= c && c <= '\r':
		return 1
	case c == ideographicSpace[0] && strings.HasPrefix(p.text[i:], ideographicSpace):
		return len(ideographicSpace)
	}
	return 0
}

func (p *parser) skipSpace() {
	for p.pos < len(p.text) {
		size := p.spaceLen(p.pos)
		if size == 0 {
			return
		}
		p.pos += size
	}
}

func (p *parser) token() string {
	start, i := p.pos, p.pos
	for i < len(p.text) && p.text[i] != '(' && p.text[i] != ')' && p.spaceLen(i) == 0 {
		i++
	}
	p.pos = i
	return p.text[start:i]
}

// fault quotes the text around pos after the cause.
func (p *parser) fault(cause string) error {
	const context = 24
	near := p.text[max(0, p.pos-context):min(len(p.text), p.pos+context)]
	return fmt.Errorf("%s, near %q", cause, strings.Join(strings.Fields(strings.ToValidUTF8(near, "")), " "))
}
