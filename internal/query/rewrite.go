package query

import (
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/intern"
)

// Tag is a tag or a chunk's label, as a Rewriter numbers it. Its lowest bit is
// set only while it stands first in a string that is being matched.
type Tag = int32

const (
	endOfString Tag = 2 * iota
	openBrace
	closeBrace
	firstTag
)

// Group is a chunk that a stage made of the tags [Start, End).
type Group struct {
	Start, End int
	// Rule is the index of the last rule that shaped it.
	Rule int
}

// Rewriter applies rules to strings of tags and braces, in one goroutine.
type Rewriter struct {
	rules    []*Rule
	machines []*machine
	names    intern.Table
	spelling [][]rune // by Tag/2

	text, next chunkString
	groups     []Group
	// Trace, if set, hears of each rule that changes the string, and of the groups that it then has.
	Trace func(rule int, groups []Group)
}

// chunkString holds tags and braces, each with the rule that last touched it. It closes with endOfString.
type chunkString struct {
	symbols []Tag
	rules   []int32
}

// NewRewriter returns a Rewriter for the rules of all stages of a grammar.
func NewRewriter(rules []*Rule) *Rewriter {
	r := &Rewriter{rules: rules, spelling: [][]rune{{noChar}, {'{'}, {'}'}}}
	for _, rule := range rules {
		r.machines = append(r.machines, newMachine(rule.program, charAlphabet{r, rule.tests}))
	}
	return r
}

// A bracket within a tag is an error to NLTK. Here it is a character that only . matches.
var hideBrackets = strings.NewReplacer("<", "\ufffd", ">", "\ufffd", "{", "\ufffd", "}", "\ufffd")

// Tag returns the number of a tag or label.
func (r *Rewriter) Tag(name string) Tag {
	tag := firstTag + 2*r.names.ID(name)
	if int(tag/2) == len(r.spelling) {
		r.spelling = append(r.spelling, []rune("<"+hideBrackets.Replace(name)+">"))
	}
	return tag
}

// Tags returns how many tags have been numbered.
func (r *Rewriter) Tags() int { return r.names.Len() }

type charAlphabet struct {
	*Rewriter
	tests []charTest
}

func (a charAlphabet) units(symbol int32) int { return len(a.spelling[symbol/2]) }

func (a charAlphabet) passes(symbol int32, unit int, test int32) bool {
	chars, before := a.spelling[symbol/2], '>'
	if unit > 0 {
		before = chars[unit-1]
	} else if symbol&1 != 0 {
		before = noChar
	}
	return a.tests[test](before, chars[unit])
}

// Stage applies the rules [from, to) in turn, and returns the chunks. They are valid until the next call.
//
// Some rules can leave braces that do not pair, such as a split that matches
// outside all chunks. NLTK then fails. Here the stage runs again without the
// matches that would do so.
func (r *Rewriter) Stage(tags []Tag, from, to int) []Group {
	careful := false
	if !r.run(tags, from, to, careful, nil) {
		careful = true
		r.run(tags, from, to, careful, nil)
	}
	if r.Trace != nil {
		r.run(tags, from, to, careful, r.Trace)
	}
	return r.groups
}

func (r *Rewriter) run(tags []Tag, from, to int, careful bool, trace func(int, []Group)) (valid bool) {
	r.text.symbols = append(append(r.text.symbols[:0], tags...), endOfString)
	r.text.rules = zeroed(r.text.rules, len(r.text.symbols))
	for rule := from; rule < to; rule++ {
		if r.apply(rule, careful) && trace != nil {
			r.readGroups()
			trace(rule, r.groups)
		}
	}
	return r.readGroups()
}

