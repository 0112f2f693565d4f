// Package inline reads tagged tokens that stand side by side, such as word/TAG, and the brackets among them.
package inline

import (
	"cmp"
	"math/bits"
	"regexp"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/simd"
	"github.com/chunkbeam/chunkbeam/internal/corpus/escape"
	"github.com/chunkbeam/chunkbeam/internal/corpus/format"
	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/sentence"
	"github.com/chunkbeam/chunkbeam/schemas"
)

var gluedTag = regexp.MustCompile(`[^\s(]\([A-Za-z][A-Za-z0-9_]*\)(?:\[\+[^\]]*\])?`)

// tokenReader reads tagged tokens, and the brackets among them, into a sentence.
type tokenReader struct {
	*sentence.Builder
	Layout
	fields lines.Splitter

	compounds []int // the words whose own [ may begin a compound
}

// split finds the fields of text, which may be spaced in odd ways.
func (r *tokenReader) split(text string) {
	if r.Glued {
		text = gluedTag.ReplaceAllString(text, "$0 ")
	}
	r.fields.Split(text)
	if r.fields.Wide && strings.Contains(text, lines.NoBreakSpace) {
		r.fields.Split(r.respace(text))
	}
}

// respace turns into spaces the no-break spaces that are not inside a word.
func (r *tokenReader) respace(text string) string {
	var out strings.Builder
	inWord := strings.ContainsAny(lines.Trim(text), " \t"+lines.IdeographicSpace) // else nothing else parts the tokens
	for {
		before, after, found := strings.Cut(text, lines.NoBreakSpace)
		out.WriteString(before)
		if !found {
			return out.String()
		}
		last := before[strings.LastIndexAny(before, " \t")+1:]
		_, tag, ok := lines.CutToken(last, r.Separator)
		if ok && !lines.IsNumber(tag) || !ok && (!inWord || last == "" || strings.ContainsAny(last[:1], "[]{}^")) {
			out.WriteByte(' ')
		} else {
			out.WriteString(lines.NoBreakSpace)
		}
		text = after
	}
}

// readPlain is the fast path. It fills an empty sentence from the fields if
// each is an ordinary token, and reports whether it did.
func (r *tokenReader) readPlain() bool {
	text, edges, sep := r.fields.Text, r.fields.Edges, r.Separator
	n := len(edges) / 2
	if n > sentence.MaxTokens || r.fields.Backslash && strings.Contains(text, escape.Open) ||
		sep != '(' && strings.IndexByte(text, '[') >= 0 {
		return false
	}
	words, tags := slices.Grow(r.S.Words[:0], n)[:n], slices.Grow(r.S.Tags[:0], n)[:n]
	for i := 0; ; i++ {
		i = cutUsual(words, tags, text, edges, sep, i)
		if i == n {
			break
		}
		var ok bool
		words[i], tags[i], ok = lines.CutToken(r.fields.At(i), sep)
		if !ok {
			return false
		}
	}
	r.S.Words, r.S.Tags = words, tags
	return true
}

// cutUsual cuts the fields from i on as CutToken would, while each has its separator
// among its last eight bytes and nothing odd about it. It returns where it stopped.
func cutUsual(words, tags []string, text string, edges []int32, sep byte, i int) int {
	tags, edges = tags[:len(words)], edges[:2*len(words)]
	for ; uint(i) < uint(len(words)); i++ {
		start, end := int(edges[2*i]), int(edges[2*i+1])
		if end < 8 {
			break
		}
		last := simd.Load(text[end-8 : end])
		found := simd.EqualBytes(last, sep)
		if found == 0 {
			break
		}
		tag := end - bits.LeadingZeros64(found)>>3
		if sep == '(' {
			end--
			if last>>56 != ')' {
				break
			}
		}
		if tag-1 <= start || tag >= end || sep == '_' && lines.IsDigit(text[tag]) {
			break
		}
		words[i], tags[i] = text[start:tag-1], text[tag:end]
	}
	return i
}

// read adds the fields [from, to) to the sentence.
func (r *tokenReader) read(from, to int) {
	if r.fields.Len() > lines.MaxFields {
		r.FailWhole("%v", sentence.ErrTooLong)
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
		_, tag, ok := lines.CutToken(r.fields.At(i), r.Separator)
		switch gap := r.fields.GapAfter(i); {
		case gap == " " && ok && !lines.IsNumber(tag):
			return -1
		case strings.Trim(gap, " ") != "":
			verdict = 1
		}
	}
	return verdict
}

