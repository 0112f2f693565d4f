package query

import (
	"regexp"
	"strings"
)

// RuleKind is what a rule of a grammar does.
type RuleKind string

// The kinds of rule, by NLTK's names. A chunk rule may have a context.
const (
	ChunkRule RuleKind = "chunk" // {<DT><NN>} or <IN>{<NN>}<VBD>
	StripRule RuleKind = "strip" // }<IN>{
	SplitRule RuleKind = "split" // <NN>}{<DT>
	MergeRule RuleKind = "merge" // <NN>{}<NN>
)

// Rule is one rule of a grammar for NLTK's RegexpParser. It is safe for concurrent use.
type Rule struct {
	Kind RuleKind
	// The program marks the two places at which braces are put, or between which they are taken out.
	program *program
	tests   []charTest
	// usesStart says that the rule may ask whether a tag is the first.
	usesStart bool
	// cuts says that an empty match splits a chunk. A strip rule does so only by
	// looking ahead: otherwise its empty matches lie within tags too, and NLTK fails.
	cuts bool
}

var contextRule = regexp.MustCompile(`^[^{}]*\{[^{}]*\}[^{}]*$`)

// ParseRule reads a rule that has no comment and no space around it. Its error is a *SyntaxError.
func ParseRule(text string) (*Rule, error) {
	p := ruleParser{scanner{text: text}, &Rule{Kind: ChunkRule}}
	rule, last := p.rule, len(text)-1
	around := func(n *node) *node { return sequence(&node{op: opMark}, n, &node{op: opMark, arg: 1}) }
	ahead := func(n *node) *node { return &node{op: opAhead, parts: []*node{n}} }
	const outsideChunks, inChunk = `[^}]*(\{|$)`, `[^{]*\}`
	var n *node
	switch split, merge := strings.Index(text, "}{"), strings.Index(text, "{}"); {
	case last > 0 && text[0] == '{' && text[last] == '}':
		n = sequence(around(p.tags(1, last)), ahead(p.regex(outsideChunks)))
	case last > 0 && text[0] == '}' && text[last] == '{':
		rule.Kind, n = StripRule, sequence(around(p.tags(1, last)), ahead(p.regex(inChunk)))
	case split >= 0:
		rule.Kind, n = SplitRule, sequence(p.tags(0, split), around(sequence()), ahead(p.tags(split+2, last+1)))
	case merge >= 0:
		rule.Kind, n = MergeRule, sequence(p.tags(0, merge), around(p.regex(`\}\{`)), ahead(p.tags(merge+2, last+1)))
	case contextRule.MatchString(text):
		from, to := strings.Index(text, "{"), strings.Index(text, "}")
		n = sequence(p.tags(0, from), around(p.tags(from+1, to)), p.tags(to+1, last+1), ahead(p.regex(outsideChunks)))
	default:
		p.fail(max(strings.IndexAny(text, "{}"), 0), "want a rule: {<A>} chunks, }<A>{ strips, <A>}{<B> splits, <A>{}<B> merges, "+
			"and <A>{<B>}<C> chunks in a context, which takes no counts")
	}
	if p.err == nil {
		var err error
		if rule.program, err = compile(n); err != nil {
			p.fail(0, "%v", err)
		}
	}
	if p.err != nil {
		return nil, p.err
	}
	rule.usesStart = strings.Contains(text, "^") || strings.Contains(text, `\A`)
	rule.cuts = rule.Kind == SplitRule || rule.Kind == StripRule && strings.Contains(text, "(?")
	return rule, nil
}

type ruleParser struct {
	scanner
	rule *Rule
}

// regex parses one of our own expressions.
func (p *ruleParser) regex(text string) *node {
	return (&regexParser{scanner: scanner{text: text}, tests: &p.rule.tests}).parse()
}

// tags parses the tag pattern between two offsets of the rule.
func (p *ruleParser) tags(from, to int) *node {
	e, fault := expand(p.text, from, to)
	if fault >= 0 {
		p.fail(fault, "this %c is out of place: each tag stands between < and >, and a count such as {1,3} comes after the >",
			p.text[fault])
	}
	inner := regexParser{scanner: scanner{text: string(e.text)}, tests: &p.rule.tests}
	n := inner.parse()
	if inner.err != nil {
		p.fail(e.origin[inner.err.Offset], "%s", inner.err.Cause)
	}
	return n
}
