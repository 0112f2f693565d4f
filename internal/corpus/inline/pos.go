package inline

import (
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/marks"
)

// posParser reads the Penn Treebank's .pos files, in which a sentence runs
// over several lines.
//
// In a .pos file a blank line is no sure end of a sentence: one also parts two
// noun phrases that touch, and a full stop from the quote that follows it.
type posParser struct {
	tokenReader
	gap bool // whether the last line was blank
	// group says that the last line ended with a noun phrase.
	group bool
	// ended says that the last line of a faulty sentence ended with a full stop.
	ended bool
}

func (p *posParser) Line(l *lines.Line) {
	text := marks.Unwrapped(lines.Trim(l.Text), p.Separator)
	p.split(text)
	if p.fields.Len() == 0 {
		p.gap = true
		return
	}
	n, gap, group := p.fields.Len(), p.gap, p.group
	p.gap, p.group = false, p.fields.At(n-1) == "]"
	if _, _, ok := lines.CutToken(p.fields.At(0), p.Separator); !ok && marks.IsComment(text) || marks.IsMarkup(text) {
		p.Flush()
		return
	}
	from, stopped := 0, p.stopped()
	for stopped && from < n && isCloser(p.fields.At(from), p.Separator) {
		from++
	}
	if from > 0 {
		p.Take(l)
		p.read(0, from)
		if from == n {
			return
		}
	}
	if stopped && (gap || !p.startsSmall(from)) || !stopped && gap && (!group || p.fields.At(0) != "[") {
		p.Flush()
	}
	fresh := p.First == 0
	if fresh || from == 0 {
		p.Take(l)
	}
	if fresh && from > 0 {
		p.S.Offset += int64(p.In.Charset.Width(p.fields.Text[:p.fields.Edges[2*from]]))
	}
	p.read(from, n)
	p.ended = p.Cause != "" && endsSentence(lines.Trim(l.Text), p.Separator)
}

// stopped reports whether the sentence in hand has come to a full stop.
func (p *posParser) stopped() bool {
	if p.Cause != "" {
		return p.ended
	}
	tags := p.S.Tags
	for i := len(tags) - 1; i >= max(0, len(tags)-maxClosers-1); i-- {
		if !isClosingTag(tags[i]) {
			return tags[i] == "."
		}
	}
	return false
}

// startsSmall reports whether the first word from field i on is in lower case.
func (p *posParser) startsSmall(i int) bool {
	if p.fields.At(i) == "[" && i+1 < p.fields.Len() {
		i++
	}
	c := p.fields.At(i)[0]
	return 'a' <= c && c <= 'z' && len(p.S.Tags) > 0 && p.S.Words[len(p.S.Words)-1] != "."
}

// maxClosers bounds the quotes and brackets that may follow a full stop.
const maxClosers = 4

// posStarts reports whether line surely begins a sentence of a .pos file.
func posStarts(prev string, gap bool, line string, sep byte) bool {
	first, _, _ := strings.Cut(lines.OneSpace(line[:min(len(line), 256)]), " ")
	stopped := endsSentence(prev, sep) && !marks.IsMarkup(prev) && !marks.IsComment(prev)
	return marks.IsRule(line) || gap && stopped && !isCloser(first, sep)
}

// endsSentence reports whether the last token of a line is tagged as a full stop.
func endsSentence(line string, sep byte) bool {
	return strings.HasSuffix(line, string(sep)+".") && len(line) > 2 && line[len(line)-3] > ' '
}

func isCloser(token string, sep byte) bool {
	_, tag, _ := lines.CutToken(token, sep)
	return isClosingTag(tag)
}

func isClosingTag(tag string) bool {
	return tag == "''" || tag == ")" || strings.EqualFold(tag, "-RRB-")
}
