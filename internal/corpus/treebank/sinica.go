package treebank

import (
	"errors"
	"fmt"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/marks"
	"github.com/chunkbeam/chunkbeam/internal/corpus/sentence"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tree"
)

// sinicaParser reads the Sinica Treebank, which has a clause on each line:
//
//	#7:7.[12] S(agent:NP(Head:Nab:貓)|Head:VA4:睡覺)#，(COMMACATEGORY)
type sinicaParser struct {
	*sentence.Builder
	rest string // what is left of the line

	// The nodes of one tree, and the lists of their children, are reused for the next.
	nodes []tree.Node
	links []*tree.Node
	open  []*tree.Node
}

func (p *sinicaParser) Line(l *lines.Line) {
	text := lines.Trim(l.Text)
	if marks.IsMarkup(text) {
		text, _ = marks.StripMarkup(text)
		if !sinicaNode.MatchString(text) {
			return
		}
	}
	if text == "" || marks.IsComment(text) && !marks.HasSinicaHeader(text) && !sinicaNode.MatchString(text) {
		return
	}
	p.Take(l)
	if root, err := p.clause(text); err != nil {
		p.Fail("%v", err)
	} else if p.Cause == "" {
		root.Index(0)
		p.SetTree(root, "top")
	}
	p.Finish()
}

func (p *sinicaParser) Flush() {}

// cutSinicaHeader splits "#1:1.[4257] NP(…" after the header, which ends at
// its ] or at a space.
func cutSinicaHeader(text string) (id, rest string) {
	head, _, _ := strings.Cut(text, "(")
	if !strings.HasPrefix(head, "#") {
		return "", text
	}
	end := strings.IndexByte(head, ']') + 1
	if end == 0 || end == len(head) { // the ] of a feature on the root is no end
		end = strings.LastIndexFunc(lines.Trim(head), lines.IsSpace)
		if end < 0 {
			end = len(head) - len(strings.TrimLeft(head, "#0123456789:."))
		}
	}
	return lines.Trim(text[1:end]), lines.Trim(text[end:])
}

func (p *sinicaParser) clause(text string) (*tree.Node, error) {
	size := strings.Count(text, "|") + strings.Count(text, "(") + 2
	if size > sentence.MaxNodes {
		return nil, sentence.ErrTooLong
	}
	if cap(p.nodes) < size {
		p.nodes, p.links = make([]tree.Node, 0, 2*size), make([]*tree.Node, 0, 2*size)
	}
	p.nodes, p.links, p.open = p.nodes[:0], p.links[:0], p.open[:0]
	p.S.ID, p.rest = cutSinicaHeader(text)
	root, err := p.node(2)
	if err != nil {
		return nil, err
	}
	if root.IsLeaf() {
		return nil, errors.New("the line holds no tree (want one such as NP(Head:Nab:書))")
	}
	p.open = append(p.open, root)
	marks, ok := strings.CutPrefix(lines.Trim(p.rest), "#")
	if !ok && marks != "" {
		return nil, fmt.Errorf("%.30q follows the end of the tree (is there a ) too many?)", marks)
	}
	for marks = lines.Trim(marks); marks != ""; {
		// The mark itself may be a bracket: )(PARENTHESISCATEGORY).
		word, rest, _ := strings.Cut(marks[1:], "(")
		tag, rest, closed := strings.Cut(rest, ")")
		if !closed || tag == "" {
			return nil, fmt.Errorf("the punctuation %.30q after the tree has no tag (want word(TAG))", marks)
		}
		p.open = append(p.open, p.newNode(tree.Node{Word: lines.Trim(marks[:1+len(word)]), Label: tag}))
		marks = lines.Trim(rest)
	}
	return p.newNode(tree.Node{Label: tree.Clause, Children: p.open}), nil
}

func (p *sinicaParser) newNode(n tree.Node) *tree.Node {
	p.nodes = append(p.nodes, n)
	return &p.nodes[len(p.nodes)-1]
}

// node reads role:CATEGORY(child|child) or role:TAG:word.
func (p *sinicaParser) node(depth int) (*tree.Node, error) {
	if depth > tree.MaxDepth {
		return nil, fmt.Errorf("the tree is nested more than %d deep", tree.MaxDepth)
	}
	end := 0
	for end < len(p.rest) && p.rest[end] != '|' && p.rest[end]|1 != ')' {
		end++
	}
	phrase := end < len(p.rest) && p.rest[end] == '('
	role, body, hasRole := strings.Cut(p.rest[:end], ":")
	if !hasRole {
		role, body = "", role
	}
	for { // a role may be doubled, as in Head:Head:Nab:鱟
		doubled, rest, _ := strings.Cut(body, ":")
		if !isRole(doubled) || rest == "" || !phrase && !strings.Contains(rest, ":") {
			break
		}
		body = rest
	}
	label, word, hasWord := strings.Cut(body, ":")
	n := p.newNode(tree.Node{Role: lines.Trim(role), Label: lines.Trim(label)})
	switch {
	case n.Label == "":
	case hasWord:
		p.rest = p.rest[end-len(word):]
		n.Word = p.word()
		if n.Word != "" {
			return n, nil
		}
	case phrase:
		p.rest = p.rest[end:]
		return n, p.children(n, depth)
	}
	return nil, fmt.Errorf("want role:TAG:word or role:PHRASE(…) at %.30q", p.rest)
}

// word reads up to the | or ) that ends a word. Round brackets that pair up
// within the word belong to it, and so does a delimiter that is all of it.
func (p *sinicaParser) word() string {
	s := p.rest
	if len(s) > 1 && (s[0] == '|' || s[0] == '(') && (s[1] == '|' || s[1] == ')') || strings.HasPrefix(s, ")|") && p.lastIsMark() {
		p.rest = s[1:]
		return s[:1]
	}
	end := 0
	for ; end < len(s) && s[end] != '|' && s[end] != ')'; end++ {
		if s[end] == '(' {
			inner := strings.IndexAny(s[end+1:], "()|:")
			if inner < 0 || s[end+1+inner] != ')' {
				return ""
			}
			end += 1 + inner
		}
	}
	p.rest = s[end:]
	return lines.Trim(s[:end])
}

// lastIsMark reports whether the newest node is tagged as a bracket.
func (p *sinicaParser) lastIsMark() bool {
	return strings.EqualFold(p.nodes[len(p.nodes)-1].Label, "PARENTHESISCATEGORY")
}

func (p *sinicaParser) children(n *tree.Node, depth int) error {
	first := len(p.open)
	for p.rest[0] != ')' {
		p.rest = p.rest[1:]
		child, err := p.node(depth + 1)
		if err != nil {
			return err
		}
		p.open = append(p.open, child)
		p.rest = strings.TrimLeft(p.rest, " \t")
		if p.rest == "" || p.rest[0] == '#' {
			return fmt.Errorf("the tree ends with %d bracket(s) still open", depth-1)
		}
		if p.rest[0] != '|' && p.rest[0] != ')' {
			return fmt.Errorf("want | or ) at %.30q", p.rest)
		}
	}
	p.rest = p.rest[1:]
	from := len(p.links)
	p.links = append(p.links, p.open[first:]...)
	n.Children, p.open = p.links[from:len(p.links):len(p.links)], p.open[:first]
	return nil
}

// isRole reports whether s is spelt like a thematic role and unlike a tag.
func isRole(s string) bool {
	if len(s) < 4 {
		return false
	}
	return s == "Head" || s == "HEAD" || strings.HasPrefix(s, "DUMMY") || strings.Trim(s, "abcdefghijklmnopqrstuvwxyz") == ""
}
