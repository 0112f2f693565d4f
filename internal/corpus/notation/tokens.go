package notation

import (
	"regexp"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/escape"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// cutToken splits word/TAG at its last separator, so 3/4/CD is a fraction and
// //SYM a slash. With the separator ( it splits word(TAG).
func cutToken(token string, sep byte) (word, tag string, ok bool) {
	if sep == '(' {
		return cutParenthesised(token)
	}
	if len(token) < 3 {
		return "", "", false
	}
	i := strings.LastIndexByte(token[:len(token)-1], sep)
	if i <= 0 {
		return "", "", false
	}
	word, tag = token[:i], token[i+1:]
	if sep == '_' && isDigit(tag[0]) && len(word) > 2 && strings.EqualFold(word[len(word)-2:], "_V") {
		return token[:i-2], token[i-1:], true // CKIP's tags V_2, V_11 and V_12
	}
	return word, tag, len(tag) == 1 || tag[len(tag)-1] != sep
}

// cutParenthesised splits word(TAG). A feature after it, as in 研究(VE)[+nom],
// joins the tag.
func cutParenthesised(token string) (word, tag string, ok bool) {
	feature := ""
	if strings.HasSuffix(token, "]") {
		if i := strings.LastIndex(token, ")["); i > 0 {
			token, feature = token[:i+1], token[i+1:]
		}
	}
	if len(token) < 4 || token[len(token)-1] != ')' {
		return "", "", false
	}
	i := strings.LastIndexByte(token[:len(token)-2], '(')
	if i == 0 && token == "(WHITESPACE)" {
		return " ", "WHITESPACE", true // CKIP's taggers print the space itself
	}
	if i <= 0 {
		return "", "", false
	}
	return token[:i], token[i+1:len(token)-1] + feature, true
}

var gluedTag = regexp.MustCompile(`[^\s(]\([A-Za-z][A-Za-z0-9_]*\)(?:\[\+[^\]]*\])?`)

// closerIn returns the index of a bracket in tag that closes a chunk, as in
// 电台/n]nt, or -1. The brackets of a feature, as in VC[+NEG], close none.
func closerIn(tag string) int {
	for i := range len(tag) {
		switch tag[i] {
		case '[', '{':
			return -1
		case ']', '}':
			if i > 0 {
				return i
			}
		}
	}
	return -1
}

// tokenReader reads tagged tokens, and the brackets among them, into a sentence.
type tokenReader struct {
	*builder
	Spec
	fields splitter

	open      bool // whether a bracket that stands alone is open
	openAt    int
	openLabel string
	compounds []int // the words whose own [ may begin a compound
}

func newTokenReader(b *builder, spec Spec) tokenReader {
	if spec.Bare == "" {
		spec.Bare = schemas.NoLabel
	}
	return tokenReader{builder: b, Spec: spec}
}

// split finds the fields of text, which may be spaced in odd ways.
func (r *tokenReader) split(text string) {
	if r.Glued {
		text = gluedTag.ReplaceAllString(text, "$0 ")
	}
	r.fields.split(text)
	if r.fields.wide && strings.Contains(text, noBreakSpace) {
		r.fields.split(r.respace(text))
	}
}

// respace turns into spaces the no-break spaces that are not inside a word.
func (r *tokenReader) respace(text string) string {
	var out strings.Builder
	inWord := strings.ContainsAny(trim(text), " \t"+ideographicSpace) // else nothing else parts the tokens
	for {
		before, after, found := strings.Cut(text, noBreakSpace)
		out.WriteString(before)
		if !found {
			return out.String()
		}
		last := before[strings.LastIndexAny(before, " \t")+1:]
		_, tag, ok := cutToken(last, r.Separator)
		if ok && !isNumber(tag) || !ok && (!inWord || last == "" || strings.ContainsAny(last[:1], "[]{}^")) {
			out.WriteByte(' ')
		} else {
			out.WriteString(noBreakSpace)
		}
		text = after
	}
}

// readPlain is the fast path. It fills an empty sentence from the fields if
// each is an ordinary token, and reports whether it did.
func (r *tokenReader) readPlain() bool {
	text, edges, sep := r.fields.text, r.fields.edges, r.Separator
	n := len(edges) / 2
	if n > MaxTokens || r.fields.backslash && strings.Contains(text, escape.Open) ||
		sep != '(' && strings.IndexByte(text, '[') >= 0 {
		return false
	}
	words, tags := slices.Grow(r.s.Words[:0], n)[:n], slices.Grow(r.s.Tags[:0], n)[:n]
	for i := range words {
		start, end := int(edges[2*i]), int(edges[2*i+1])
		cut := lastBefore(text, start, end, sep)
		tagEnd, usual := end, true
		if sep == '(' {
			tagEnd--
			usual = text[tagEnd] == ')'
		}
		if usual && start < cut && cut+1 < tagEnd && (sep != '_' || !isDigit(text[cut+1])) {
			words[i], tags[i] = text[start:cut], text[cut+1:tagEnd]
		} else if words[i], tags[i], usual = cutToken(text[start:end], sep); !usual {
			return false
		}
	}
	r.s.Words, r.s.Tags = words, tags
	return true
}

// read adds the fields [from, to) to the sentence.
func (r *tokenReader) read(from, to int) {
	if r.fields.len() > maxFields {
		r.failWhole("%v", errTooLong)
	}
	spaced := 0 // whether words may hold spaces: 1 yes, -1 no, 0 not yet known
	for i := from; i < to && r.cause == ""; i++ {
		if r.readField(r.fields.at(i)) {
			continue
		}
		if spaced == 0 {
			spaced = r.spacedWords(from, to)
		}
		last := i
		for spaced > 0 && last+1 < to && r.fields.gapAfter(last) == " " {
			last++
		}
		if last == i || !r.readField(r.fields.text[r.fields.edges[2*i]:r.fields.edges[2*last+1]]) {
			r.fail("token %.40q has no tag (want %s)", r.fields.at(i), example(r.Separator))
		}
		i = last
	}
}

func example(sep byte) string {
	if sep == '(' {
		return "word(TAG)"
	}
	return "word" + string(sep) + "TAG"
}

// spacedWords returns 1 if something stronger than one space parts all the
// tokens, so that a single space lies inside a word, and otherwise -1.
func (r *tokenReader) spacedWords(from, to int) int {
	verdict := -1
	for i := from; i+1 < to; i++ {
		_, tag, ok := cutToken(r.fields.at(i), r.Separator)
		switch gap := r.fields.gapAfter(i); {
		case gap == " " && ok && !isNumber(tag):
			return -1
		case strings.Trim(gap, " ") != "":
			verdict = 1
		}
	}
	return verdict
}

// readField reads a token or a bracket, and reports whether it was one.
func (r *tokenReader) readField(field string) bool {
	word, tag, ok := cutToken(field, r.Separator)
	if !ok {
		return r.readBracket(field)
	}
	if r.Format == Tsinghua && word[0] == '{' && !r.open {
		// A label may touch a Chinese word: {vp包括/v}.
		if rest := strings.TrimLeft(word[1:], "abcdefghijklmnopqrstuvwxyz"); rest != "" && rest[0] >= 0x80 {
			r.readBracket(word[:len(word)-len(rest)])
			word = rest
		}
	}
	if word[0] == '[' && len(word) > 1 && !r.open {
		r.compounds = append(r.compounds, len(r.s.Words))
	}
	closers := ""
	if r.open || len(r.compounds) > 0 || r.Format == PeoplesDaily {
		if len(r.compounds) > 0 && strings.HasSuffix(word, "]") {
			if w, t, ok := cutToken(word, r.Separator); ok && closerIn(t) > 0 {
				word, tag = w, t+tag // 电台/n]/nt
			}
		}
		if i := closerIn(tag); i > 0 {
			tag, closers = tag[:i], tag[i:]
		}
	}
	if r.fields.backslash {
		word, tag = escape.Undo(word), escape.Undo(tag)
	}
	r.add(word, tag)
	if closers != "" && r.cause == "" {
		r.readBracket(closers)
	}
	return true
}

// readBracket reads [, [NP, {np, ], }, ]nt or a run of them such as ][VP.
func (r *tokenReader) readBracket(field string) bool {
	if strings.IndexByte("[]{}", field[0]) < 0 {
		return false
	}
	for field != "" && r.cause == "" {
		label := field[1:]
		if field[0] == '[' || field[0] == '{' {
			r.openChunk(label)
			break
		}
		if next := strings.IndexAny(label, "[]{}"); next >= 0 {
			label = label[:next]
		}
		r.closeChunk(label)
		field = field[1+len(label):]
	}
	return true
}

func (r *tokenReader) openChunk(label string) {
	if r.open {
		r.fail("a chunk opens inside another (is a closing bracket missing?)")
	}
	r.open, r.openAt, r.openLabel, r.compounds = true, len(r.s.Words), label, r.compounds[:0]
}

func (r *tokenReader) closeChunk(label string) {
	start, last := r.openAt, len(r.compounds)-1
	switch {
	case r.open:
		if r.open = false; r.openLabel != "" {
			label = r.openLabel
		}
	case last >= 0 && r.compounds[last] < len(r.s.Words):
		start, r.compounds = r.compounds[last], r.compounds[:last]
		if r.s.Words[start] = r.s.Words[start][1:]; len(r.s.Words[start]) > 1 && r.s.Words[start][0] == '[' {
			r.compounds = append(r.compounds, start)
		}
		// Of compounds within compounds, the outermost is the chunk.
		for n := len(r.s.Chunks); n > 0 && r.s.Chunks[n-1].End > start; n-- {
			r.s.Chunks = r.s.Chunks[:n-1]
		}
	default:
		r.fail("a bracket closes that was never opened")
		return
	}
	if label = escape.Undo(label); label == "" {
		label = r.Bare
	}
	if start < len(r.s.Words) {
		r.s.Chunks = append(r.s.Chunks, schemas.Chunk{Start: start, End: len(r.s.Words), Label: label, Confidence: 1})
	}
}

// flush ends the sentence.
func (r *tokenReader) flush() {
	if r.open || len(r.compounds) > 0 && r.Format == PeoplesDaily {
		r.failWhole("a bracket opens that is never closed")
	}
	if len(r.s.Chunks) > 0 || r.Format != Tagged && r.Format != CKIP && r.Format != LOB {
		r.s.Method = schemas.MethodGold
	}
	r.open, r.compounds = false, r.compounds[:0]
	r.finish()
}
