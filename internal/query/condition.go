package query

import (
	"errors"
	"regexp"
	"regexp/syntax"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// The attributes of a token. The gap before it is one too, with the edges of phrases for values.
const (
	wordAttribute = iota
	tagAttribute
	lemmaAttribute
	gapAttribute
	attributes
)

var attributeNames = map[string]int{"word": wordAttribute, "tag": tagAttribute, "pos": tagAttribute, "lemma": lemmaAttribute}

// condition is what stands between [ and ].
type condition struct {
	op    connective
	parts []*condition
	// With holds, the attribute must match its value of that index.
	attribute int
	index     int32
}

type connective uint8

const (
	holds connective = iota
	all
	some
	not
)

// eval decides on a token from the set of values that each of its attributes matches.
func (c *condition) eval(matched *[attributes]bitset) bool {
	switch c.op {
	case all:
		return !slices.ContainsFunc(c.parts, func(part *condition) bool { return !part.eval(matched) })
	case some:
		return slices.ContainsFunc(c.parts, func(part *condition) bool { return part.eval(matched) })
	case not:
		return !c.parts[0].eval(matched)
	}
	return matched[c.attribute].has(c.index)
}

// condition parses a | b & c, in which & binds first.
func (p *cqlParser) condition() *condition {
	either := &condition{op: some}
	for more := true; more; more = p.take("|") {
		both := &condition{op: all}
		for more := true; more; more = p.take("&") {
			both.parts = append(both.parts, p.factor())
			p.skipSpace()
		}
		either.parts = append(either.parts, both)
	}
	return either
}

var (
	attributeName = regexp.MustCompile(`^[\pL\pN_]+`)
	operator      = regexp.MustCompile(`^(!?)=(=?)`)
	quoted        = regexp.MustCompile(`(?s)^(?:"((?:\\.|[^"\\])*)"|'((?:\\.|[^'\\])*)')`)
	flagLetters   = regexp.MustCompile(`^%(\pL*)`)
)

func (p *cqlParser) factor() *condition {
	defer p.enter()()
	p.skipSpace()
	start := p.at
	switch {
	case p.take("!"):
		return &condition{op: not, parts: []*condition{p.factor()}}
	case p.take("("):
		c := p.condition()
		if !p.take(")") {
			p.fail(start, "this ( is never closed")
		}
		return c
	case p.before(`"'`):
		return p.comparison(wordAttribute, false)
	}
	name := attributeName.FindString(p.rest())
	attribute, known := attributeNames[name]
	if !known {
		p.fail(start, `want word, tag or lemma here, as in [tag="NN"]`)
		return nil
	}
	p.take(name)
	p.skipSpace()
	groups := p.takeMatch(operator)
	if groups == nil {
		p.fail(p.at, "want = or != here")
		return nil
	}
	c := p.comparison(attribute, groups[2] != "")
	if groups[1] != "" {
		return &condition{op: not, parts: []*condition{c}}
	}
	return c
}

var unquote = strings.NewReplacer(`\"`, `"`, `\'`, `'`, `\\`, `\`)

// comparison parses a quoted value with its flags.
func (p *cqlParser) comparison(attribute int, literal bool) *condition {
	p.skipSpace()
	start := p.at
	groups := p.takeMatch(quoted)
	if groups == nil && p.before(`"'`) {
		p.fail(start, "this quote is never closed")
		return nil
	} else if groups == nil {
		p.fail(start, `want a value in quotes here (put the whole pattern in single quotes, so that the shell keeps them)`)
		return nil
	}
	text, flags := groups[1]+groups[2], ""
	p.skipSpace()
	if groups := p.takeMatch(flagLetters); groups != nil {
		if flags = groups[1]; flags == "" || strings.Trim(flags, "cdl") != "" {
			p.fail(p.at-len(groups[0]), "want %%c (any case), %%d (any accents) or %%l (letter for letter)")
		}
	}
	if literal || strings.Contains(flags, "l") {
		text, flags = unquote.Replace(text), flags+"l"
	} else if strings.HasSuffix(text, "$") && !strings.HasSuffix(text, `\$`) {
		p.query.Hint = `in "` + text + `", $ means the end of the value; for the sign itself, write \$`
	}
	v, err := newValue(text, flags)
	if fault, ok := errors.AsType[*syntax.Error](err); ok {
		at := start + 1 + max(strings.Index(text, fault.Expr), 0)
		p.fail(at, `faulty regular expression: %s (a sign such as ? or ( stands for itself after a \)`, fault.Code)
	}
	return p.compare(attribute, v)
}

