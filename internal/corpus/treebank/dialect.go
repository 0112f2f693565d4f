package treebank

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/format"
	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/sentence"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tagset"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tree"
)

// Dialect is how a treebank's leaves differ from the Penn Treebank's (TAG word).
type Dialect struct {
	// Lemmas says that a leaf is (TAG word lemma), as in CESS.
	Lemmas bool `json:"lemmas,omitempty"`
	// Hyphens says that a leaf is (TAG word-lemma), as in IcePaHC.
	Hyphens bool `json:"hyphens,omitempty"`
	// Boxed says that a leaf is (TAG (word)).
	Boxed bool `json:"boxed,omitempty"`
	// Slashes says that a leaf is word/TAG, and a phrase a chunk, as NLTK prints them.
	Slashes bool `json:"slashes,omitempty"`
	// Functions says that labels start with a function, as in Floresta's H+n.
	Functions bool `json:"functions,omitempty"`
	// Empties says that ID, CODE and elements such as *pro* stand among the words with no -NONE-.
	Empties bool `json:"empties,omitempty"`
}

// findDialect looks at the innermost brackets of a sample.
func findDialect(sample []format.SampleLine) (d Dialect) {
	var text strings.Builder
	for _, l := range sample {
		if l.Trimmed[0] != '#' {
			text.WriteString(l.Trimmed + "\n")
		}
	}
	if strings.HasPrefix(text.String(), "("+tree.FlatRoot) {
		return d
	}
	var bare, pairs, triples, hyphens, functions int
	for piece := range strings.SplitSeq(text.String(), "(") {
		inner, _, closed := strings.Cut(piece, ")")
		switch atoms := lines.Fields(inner); {
		case !closed || len(atoms) == 0:
		case len(atoms) == 1:
			bare += count(!tagset.IsPunctuation(atoms[0]))
		case atoms[0] == "ID" || strings.HasPrefix(atoms[1], "*") && len(atoms[1]) > 2 && isEmpty(atoms[0], atoms[1]):
			d.Empties = d.Empties || !strings.EqualFold(atoms[0], "-NONE-")
		case len(atoms) == 3:
			triples++
		case atoms[0] != "CODE":
			pairs++
			hyphens += count(len(atoms[1]) > 2 && strings.Contains(atoms[1][1:len(atoms[1])-1], "-"))
			functions += count(strings.Index(atoms[0], "+") > 0)
		}
	}
	d.Boxed = bare > pairs+triples
	d.Lemmas = triples > pairs && !d.Boxed
	d.Hyphens, d.Functions = pairs > 2 && 5*hyphens >= 4*pairs, pairs > 1 && 5*functions >= 4*pairs
	d.Empties = d.Empties || d.Boxed || d.Lemmas || d.Hyphens
	return d
}

func count(b bool) int {
	if b {
		return 1
	}
	return 0
}

var (
	starred  = regexp.MustCompile(`^\*(?:[\w?-]+\*)?(?:-\d+)?$`)
	wordlike = regexp.MustCompile(`(?i)^(?:NUM|CD|CARD|Z|SYM|NFP|PU|FW|F[a-z]{1,2}$|\W)`)
)

// isEmpty reports an element that is no word of the text: *pro*, *T*-1, or a 0 or * that is not tagged as a number or sign.
func isEmpty(label, word string) bool {
	if word == "0" || word == "*" {
		return !wordlike.MatchString(label) || strings.EqualFold(label, "-NONE-")
	}
	return word[0] == '*' && starred.MatchString(word)
}

// dialectParser reads one tree. Unlike tree.Parse it lets words and phrases stand side by side.
type dialectParser struct {
	Dialect
	rest   string
	nodes  int
	id     string
	lemmas []string
}

// parse returns the indexed tree without its empty elements, or nil if that leaves nothing.
func (p *dialectParser) parse(text string) (*tree.Node, error) {
	p.rest = lines.Trim(text)
	if !strings.HasPrefix(p.rest, "(") {
		return nil, fmt.Errorf("a tree must start with (, not %.20q", p.rest)
	}
	root, err := p.node(1)
	if err == nil && lines.Trim(p.rest) != "" {
		err = fmt.Errorf("%.20q follows the end of the tree (is there a ) too many?)", lines.Trim(p.rest))
	}
	if err == nil && root != nil {
		root.Index(0)
	}
	return root, err
}

