package notation

import (
	"regexp"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/escape"
	"github.com/chunkbeam/chunkbeam/schemas"
)

var gluedTag = regexp.MustCompile(`[^\s(]\([A-Za-z][A-Za-z0-9_]*\)(?:\[\+[^\]]*\])?`)

// tokenReader reads tagged tokens, and the brackets among them, into a sentence.
type tokenReader struct {
	*Builder
	Spec
	fields Splitter

	open      bool // whether a bracket that stands alone is open
	openAt    int
	openLabel string
	compounds []int // the words whose own [ may begin a compound
}

func newTokenReader(b *Builder, spec Spec) tokenReader {
	if spec.Bare == "" {
		spec.Bare = schemas.NoLabel
	}
	return tokenReader{Builder: b, Spec: spec}
}

// split finds the fields of text, which may be spaced in odd ways.
func (r *tokenReader) split(text string) {
	if r.Glued {
		text = gluedTag.ReplaceAllString(text, "$0 ")
	}
	r.fields.Split(text)
	if r.fields.Wide && strings.Contains(text, NoBreakSpace) {
		r.fields.Split(r.respace(text))
	}
}

// respace turns into spaces the no-break spaces that are not inside a word.
func (r *tokenReader) respace(text string) string {
	var out strings.Builder
	inWord := strings.ContainsAny(Trim(text), " \t"+IdeographicSpace) // else nothing else parts the tokens
	for {
		before, after, found := strings.Cut(text, NoBreakSpace)
		out.WriteString(before)
		if !found {
			return out.String()
		}
		last := before[strings.LastIndexAny(before, " \t")+1:]
		_, tag, ok := CutToken(last, r.Separator)
		if ok && !IsNumber(tag) || !ok && (!inWord || last == "" || strings.ContainsAny(last[:1], "[]{}^")) {
			out.WriteByte(' ')
		} else {
			out.WriteString(NoBreakSpace)
		}
		text = after
	}
}

// readPlain is the fast path. It fills an empty sentence from the fields if
// each is an ordinary token, and reports whether it did.
func (r *tokenReader) readPlain() bool {
	text, edges, sep := r.fields.Text, r.fields.Edges, r.Separator
	n := len(edges) / 2
	if n > MaxTokens || r.fields.Backslash && strings.Contains(text, escape.Open) ||
		sep != '(' && strings.IndexByte(text, '[') >= 0 {
		return false
	}
	words, tags := slices.Grow(r.S.Words[:0], n)[:n], slices.Grow(r.S.Tags[:0], n)[:n]
	for i := range words {
		start, end := int(edges[2*i]), int(edges[2*i+1])
		cut := LastBefore(text, start, end, sep)
		tagEnd, usual := end, true
		if sep == '(' {
			tagEnd--
			usual = text[tagEnd] == ')'
		}
		if usual && start < cut && cut+1 < tagEnd && (sep != '_' || !IsDigit(text[cut+1])) {
			words[i], tags[i] = text[start:cut], text[cut+1:tagEnd]
		} else if words[i], tags[i], usual = CutToken(text[start:end], sep); !usual {
			return false
		}
	}
	r.S.Words, r.S.Tags = words, tags
	return true
}

// read adds the fields [from, to) to the sentence.
func (r *tokenReader) read(from, to int) {
	if r.fields.Len() > MaxFields {
		r.FailWhole("%v", ErrTooLong)
	}
	spaced := 0 // whether words may hold spaces: 1 yes, -1 no, 0 not yet known
	for i := from; i < to && r.Cause == ""; i++ {
		if r.readField(r.fields.At(i)) {
			continue
		}
		if spaced == 0 {
			spaced = r.spacedWords(from, to)
		}
		last := i
		for spaced > 0 && last+1 < to && r.fields.GapAfter(last) == " " {
			last++
		}
		if last == i || !r.readField(r.fields.Text[r.fields.Edges[2*i]:r.fields.Edges[2*last+1]]) {
			r.Fail("token %.40q has no tag (want %s)", r.fields.At(i), example(r.Separator))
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
		_, tag, ok := CutToken(r.fields.At(i), r.Separator)
		switch gap := r.fields.GapAfter(i); {
		case gap == " " && ok && !IsNumber(tag):
			return -1
		case strings.Trim(gap, " ") != "":
			verdict = 1
		}
	}
	return verdict
}

// readField reads a token or a bracket, and reports whether it was one.
func (r *tokenReader) readField(field string) bool {
	word, tag, ok := CutToken(field, r.Separator)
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
		r.compounds = append(r.compounds, len(r.S.Words))
	}
	closers := ""
	if r.open || len(r.compounds) > 0 || r.Format == PeoplesDaily {
		if len(r.compounds) > 0 && strings.HasSuffix(word, "]") {
			if w, t, ok := CutToken(word, r.Separator); ok && CloserIn(t) > 0 {
				word, tag = w, t+tag // 电台/n]/nt
			}
		}
		if i := CloserIn(tag); i > 0 {
			tag, closers = tag[:i], tag[i:]
		}
	}
	if r.fields.Backslash {
		word, tag = escape.Undo(word), escape.Undo(tag)
	}
	r.Add(word, tag)
	if closers != "" && r.Cause == "" {
		r.readBracket(closers)
	}
	return true
}

// readBracket reads [, [NP, {np, ], }, ]nt or a run of them such as ][VP.
func (r *tokenReader) readBracket(field string) bool {
	if strings.IndexByte("[]{}", field[0]) < 0 {
		return false
	}
	for field != "" && r.Cause == "" {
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
		r.Fail("a chunk opens inside another (is a closing bracket missing?)")
	}
	r.open, r.openAt, r.openLabel, r.compounds = true, len(r.S.Words), label, r.compounds[:0]
}

func (r *tokenReader) closeChunk(label string) {
	start, last := r.openAt, len(r.compounds)-1
	switch {
	case r.open:
		if r.open = false; r.openLabel != "" {
			label = r.openLabel
		}
	case last >= 0 && r.compounds[last] < len(r.S.Words):
		start, r.compounds = r.compounds[last], r.compounds[:last]
		if r.S.Words[start] = r.S.Words[start][1:]; len(r.S.Words[start]) > 1 && r.S.Words[start][0] == '[' {
			r.compounds = append(r.compounds, start)
		}
		// Of compounds within compounds, the outermost is the chunk.
		for n := len(r.S.Chunks); n > 0 && r.S.Chunks[n-1].End > start; n-- {
			r.S.Chunks = r.S.Chunks[:n-1]
		}
	default:
		r.Fail("a bracket closes that was never opened")
		return
	}
	if label = escape.Undo(label); label == "" {
		label = r.Bare
	}
	if start < len(r.S.Words) {
		r.S.Chunks = append(r.S.Chunks, schemas.Chunk{Start: start, End: len(r.S.Words), Label: label, Confidence: 1})
	}
}

// Flush ends the sentence.
func (r *tokenReader) Flush() {
	if r.open || len(r.compounds) > 0 && r.Format == PeoplesDaily {
		r.FailWhole("a bracket opens that is never closed")
	}
	if len(r.S.Chunks) > 0 || r.Format != Tagged && r.Format != CKIP && r.Format != LOB {
		r.S.Method = schemas.MethodGold
	}
	r.open, r.compounds = false, r.compounds[:0]
	r.Finish()
}