func (p *cqlParser) compare(attribute int, v value) *condition {
	values := &p.query.values[attribute]
	*values = append(*values, v)
	return &condition{op: holds, attribute: attribute, index: int32(len(*values) - 1)}
}

// value is what a word, tag or lemma is compared with: a literal, unless re is set.
type value struct {
	literal   string
	re        *regexp.Regexp
	noAccents bool
	// starts holds every byte with which a text that matches can start, and perhaps others.
	starts [256]bool
}

func newValue(text, flags string) (value, error) {
	v := value{noAccents: strings.Contains(flags, "d")}
	if v.noAccents {
		text = withoutAccents(text)
	}
	if strings.Contains(flags, "l") {
		text = regexp.QuoteMeta(text)
	}
	parsed, err := syntax.Parse(text, syntax.Perl)
	if err != nil {
		return v, err
	}
	mode := "s"
	if strings.Contains(flags, "c") {
		mode = "si"
	} else if parsed.Op == syntax.OpLiteral && parsed.Flags&syntax.FoldCase == 0 && !v.noAccents {
		v.literal = string(parsed.Rune)
		v.starts[v.literal[0]] = true
		return v, nil
	}
	text = `^(?` + mode + `:` + widenClasses(text) + `)$`
	if v.re, err = regexp.Compile(text); err == nil {
		parsed, _ = syntax.Parse(text, syntax.Perl) // as Compile just has
		program, _ := syntax.Compile(parsed.Simplify())
		v.findStarts(program, uint32(program.Start), make([]bool, len(program.Inst)))
	}
	return v, err
}

func (v *value) findStarts(program *syntax.Prog, pc uint32, seen []bool) {
	for ; !seen[pc]; pc = program.Inst[pc].Out {
		seen[pc] = true
		switch in := &program.Inst[pc]; in.Op {
		case syntax.InstAlt, syntax.InstAltMatch:
			v.findStarts(program, in.Arg, seen)
		case syntax.InstRune, syntax.InstRune1, syntax.InstRuneAny, syntax.InstRuneAnyNotNL:
			for b := range v.starts {
				v.starts[b] = v.starts[b] || b >= utf8.RuneSelf || in.MatchRune(rune(b))
			}
			return
		}
	}
}

func (v *value) matches(s string) bool {
	if v.re == nil {
		return s == v.literal
	}
	if v.noAccents {
		s = withoutAccents(s)
	}
	return v.re.MatchString(s)
}

func withoutAccents(s string) string {
	return norm.NFC.String(strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return r
	}, norm.NFD.String(s)))
}

var (
	classOrEscape = regexp.MustCompile(`(?s)\\.|\[\^?\]?(?:\[:\w+:\]|\\.|[^\]\\])*\]`)
	wideEscapes   = strings.NewReplacer(`\\`, `\\`, `\w`, `\pL\pM\pN_`, `\W`, `\pP\pS\pZ\pC`, `\d`, `\p{Nd}`, `\D`, `\P{Nd}`,
		`[:alpha:]`, `\pL\pM`, `[:alnum:]`, `\pL\pM\pN`, `[:upper:]`, `\p{Lu}`, `[:lower:]`, `\p{Ll}`, `[:punct:]`, `[:punct:]\pP`)
)

// widenClasses makes \w, \d and their like cover every script. In Go they are ASCII.
func widenClasses(expression string) string {
	return classOrEscape.ReplaceAllStringFunc(expression, func(s string) string {
		switch s {
		case `\w`:
			s = `[\w]`
		case `\W`:
			s = `[^\w]`
		}
		return wideEscapes.Replace(s)
	})
}
