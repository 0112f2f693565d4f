package notation

import (
	"regexp"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/lines"
	"github.com/chunkbeam/chunkbeam/internal/tree"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// flatRoot labels a tree that only spells out chunks: each phrase below it is
// a chunk, and each word directly below it is outside all chunks.
const flatRoot = "CHUNKS"

// rootSign is what shows that a line starts a tree, whatever came before. It
// lets reading pick up after a tree whose brackets do not balance.
type rootSign string

const (
	rootUnknown rootSign = ""
	rootMargin  rootSign = "margin"  // only roots start at the left margin
	rootWrapper rootSign = "wrapper" // roots are "( (" or "(ROOT"
)

func (r rootSign) starts(line string) bool {
	switch r {
	case rootMargin:
		return strings.HasPrefix(line, "(")
	case rootWrapper:
		label, ok := strings.CutPrefix(trim(line), "(")
		label = trim(label)
		if end := strings.IndexAny(label, " \t()"); end >= 0 {
			label = label[:end]
		}
		return ok && tree.IsWrapper(label)
	}
	return false
}

// pennParser reads Penn trees. It gathers the lines of a tree, and of anything
// indented below it, before parsing, so that a bracket too many rejects the
// tree instead of making sentences of its parts.
type pennParser struct {
	*builder
	root rootSign

	buf           []byte
	depth, indent int
	literal       bool   // whether buf has stand-ins for brackets that are words
	id            string // from markup or a comment, for the next tree
}

// Stand-ins for the words in (PU () and (PU )), which some treebanks leave unescaped.
const literalOpen, literalClose = "\x01", "\x02"

var literalBracket = regexp.MustCompile(`\([^\s()]+ [()]\)`)

func (p *pennParser) line(l *lines.Line) {
	text := trim(l.Text)
	if text == "" {
		if p.depth <= 0 || p.root == rootUnknown {
			p.flush()
		}
		return
	}
	indent := strings.Index(l.Text, text[:1])
	markup := isMarkup(text)
	if markup || p.root.starts(l.Text) || p.depth <= 0 && indent <= p.indent && text[0] != ')' {
		p.flush()
	}
	if text[0] == '<' || text[len(text)-1] == '>' {
		inner, id := stripMarkup(text)
		if id != "" {
			p.id = id
		}
		if text = inner; text == "" || markup && !pennLeaf.MatchString(text) {
			return
		}
	}
	if p.first == 0 {
		if isComment(text) {
			if id := idInComment(text); id != "" {
				p.id = id
			}
			return
		}
		p.indent = indent
	}
	p.take(l)
	if hasLiteralBracket(text) {
		text, p.literal = literalBracket.ReplaceAllStringFunc(text, standIn), true
	}
	p.depth += strings.Count(text, "(") - strings.Count(text, ")")
	if len(p.buf)+len(text) > lines.MaxBytes {
		p.failWhole("the tree is longer than the limit of %d MiB (are closing brackets missing?)", lines.MaxBytes>>20)
	} else {
		p.buf = append(append(p.buf, text...), '\n')
	}
}

// hasLiteralBracket is a quick test for what literalBracket matches.
func hasLiteralBracket(text string) bool {
	if strings.Contains(text, " ()") {
		return true
	}
	for {
		i := strings.Index(text, " ))")
		if i < 0 {
			return false
		}
		if i > 0 && text[i-1] != ')' && text[i-1] != ' ' {
			return true
		}
		text = text[i+3:]
	}
}

func standIn(leaf string) string {
	word := literalOpen
	if strings.HasSuffix(leaf, "))") {
		word = literalClose
	}
	return leaf[:len(leaf)-2] + word + ")"
}

func (p *pennParser) flush() {
	if p.first == 0 {
		return
	}
	text, first, offset := string(p.buf), p.first, p.s.Offset
	p.s.ID = p.id
	p.buf, p.depth, p.id = p.buf[:0], 0, ""
	defer func() { p.literal = false }()
	if p.cause != "" || !isForest(text) {
		p.parse(text)
		p.finish()
		return
	}
	for text != "" {
		one := text[:treeEnd(text)]
		rest := strings.TrimLeftFunc(text[len(one):], isSpace)
		if p.first == 0 || rest != "" {
			p.first, p.s.Offset, p.text = first, offset, append(p.text[:0], one)
		}
		p.parse(one)
		p.finish()
		if used := text[:len(text)-len(rest)]; rest != "" {
			first += int64(strings.Count(used, "\n"))
			offset += int64(p.in.Charset.Width(used))
		}
		text = rest
	}
}

// treeEnd returns the length of the balanced tree that starts text, or 0.
func treeEnd(text string) int {
	if !strings.HasPrefix(text, "(") {
		return 0
	}
	depth := 0
	for i := range len(text) {
		if c := text[i]; c|1 == ')' { // ( is 0x28 and ) is 0x29
			if depth += 1 - 2*int(c&1); depth == 0 {
				return i + 1
			}
		}
	}
	return 0
}

// isForest reports whether text is balanced trees and nothing else.
func isForest(text string) bool {
	for text != "" {
		end := treeEnd(text)
		if end == 0 {
			return false
		}
		text = strings.TrimLeftFunc(text[end:], isSpace)
	}
	return true
}

// parse fills the sentence in hand from the text of one tree.
func (p *pennParser) parse(text string) {
	if p.cause != "" {
		return
	}
	root, err := ParseTree(text)
	if err != nil && strings.Contains(text, noBreakSpace) {
		root, err = ParseTree(strings.ReplaceAll(text, noBreakSpace, " "))
	}
	if err != nil {
		p.failWhole("%v", err)
		return
	}
	if p.literal {
		root.Walk(func(n *tree.Node) {
			switch n.Word {
			case literalOpen:
				n.Word = "("
			case literalClose:
				n.Word = ")"
			}
		})
	}
	if root.Label == flatRoot && !root.IsLeaf() {
		p.setChunks(root)
	} else if root = tree.Prune(root); root == nil {
		p.failWhole("the tree holds only traces, and no word")
	} else {
		p.setTree(root, UsualChunks(root))
	}
}

// setChunks fills the sentence in hand from a tree below flatRoot.
func (p *pennParser) setChunks(root *tree.Node) {
	if root.End > MaxTokens {
		p.failWhole("%v", errTooLong)
		return
	}
	p.s.Words, p.s.Tags = root.Tokens(p.s.Words, p.s.Tags)
	p.s.Method = schemas.MethodGold
	for _, n := range root.Children {
		if !n.IsLeaf() {
			p.s.Chunks = append(p.s.Chunks, schemas.Chunk{Start: n.Start, End: n.End, Label: labelOr(n.Label), Confidence: 1})
		}
	}
}

func labelOr(label string) string {
	if label == "" {
		return schemas.NoLabel
	}
	return label
}