// readGroups finds the chunks of the string, and reports whether its braces pair.
func (r *Rewriter) readGroups() (valid bool) {
	r.groups = r.groups[:0]
	braces, start, rule := 0, -1, int32(0)
	for i, symbol := range r.text.symbols {
		rule = max(rule, r.text.rules[i])
		switch at := i - braces; {
		case symbol >= firstTag:
		case symbol == openBrace && start < 0:
			braces, start, rule = braces+1, at, r.text.rules[i]
		case symbol == closeBrace && start >= 0 && start < at:
			r.groups = append(r.groups, Group{start, at, int(rule)})
			braces, start = braces+1, -1
		default:
			return symbol == endOfString && start < 0
		}
	}
	return false
}

// apply rewrites every match of a rule, as Python's re.sub does, and reports whether the string changed.
func (r *Rewriter) apply(index int, careful bool) (changed bool) {
	rule, m, symbols := r.rules[index], r.machines[index], r.text.symbols
	last := len(symbols) - 1
	if rule.usesStart {
		symbols[0] |= 1
	}
	if !m.scan(symbols, 0, last, nil) {
		symbols[0] &^= 1
		return false
	}
	r.next = chunkString{r.next.symbols[:0], r.next.rules[:0]}
	var copied int
	var braces braceCounter
	for start, nonEmpty := 0, false; start <= last; {
		end, marks := -1, [2]int{}
		if m.at[start].matches {
			end, marks = m.firstFrom(start, nonEmpty)
		}
		if end < 0 {
			start, nonEmpty = start+1, false
			continue
		}
		start, nonEmpty = end, end == start
		from, to := marks[0], marks[1]
		isIdle := from == to && !rule.cuts
		if isIdle || careful && rule.Kind != MergeRule && !braces.allow(symbols, from, to, rule.Kind) {
			continue
		}
		r.next.copy(&r.text, copied, from)
		r.edit(rule.Kind, int32(index), from, to)
		copied = to
	}
	r.next.copy(&r.text, copied, last+1)
	r.next.dropEmptyChunks()
	symbols[0] &^= 1
	if slices.Equal(symbols, r.next.symbols) {
		return false
	}
	r.text, r.next = r.next, r.text
	return true
}

// edit appends to next what a rule makes of text[from:to].
func (r *Rewriter) edit(kind RuleKind, rule int32, from, to int) {
	if kind == MergeRule {
		r.text.rules[to] = rule
		return
	}
	left, right := closeBrace, openBrace
	if kind == ChunkRule {
		left, right = right, left
	}
	r.next.add(left, rule)
	r.next.copy(&r.text, from, to)
	r.next.add(right, rule)
}

func (s *chunkString) add(symbol Tag, rule int32) {
	s.symbols, s.rules = append(s.symbols, symbol), append(s.rules, rule)
}

func (s *chunkString) copy(source *chunkString, from, to int) {
	for i := from; i < to; i++ {
		s.add(source.symbols[i]&^1, source.rules[i])
	}
}

// dropEmptyChunks takes out each {} in one pass, as NLTK does after every rule.
func (s *chunkString) dropEmptyChunks() {
	kept := 0
	for i := 0; i < len(s.symbols); i++ {
		if s.symbols[i] == openBrace && s.symbols[i+1] == closeBrace {
			i++
			continue
		}
		s.symbols[kept], s.rules[kept] = s.symbols[i], s.rules[i]
		kept++
	}
	s.symbols, s.rules = s.symbols[:kept], s.rules[:kept]
}

// braceCounter follows the braces of a valid string from left to right.
type braceCounter struct {
	at     int
	inside bool
}

func isBrace(symbol Tag) bool { return symbol&^1 == openBrace || symbol&^1 == closeBrace }

// allow reports whether the string stays valid if a rule puts braces at from and to.
func (b *braceCounter) allow(symbols []Tag, from, to int, kind RuleKind) bool {
	for ; b.at < from; b.at++ {
		b.inside = b.inside != isBrace(symbols[b.at])
	}
	return b.inside == (kind != ChunkRule) && !slices.ContainsFunc(symbols[from:to], isBrace)
}