// readField reads a token or a bracket, and reports whether it was one.
func (r *tokenReader) readField(field string) bool {
	word, tag, ok := lines.CutToken(field, r.Separator)
	if !ok {
		// A token of white space leaves only its tag.
		return r.readBracket(field) || field[0] == r.Separator && sentence.IsSpaceTag(strings.TrimSuffix(field[1:], ")"))
	}
	if r.Format == format.Tsinghua && word[0] == '{' && r.Depth() == 0 {
		// A label may touch a Chinese word: {vp包括/v}.
		if rest := strings.TrimLeft(word[1:], "abcdefghijklmnopqrstuvwxyz"); rest != "" && rest[0] >= 0x80 {
			r.readBracket(word[:len(word)-len(rest)])
			word = rest
		}
	}
	if word[0] == '[' && len(word) > 1 && r.Depth() == 0 {
		r.compounds = append(r.compounds, len(r.S.Words))
	}
	closers := ""
	if r.Depth() > 0 || len(r.compounds) > 0 || r.Format == format.PeoplesDaily {
		if len(r.compounds) > 0 && strings.HasSuffix(word, "]") {
			if w, t, ok := lines.CutToken(word, r.Separator); ok && lines.CloserIn(t) > 0 {
				word, tag = w, t+tag // 电台/n]/nt
			}
		}
		if i := lines.CloserIn(tag); i > 0 {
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
	if r.Depth() > 0 && r.Format != format.Brackets {
		r.Fail("a chunk opens inside another (is a closing bracket missing?)")
	}
	r.Open(escape.Undo(label), 1)
	r.compounds = r.compounds[:0]
}

func (r *tokenReader) closeChunk(label string) {
	label = cmp.Or(escape.Undo(label), r.Bare, schemas.NoLabel)
	last := len(r.compounds) - 1
	if r.Depth() > 0 || last < 0 || r.compounds[last] >= len(r.S.Words) {
		r.Close(label)
		return
	}
	s, start := &r.S, r.compounds[last]
	r.compounds = r.compounds[:last]
	s.Words[start] = s.Words[start][1:]
	if len(s.Words[start]) > 1 && s.Words[start][0] == '[' {
		r.compounds = append(r.compounds, start)
	}
	// Of compounds within compounds, the outermost is the chunk.
	for n := len(s.Brackets); n > 0 && s.Brackets[n-1].End > start; n-- {
		s.Brackets = s.Brackets[:n-1]
	}
	s.Brackets = append(s.Brackets, schemas.Chunk{Start: start, End: len(s.Words), Label: label, Confidence: 1})
}

// Flush ends the sentence.
func (r *tokenReader) Flush() {
	if len(r.compounds) > 0 && r.Format == format.PeoplesDaily {
		r.FailWhole("a bracket opens that is never closed")
	}
	r.ChunkBrackets()
	if r.Format != format.Tagged && r.Format != format.CKIP && r.Format != format.LOB {
		r.S.Method = schemas.MethodGold
	}
	r.compounds = r.compounds[:0]
	r.Finish()
}

// Layout is how the tokens of a file are written.
type Layout struct {
	Format string `json:"format"`
	// Separator stands between word and tag. It is ( for word(TAG).
	Separator byte `json:"separator,omitempty"`
	// Glued says that no space stands between word(TAG) tokens.
	Glued bool `json:"glued,omitempty"`
	// IDs is how many untagged fields at the start of a line name the sentence.
	IDs int `json:"ids,omitempty"`
	// Bare is the label of chunks whose brackets have none.
	Bare string `json:"bare,omitempty"`
	// Enclosed says that a sentence may run over several lines between <s> and </s>.
	Enclosed bool `json:"enclosed,omitempty"`
}

// Reader implements format.Layout.
func (l Layout) Reader() format.Reader {
	return format.Reader{Format: l.Format, Parser: l.parser, CanCut: l.canCut}
}

func (l Layout) parser(b *sentence.Builder) format.Parser {
	switch l.Format {
	case format.LOB:
		return &lobParser{tokenReader: tokenReader{Builder: b, Layout: l}}
	case format.PennPOS:
		return &posParser{tokenReader: tokenReader{Builder: b, Layout: l}}
	}
	return &taggedParser{tokenReader: tokenReader{Builder: b, Layout: l}}
}

func (l Layout) canCut(prev string, gap bool, line string) bool {
	switch {
	case l.Enclosed:
		return closesSentence(lines.Trim(prev))
	case l.Format == format.LOB:
		return lobStarts(line)
	case l.Format == format.PennPOS:
		return posStarts(lines.Trim(prev), gap, lines.Trim(line), l.Separator)
	}
	return true
}
