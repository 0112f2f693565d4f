// Package treebank reads the notations of phrase-structure trees.
package treebank

import (
	"cmp"
	"regexp"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/marks"
	"github.com/chunkbeam/chunkbeam/internal/corpus/sentence"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tree"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// RootSign is what shows that a line starts a tree, whatever came before. It
// lets reading pick up after a tree whose brackets do not balance.
// The zero value says that nothing does.
type RootSign struct {
	// Wrapper says that roots, and only they, are "( (" or "(ROOT".
	Wrapper bool `json:"wrapper,omitempty"`
	// Outdented says that roots, and only they, are indented by Margin or less.
	Outdented bool `json:"outdented,omitempty"`
	Margin    int  `json:"margin,omitempty"`
}

func (r RootSign) starts(line string) bool {
	indent := indentOf(line)
	label, ok := strings.CutPrefix(line[indent:], "(")
	if !ok || !r.Wrapper {
		return ok && r.Outdented && indent <= r.Margin
	}
	label = lines.Trim(label)
	if end := strings.IndexFunc(label, func(r rune) bool { return r == '(' || r == ')' || lines.IsSpace(r) }); end >= 0 {
		label = label[:end]
	}
	return tree.IsWrapper(label)
}

// indentOf returns the bytes of white space that start a line.
func indentOf(line string) int {
	i := 0
	for i < len(line) && line[i] <= ' ' {
		i++
	}
	return len(line) - len(strings.TrimLeftFunc(line[i:], lines.IsSpace))
}

// pennStarts reports whether line surely begins a tree or its SGML wrapper.
func pennStarts(root RootSign, prev, line string) bool {
	if text := lines.Trim(line); marks.IsMarkup(text) {
		return marks.MarkupID.MatchString(text)
	}
	// Markup or a comment may hold the id of the tree.
	return root.starts(line) && strings.HasSuffix(prev, ")") && prev[0] != '<' && !marks.IsComment(prev)
}

// pennParser reads Penn trees. It gathers the lines of a tree, and of anything
// indented below it, before parsing, so that a bracket too many rejects the
// tree instead of making sentences of its parts.
type pennParser struct {
	*sentence.Builder
	root    RootSign
	dialect Dialect

	buf           []byte
	depth, indent int
	literal       bool   // whether buf has stand-ins for brackets that are words
	id            string // from markup or a comment, for the next tree
}

// Stand-ins for the words in (PU () and (PU )), which some treebanks leave unescaped.
const literalOpen, literalClose = "\x01", "\x02"

// In word/TAG, a bracket that touches the slash is the word or the tag.
var (
	wordBrackets = strings.NewReplacer("(/", literalOpen+"/", ")/", literalClose+"/")
	tagBrackets  = strings.NewReplacer("/(", "/"+literalOpen, "/)", "/"+literalClose)
	literals     = strings.NewReplacer(literalOpen, "(", literalClose, ")")
)

func (p *pennParser) Line(l *lines.Line) {
	text := lines.Trim(l.Text)
	if text == "" {
		if p.depth <= 0 || p.root == (RootSign{}) {
			p.Flush()
		}
		return
	}
	indent := indentOf(l.Text)
	markup := marks.IsMarkup(text)
	if p.dialect.Functions && marks.HasSinicaHeader(text) {
		p.Flush()
		p.id = ""
		return
	}
	if markup || p.root.starts(l.Text) || p.depth <= 0 && indent <= p.indent && text[0] != ')' {
		p.Flush()
	}
	if text[0] == '<' || text[len(text)-1] == '>' {
		inner, id := marks.StripMarkup(text)
		text, p.id = inner, cmp.Or(id, p.id)
		if text == "" || markup && !pennLeaf.MatchString(text) {
			return
		}
	}
	if p.First == 0 {
		if marks.IsComment(text) {
			p.id = cmp.Or(marks.IDInComment(text), p.id)
			return
		}
		p.indent = indent
	}
	p.Take(l)
	if len(p.buf)+len(text) > lines.MaxBytes {
		p.FailWhole("the tree is longer than the limit of %d MiB (are closing brackets missing?)", lines.MaxBytes>>20)
		p.buf = p.buf[:0]
	}
	if p.dialect.Slashes && strings.ContainsAny(text, "()") {
		text, p.literal = tagBrackets.Replace(wordBrackets.Replace(text)), true
	}
	at := len(p.buf)
	p.buf = append(append(p.buf, text...), '\n')
	p.depth += balance(text)
	for i := 2; i+1 < len(text) && !p.dialect.Slashes; i++ {
		if c := text[i]; c|1 == ')' && text[i+1] == ')' && text[i-1] != ')' && endsWithLabel(text[max(0, i-64):i]) {
			p.buf[at+i], p.literal = literalOpen[0]+c&1, true
			p.depth += 2*int(c&1) - 1
		}
	}
}

// endsWithLabel reports whether text ends as "(PU " does, so that a word must follow.
func endsWithLabel(text string) bool {
	label := strings.TrimRightFunc(text, lines.IsSpace)
	gap := text[len(label):]
	if gap == "" || strings.Contains(gap, " "+lines.IdeographicSpace) { // then the wide space is the word
		return false
	}
	start := strings.LastIndexFunc(label, func(r rune) bool { return r == '(' || r == ')' || lines.IsSpace(r) })
	return start >= 0 && start < len(label)-1 && label[start] == '('
}

func (p *pennParser) Flush() {
	if p.First == 0 {
		return
	}
	text, first, offset := string(p.buf), p.First, p.S.Offset
	p.S.ID = p.id
	p.buf, p.depth, p.id = p.buf[:0], 0, ""
	defer func() { p.literal = false }()
	if p.Cause != "" || !isForest(text) {
		p.parse(text)
		p.Finish()
		return
	}
	for text != "" {
		one := text[:treeEnd(text)]
		rest := strings.TrimLeftFunc(text[len(one):], lines.IsSpace)
		if p.First == 0 || rest != "" {
			p.First, p.S.Offset, p.Text = first, offset, append(p.Text[:0], one)
		}
		p.parse(one)
		p.Finish()
		if used := text[:len(text)-len(rest)]; rest != "" {
			first += int64(strings.Count(used, "\n"))
			offset += int64(p.In.Charset.Width(used))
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
			depth += 1 - 2*int(c&1)
			if depth == 0 {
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
		text = strings.TrimLeftFunc(text[end:], lines.IsSpace)
	}
	return true
}

// parse fills the sentence in hand from the text of one tree.
func (p *pennParser) parse(text string) {
	if p.Cause != "" {
		return
	}
	root, err := p.tree(text)
	if err != nil {
		p.FailWhole("%v", err)
	}
	if err != nil || root == nil {
		return
	}
	if p.literal {
		root.Walk(func(n *tree.Node) { n.Word, n.Label = literals.Replace(n.Word), literals.Replace(n.Label) })
	}
	if (root.Label == tree.FlatRoot || p.dialect.Slashes) && !root.IsLeaf() {
		p.setChunks(root)
		return
	}
	if strings.Contains(text, "-none-") { // a treebank saved in lower case
		root.Walk(func(n *tree.Node) {
			if n.Label == "-none-" {
				n.Label = "-NONE-"
			}
		})
	}
	root = tree.Prune(root)
	if root == nil {
		p.FailWhole("the tree holds only traces, and no word")
	} else {
		p.SetTree(root, sentence.UsualChunks(root))
	}
}

var barePunctuation = regexp.MustCompile(`\([^\s\w()]+\)`)

// tree parses the text of one tree, which is nil if it holds only what is no text.
func (p *pennParser) tree(text string) (root *tree.Node, err error) {
	if p.dialect == (Dialect{}) {
		root, err = sentence.ParseTree(text)
		if err != nil && strings.Contains(text, lines.NoBreakSpace) {
			root, err = sentence.ParseTree(strings.ReplaceAll(text, lines.NoBreakSpace, " "))
		}
		if err == nil || !barePunctuation.MatchString(text) {
			return root, err
		}
	}
	d := dialectParser{Dialect: p.dialect, lemmas: p.S.Lemmas}
	root, err = d.parse(text)
	p.S.ID, p.S.Lemmas = cmp.Or(d.id, p.S.ID), d.lemmas
	return root, err
}

// setChunks fills the sentence in hand from a tree below FlatRoot.
func (p *pennParser) setChunks(root *tree.Node) {
	if root.End > sentence.MaxTokens {
		p.FailWhole("%v", sentence.ErrTooLong)
		return
	}
	p.S.Words, p.S.Tags = root.Tokens(p.S.Words, p.S.Tags)
	p.S.Method = schemas.MethodGold
	root.Walk(func(n *tree.Node) {
		if n != root && !n.IsLeaf() {
			p.S.Brackets = append(p.S.Brackets, schemas.Chunk{Start: n.Start, End: n.End, Label: sentence.LabelOr(n.Label), Confidence: 1})
		}
	})
	p.ChunkBrackets()
}
