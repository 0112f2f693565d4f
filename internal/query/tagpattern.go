package query

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// NLTK matches a tag pattern as a regular expression over the characters of a
// string such as "<VBD>{<DT><NN>}". So do we, because grammars lean on that,
// often by accident: <[^V]+> runs over several tags, and <PRP$> matches none.

// charTest tests a character r, given the one before it. Either is noChar at the ends of the string.
type charTest func(before, r rune) bool

const noChar = -1

// expansion is a tag pattern rewritten as a regular expression.
type expansion struct {
	text   []byte
	origin []int // by byte of text: its offset in the rule
}

var tagSyntax = regexp.MustCompile(`^(?:[^{}<>]|\{\d+,?\}|\{\d*,\d+\}|<[^{}<>]+>)*`)

// expand rewrites rule[from:to] as NLTK's tag_pattern2re_pattern does. The
// second result is the offset of a misplaced bracket, or -1.
func expand(rule string, from, to int) (e expansion, fault int) {
	var bare expansion // with its dots as they were
	escaped := false
	for i, r := range rule[from:to] {
		if unicode.IsSpace(r) {
			continue
		}
		text := string(r)
		switch r {
		case '<':
			text = "(<("
		case '>':
			text = ")>)"
		}
		if bare.add(text, from+i); r == '.' && !escaped {
			text = `[^\{\}<>]`
		}
		e.add(text, from+i)
		escaped = r == '\\' && !escaped
	}
	e.origin = append(e.origin, to)
	if valid := len(tagSyntax.Find(bare.text)); valid < len(bare.text) {
		return e, bare.origin[valid]
	}
	return e, -1
}

func (e *expansion) add(text string, origin int) {
	e.text, e.origin = append(e.text, text...), append(e.origin, slices.Repeat([]int{origin}, len(text))...)
}

// regexParser reads Python's regular expressions, as far as they are regular.
type regexParser struct {
	scanner
	tests    *[]charTest
	foldCase bool
}

func (p *regexParser) parse() *node {
	n := p.alternatives(p.sequence)
	if p.rest() != "" {
		p.fail(p.at, `this ) closes no group (for the tag, write \))`)
	}
	return n
}

func (p *regexParser) sequence() *node {
	n := sequence()
	for p.rest() != "" && !p.before("|)") {
		if p.take("(?i)") {
			p.foldCase = true
			continue
		}
		item := p.item()
		if repeated := p.quantifier(item); repeated != nil {
			if item, repeated.lazy = repeated, p.take("?"); p.before("?*+{") {
				p.fail(p.at, "a repeat cannot follow a repeat (put the first in parentheses)")
			}
		}
		n.parts = append(n.parts, item)
	}
	return n
}

func (p *regexParser) item() *node {
	start := p.at
	switch {
	case p.before("?*+{"):
		p.fail(start, `there is nothing here to repeat (any tag is <.*>, and a sign stands for itself after a \)`)
	case p.take("("):
		return p.group(start)
	case p.take("^"), p.take(`\A`):
		return p.test(opPeek, func(before, _ rune) bool { return before == noChar })
	case p.take("$"), p.take(`\Z`):
		return &node{op: opEnd}
	case p.take(`\b`):
		return p.test(opPeek, func(before, r rune) bool { return isWordChar(before) != isWordChar(r) })
	case p.take(`\B`):
		return p.test(opPeek, func(before, r rune) bool { return isWordChar(before) == isWordChar(r) })
	}
	var negated bool
	var members []func(rune) bool
	if p.take("[") {
		negated, members = p.take("^"), p.class(start)
	} else {
		_, member := p.char()
		members = append(members, member)
	}
	foldCase := p.foldCase
	return p.test(opTest, func(_, r rune) bool {
		return negated != slices.ContainsFunc(members, func(has func(rune) bool) bool {
			return has(r) || foldCase && (has(unicode.ToLower(r)) || has(unicode.ToUpper(r)))
		})
	})
}

func (p *regexParser) test(op op, t charTest) *node {
	*p.tests = append(*p.tests, t)
	return &node{op: op, arg: len(*p.tests) - 1}
}

func (p *regexParser) group(start int) *node {
	defer func(outer bool) { p.foldCase = outer }(p.foldCase)
	n := sequence()
	switch {
	case p.take("?="):
		n.op = opAhead
	case p.take("?!"):
		n.op = opNotAhead
	case p.take("?i:"):
		p.foldCase = true
	case p.take("?:"):
	case p.before("?"):
		p.fail(p.at, "after (? only : = ! and i are understood")
	}
	if n.parts = append(n.parts, p.alternatives(p.sequence)); !p.take(")") {
		p.fail(start, `a ( is never closed (for the tag, write \()`)
	}
	return n
}

var posixClass = regexp.MustCompile(`^\[:\w+:\]`)

// class parses the members of [a-z\d] and its closing bracket.
func (p *regexParser) class(start int) (members []func(rune) bool) {
	for len(members) == 0 || !p.take("]") {
		at := p.at
		if p.rest() == "" {
			p.fail(start, `this [ is never closed (for the tag, write \[)`)
			break
		} else if posixClass.MatchString(p.rest()) {
			p.fail(at, "versions of NLTK read this class differently (write a range such as A-Z)")
		}
		lo, member := p.char()
		if lo != noChar && !strings.HasPrefix(p.rest(), "-]") && p.take("-") {
			hi, _ := p.char()
			if member = func(r rune) bool { return lo <= r && r <= hi }; hi < lo {
				p.fail(at, "this range does not run from a lower character to a higher one")
			}
		}
		members = append(members, member)
	}
	return members
}

func isWordChar(r rune) bool { return r == '_' || unicode.In(r, unicode.L, unicode.M, unicode.Nd) }

var (
	namedClasses = map[rune]func(rune) bool{'d': unicode.IsDigit, 's': unicode.IsSpace, 'w': isWordChar}
	codedChar    = regexp.MustCompile(`^\\(?:[afnrtv]|x[[:xdigit:]]{2}|u[[:xdigit:]]{4}|U[[:xdigit:]]{8})`)
)

// char parses one character, or a class such as \d, for which it returns noChar.
func (p *regexParser) char() (rune, func(rune) bool) {
	start := p.at
	var char rune
	if coded := p.takeMatch(codedChar); coded != nil {
		char, _, _, _ = strconv.UnquoteChar(coded[0], 0) // beyond Unicode it is 0, which no tag has
		return char, func(r rune) bool { return r == char }
	}
	escaped := p.take(`\`)
	char, size := utf8.DecodeRuneInString(p.rest())
	p.at += size
	if has := namedClasses[unicode.ToLower(char)]; escaped && has != nil {
		return noChar, func(r rune) bool { return has(r) != unicode.IsUpper(char) }
	}
	if escaped && (size == 0 || char < utf8.RuneSelf && char != '_' && isWordChar(char)) {
		p.fail(start, `this escape is not understood (a back-reference such as \1 must be written out)`)
	}
	return char, func(r rune) bool { return r == char }
}
