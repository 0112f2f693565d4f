package query

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Query is a parsed search pattern. It is safe for concurrent use.
type Query struct {
	// levels holds the pattern, and then that of each "within".
	levels []*pattern
	// tests are what the programs ask of a token, or of the gap before it.
	tests []*condition
	// values holds the comparisons of each attribute, and edges what is asked of gaps.
	values [attributes][]value
	edges  []edge
	labels []string
	// Hint says why the pattern may not mean what it seems to. It is worth showing if nothing is found.
	Hint string
}

// pattern is a program with the phrases that it may take whole. A span's kind indexes phrases.
type pattern struct {
	*program
	phrases []phrase
	// isPhrase means that the pattern is one phrase and nothing else.
	isPhrase bool
}

// phrase is <label> body </label>. A nil body takes any words.
type phrase struct {
	label string
	body  *pattern
}

// edge is <label> or </label> without its partner.
type edge struct {
	label string
	end   bool
}

// sentenceLabel names the whole sentence, as in <s>.
const sentenceLabel = "s"

// Labels lists the labels of the phrases that the query names. Without any, it needs no chunks.
func (q *Query) Labels() []string { return q.labels }

// UsesLemmas reports whether the query looks at lemmas.
func (q *Query) UsesLemmas() bool { return len(q.values[lemmaAttribute]) > 0 }

// Parse reads a pattern in CQL. Its error is a *SyntaxError.
func Parse(text string) (*Query, error) {
	p := cqlParser{scanner: scanner{text: text}, query: &Query{}}
	if !utf8.ValidString(text) {
		p.fail(0, "the pattern is not UTF-8 (check the terminal's encoding)")
	}
	for more := true; more; more = p.take("within") {
		p.skipSpace()
		start := p.at
		n := p.level()
		if _, longest := n.length(); longest == 0 {
			p.fail(start, "this matches no word (for a whole phrase, write <NP/>)")
		}
		p.query.levels = append(p.query.levels, p.compile(n, start))
	}
	if p.take(";") {
		p.skipSpace()
	}
	if p.before(")") {
		p.fail(p.at, `this ) closes no group (for the word, write "\)")`)
	} else if p.rest() != "" {
		p.fail(p.at, "the pattern should end here")
	}
	if p.err != nil {
		return nil, p.err
	}
	return p.query, nil
}

type cqlParser struct {
	scanner
	query   *Query
	phrases []phrase // of all patterns, until compile gives each its own
	// formal says that something other than plain words has been read.
	formal bool
}

func (p *cqlParser) skipSpace() {
	p.at = len(p.text) - len(strings.TrimLeftFunc(p.rest(), unicode.IsSpace))
}

var (
	structure   = regexp.MustCompile(`^<(/?)\s*([^\s<>/"=\[\]]+)\s*(/?)>`)
	withinLabel = regexp.MustCompile(`^(?:<\s*([^\s<>/"=\[\]]+)\s*>|([^\s<>"\[\]();|]+))\s*(;?\s*$|within\b)`)
	within      = regexp.MustCompile(`^within(\s|[<(\["]|$)`)
	// After plain words, "within" is one more word unless a phrase follows: "well within reach".
	withinPhrase = regexp.MustCompile(`^within(\s*<|\s+(s|S|NP|VP|PP|ADJP|ADVP|SBAR)\s*$)`)
)

// level parses the pattern, or what follows a "within", where NP and <NP> mean <NP/>.
func (p *cqlParser) level() *node {
	if groups := withinLabel.FindStringSubmatch(p.rest()); groups != nil && len(p.query.levels) > 0 {
		p.at += len(groups[0]) - len(groups[3])
		p.formal = true
		return p.phrase(groups[1]+groups[2], nil)
	}
	return p.alternatives(p.sequence)
}

func (p *cqlParser) atWithin() bool {
	return p.depth == 1 && (p.formal && within.MatchString(p.rest()) || withinPhrase.MatchString(p.rest()))
}

func (p *cqlParser) atSequenceEnd() bool {
	p.skipSpace()
	return p.rest() == "" || p.before("|)") || p.atWithin() || p.formal && strings.TrimSpace(p.rest()) == ";"
}

// sequence parses items in a row. <NP> and a later </NP> among them become one phrase.
func (p *cqlParser) sequence() *node {
	type opening struct {
		label       string
		part, start int
	}
	var parts []*node
	var open []opening
	for !p.atSequenceEnd() {
		start := p.at
		if !p.before(`[("<`) {
			parts = append(parts, p.plainWords())
			continue
		}
		var item *node
		if groups := p.takeMatch(structure); groups == nil {
			item = p.item()
		} else if label, closes := groups[2], groups[1] != ""; groups[3] != "" && !closes {
			item = p.phrase(label, nil)
		} else if last := len(open) - 1; closes && last >= 0 && open[last].label == label {
			o := open[last]
			body := sequence(slices.Concat(parts[o.part+1:], []*node{{op: opEnd}})...)
			if _, longest := body.length(); longest == 0 {
				p.fail(start, "a phrase has at least one word (for any %s, write <%s/>)", label, label)
			}
			item, parts, open = p.phrase(label, p.compile(body, o.start)), parts[:o.part], open[:last]
		} else {
			if item = p.edge(edge{label, closes}); !closes {
				open = append(open, opening{label, len(parts), start})
			}
			parts, p.formal = append(parts, item), true
			continue
		}
		p.formal = true
		p.skipSpace()
		if repeated := p.quantifier(item); repeated != nil {
			item = repeated
		}
		parts = append(parts, item)
	}
	if len(parts) == 0 {
		p.fail(p.at, `want a word, "a regular expression", [a condition] or a <phrase/> here`)
	} else if len(parts) == 1 {
		return parts[0]
	}
	return sequence(parts...)
}