// atom returns the next word or label, or nothing if a bracket or the end comes first.
func (p *dialectParser) atom() string {
	isSpace := func(r rune) bool {
		return lines.IsSpace(r) && r != rune(literalOpen[0]) && r != rune(literalClose[0])
	}
	p.rest = strings.TrimLeftFunc(p.rest, isSpace)
	end := strings.IndexFunc(p.rest, func(r rune) bool { return r == '(' || r == ')' || isSpace(r) })
	if end < 0 {
		end = len(p.rest)
	}
	atom := p.rest[:end]
	p.rest = p.rest[end:]
	return atom
}

func (p *dialectParser) node(depth int) (*tree.Node, error) {
	p.nodes++
	if depth > tree.MaxDepth || p.nodes > sentence.MaxNodes {
		return nil, fmt.Errorf("the tree is nested more than %d deep, or has more than %d nodes", tree.MaxDepth, sentence.MaxNodes)
	}
	p.rest = p.rest[1:]
	n, lemmas, phrases := &tree.Node{Label: p.atom()}, len(p.lemmas), 0
	var atoms []string
	for {
		var child *tree.Node
		var err error
		switch atom := p.atom(); {
		case atom != "" && p.Slashes:
			child, err = p.slashed(atom)
		case atom != "":
			atoms = append(atoms, atom)
		case p.rest == "":
			return nil, fmt.Errorf("the tree ends with %d bracket(s) still open", depth)
		case p.rest[0] == ')':
			p.rest = p.rest[1:]
			return p.finish(n, atoms, phrases, lemmas)
		case p.Boxed && phrases == 0 && n.Label != "" && boxedWord.MatchString(p.rest[:min(len(p.rest), 512)]):
			word, rest, _ := strings.Cut(p.rest[1:], ")")
			atoms, p.rest = append(atoms, lines.OneSpace(word)), rest
		default:
			phrases++
			child, err = p.node(depth + 1)
		}
		if err != nil {
			return nil, err
		} else if child != nil {
			n.Children = append(n.Children, child)
		}
	}
}

var boxedWord = regexp.MustCompile(`^\(` + lines.Space + `*[^()\x00- \x{3000}\x{A0}][^()]*\)` + lines.Space + `*\)`)

func (p *dialectParser) slashed(token string) (*tree.Node, error) {
	word, tag, ok := lines.CutToken(token, '/')
	p.nodes++
	if !ok {
		return nil, fmt.Errorf("token %.40q has no tag (want word/TAG)", token)
	}
	return &tree.Node{Word: word, Label: tag}, nil
}

// finish makes a phrase, a leaf or nothing of what stood in a pair of brackets.
func (p *dialectParser) finish(n *tree.Node, atoms []string, phrases, lemmas int) (*tree.Node, error) {
	if p.Empties && slices.Contains([]string{"ID", "CODE", "METADATA"}, n.Label) {
		p.lemmas = p.lemmas[:lemmas]
		if n.Label == "ID" {
			p.id = strings.Join(atoms, " ")
		}
		return nil, nil
	}
	if plus := strings.LastIndexByte(n.Label[:max(len(n.Label)-1, 0)], '+'); p.Functions && plus >= 0 {
		n.Label = n.Label[plus+1:]
	}
	switch {
	case len(atoms) > 0 && phrases > 0:
		return nil, fmt.Errorf("the word %.20q lacks its own (TAG word) brackets", atoms[0])
	case len(n.Children) > 0:
		return n, nil
	case phrases > 0:
		return nil, nil
	case n.Label == "":
		return nil, errors.New("a pair of brackets is empty")
	case len(atoms) == 0 && p.Empties && isEmpty("", n.Label):
		return nil, nil
	case len(atoms) == 0 && !tagset.IsPunctuation(n.Label):
		return nil, fmt.Errorf("(%.40s) has no word or no tag", n.Label)
	case len(atoms) == 0:
		atoms = []string{n.Label}
	case len(atoms) > 1+count(p.Lemmas):
		return nil, fmt.Errorf("the word %.20q lacks its own (TAG word) brackets", atoms[len(atoms)-1])
	case strings.EqualFold(n.Label, "-NONE-"), p.Empties && isEmpty(n.Label, atoms[0]):
		return nil, nil
	}
	n.Word = atoms[0]
	lemma := atoms[len(atoms)-1]
	if parts := strings.Split(n.Word, "-"); p.Hyphens && len(parts) > 1 {
		// A hyphen of the word is in its lemma too.
		word, rest := strings.Join(parts[:(len(parts)+1)/2], "-"), strings.Join(parts[(len(parts)+1)/2:], "-")
		if word != "" && rest != "" {
			n.Word, lemma = word, rest
		}
	}
	if p.Lemmas || p.Hyphens {
		p.lemmas = append(p.lemmas, lemma)
	}
	return n, nil
}