// item parses a group or one token.
func (p *cqlParser) item() *node {
	start := p.at
	switch {
	case p.take("("):
		n := p.alternatives(p.sequence)
		if !p.take(")") {
			p.fail(start, `this ( is never closed (for the word, write "\(")`)
		}
		return n
	case p.take("["):
		c := &condition{op: all}
		if p.skipSpace(); !p.before("]") && p.rest() != "" {
			c = p.condition()
		}
		if p.rest() == "" {
			p.fail(start, "this [ is never closed")
		} else if !p.take("]") {
			p.fail(p.at, "want &, | or ] here")
		}
		return p.test(opTest, c)
	case p.before(`"`):
		return p.test(opTest, p.comparison(wordAttribute, false))
	}
	p.fail(start, `want <NP>, </NP> or <NP/> here (for the word, write "<")`)
	return sequence()
}

var (
	plainWord  = regexp.MustCompile(`^[^\s\p{Z}\x{85}\v\[\]()|<"]+`)
	plainFlags = regexp.MustCompile(`%[cd]+$`)
	quantifier = regexp.MustCompile(`^([?*+]|\{.*)$`)
)

// plainWords parses words that stand for themselves. A flag after the last applies to all.
func (p *cqlParser) plainWords() *node {
	if p.formal && quantifier.MatchString(plainWord.FindString(p.rest())) {
		p.fail(p.at, `there is nothing here to repeat (for the word, write it as in "\?")`)
	}
	var words []string
	var flags string
	for flags == "" && !p.atSequenceEnd() && !p.before(`[("<`) {
		groups := p.takeMatch(plainWord)
		if groups == nil {
			p.fail(p.at, `this ] closes nothing (for the word, write "\]")`)
			break
		}
		flags = plainFlags.FindString(groups[0])
		word := strings.TrimSuffix(groups[0], flags)
		if name, _, compares := strings.Cut(word, "="); compares && p.before(`"`) {
			p.fail(p.at-len(groups[0]), `a condition stands in brackets, as in [%s="…"]`, name)
		} else if word != "" {
			words = append(words, word)
		} else if len(words) == 0 {
			p.fail(p.at-len(flags), `%s follows a word or a "string", as in [word="the" %s]`, flags, flags)
		}
	}
	n := sequence()
	for _, word := range words {
		if len(word) > 1 && strings.ContainsAny(word, "*+?{") {
			p.query.Hint = word + ` was taken letter for letter; a regular expression stands in double quotes, as in '"walk.*"'`
		}
		v, _ := newValue(word, flags+"l") // a literal cannot be faulty
		n.parts = append(n.parts, p.test(opTest, p.compare(wordAttribute, v)))
	}
	return n
}

func (p *cqlParser) test(op op, c *condition) *node {
	p.query.tests = append(p.query.tests, c)
	return &node{op: op, arg: len(p.query.tests) - 1}
}

func (p *cqlParser) edge(e edge) *node {
	p.noteLabel(e.label)
	if !slices.Contains(p.query.edges, e) {
		p.query.edges = append(p.query.edges, e)
	}
	return p.test(opPeek, &condition{op: holds, attribute: gapAttribute, index: int32(slices.Index(p.query.edges, e))})
}

func (p *cqlParser) phrase(label string, body *pattern) *node {
	p.noteLabel(label)
	p.phrases = append(p.phrases, phrase{label, body})
	return &node{op: opSpan, arg: len(p.phrases) - 1}
}

func (p *cqlParser) noteLabel(label string) {
	if label != sentenceLabel && !slices.Contains(p.query.labels, label) {
		p.query.labels = append(p.query.labels, label)
	}
}

// compile makes a pattern of the node that starts at an offset.
func (p *cqlParser) compile(n *node, start int) *pattern {
	if p.err != nil {
		return nil
	}
	compiled, err := compile(n)
	if err != nil {
		p.fail(start, "%v", err)
		return nil
	}
	result, kinds := &pattern{program: compiled, isPhrase: n.op == opSpan}, map[int32]int32{}
	for pc, in := range compiled.code {
		if in.op != opSpan {
			continue
		}
		if _, known := kinds[in.arg]; !known {
			kinds[in.arg], result.phrases = int32(len(result.phrases)), append(result.phrases, p.phrases[in.arg])
		}
		compiled.code[pc].arg = kinds[in.arg]
	}
	return result
}
