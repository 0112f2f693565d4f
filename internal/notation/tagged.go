package notation

import (
	"regexp"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/lines"
)

// taggedParser reads the formats that have one sentence of tagged tokens on
// each line.
type taggedParser struct{ tokenReader }

func (p *taggedParser) line(l *lines.Line) {
	if l.Text == "" {
		return
	}
	p.split(l.Text)
	if p.fields.len() == 0 {
		return
	}
	p.take(l)
	first := p.fields.at(0)
	plain := (p.Format == Tagged || p.Format == CKIP) && p.IDs == 0
	if !plain || first[0] == '<' || isPeoplesDailyID(first) || l.Text[len(l.Text)-1] == '>' || !p.readPlain() {
		p.readOdd(trim(l.Text))
	}
	p.flush()
}

// readOdd reads a line that may hold more than tokens.
func (p *taggedParser) readOdd(text string) {
	if _, _, ok := cutToken(p.fields.at(0), p.Separator); !ok && isComment(text) && p.IDs == 0 || isRule(text) {
		p.drop()
		return
	}
	inner, id := stripMarkup(text)
	if inner != text {
		p.split(inner)
		// Other elements hold dates, titles and the like, unless they are tagged.
		if isMarkup(text) && !sentenceTag.MatchString(text) && !p.startsTagged() {
			p.drop()
			return
		}
	}
	p.s.ID = id
	p.read(p.readID(), p.fields.len())
}

func (p *taggedParser) startsTagged() bool {
	if p.fields.len() == 0 {
		return false
	}
	_, tag, ok := cutToken(p.fields.at(0), p.Separator)
	return ok && !isDigit(tag[0])
}

// readID takes the sentence's name from the first fields, and returns how
// many it took.
func (p *taggedParser) readID() int {
	n := 0
	for ; n < p.fields.len(); n++ {
		field := p.fields.at(n)
		if n == 0 && isPeoplesDailyID(field) {
			p.s.ID = field[:len("19980101-01-001-001")]
			return 1
		}
		if n >= p.IDs || !isID(field, p.Separator) {
			break
		}
		p.s.ID = strings.TrimSpace(p.s.ID + " " + strings.TrimSuffix(field, "."))
	}
	if n == 0 && p.fields.len() > 0 && p.IDs > 0 && isComment(p.fields.text) && !p.startsTagged() {
		return p.fields.len()
	}
	return n
}

// isID reports whether a field can name a sentence: 12. or A01, say.
func isID(field string, sep byte) bool {
	_, tag, ok := cutToken(field, sep)
	return (!ok || isNumber(tag)) && strings.ContainsAny(field, "0123456789") && strings.IndexByte("[{", field[0]) < 0
}

var peoplesDailyID = regexp.MustCompile(`^\d{8}-\d\d-\d{3}-\d{3}(?:/[mM])?$`)

func isPeoplesDailyID(field string) bool {
	return len(field) > 18 && field[8] == '-' && peoplesDailyID.MatchString(field)
}

// posParser reads the Penn Treebank's .pos files, in which a sentence runs
// over several lines, and text with one token on each line.
type posParser struct {
	tokenReader
	prev string // the last line that was not blank
	gap  bool
}

func (p *posParser) line(l *lines.Line) {
	text := trim(l.Text)
	if text == "" {
		p.gap = true
		return
	}
	if p.Vertical && p.gap || !p.Vertical && posStarts(p.prev, p.gap, text, p.Separator) {
		p.flush()
	}
	p.prev, p.gap = text, false
	p.split(text)
	if _, _, ok := cutToken(p.fields.at(0), p.Separator); !ok && isComment(text) || isMarkup(text) {
		p.flush()
		return
	}
	p.take(l)
	p.read(0, p.fields.len())
}

// posStarts reports whether line begins a sentence of a .pos file. A blank
// line is no sure sign, since one also parts two noun phrases that touch.
func posStarts(prev string, gap bool, line string, sep byte) bool {
	if isRule(line) {
		return true
	}
	if !gap {
		return endsSentence(prev, sep) && !isCloser(line, sep)
	}
	return endsSentence(prev, sep) || !strings.HasSuffix(prev, "]") || !strings.HasPrefix(line, "[")
}

// endsSentence reports whether a line ends with a full stop, before any
// closing quotes and brackets.
func endsSentence(line string, sep byte) bool {
	for line != "" {
		cut := strings.LastIndexAny(line, " \t") + 1
		if last := line[cut:]; last != "]" && !isCloser(last, sep) {
			_, tag, _ := cutToken(last, sep)
			return tag == "."
		}
		line = trim(line[:cut])
	}
	return false
}

// isCloser reports whether text starts with a closing quote or bracket.
func isCloser(text string, sep byte) bool {
	if end := strings.IndexAny(text, " \t"); end >= 0 {
		text = text[:end]
	}
	_, tag, _ := cutToken(text, sep)
	return tag == "''" || tag == ")" || strings.EqualFold(tag, "-RRB-")
}

// lobParser reads the horizontal LOB corpus. Each line starts with a
// reference such as "A01 2", and ^ starts a sentence.
type lobParser struct{ tokenReader }

var lobReference = regexp.MustCompile(`^\s*([A-Za-z]\d\d)\s*(\d+)(?:\s|$)`)

// cutReference returns the reference that starts a line, and the rest.
func cutReference(line string) (id, rest string) {
	m := lobReference.FindStringSubmatch(line[:min(len(line), 40)])
	if m == nil {
		return "", line
	}
	return m[1] + " " + m[2], line[len(m[0]):]
}

func lobStarts(line string) bool {
	_, rest := cutReference(line)
	rest = trim(rest)
	return rest == "^" || strings.HasPrefix(rest, "^ ") || strings.HasPrefix(rest, "^\t")
}

func (p *lobParser) line(l *lines.Line) {
	id, rest := cutReference(l.Text)
	if text := trim(rest); text == "" || id == "" && (isRule(text) || isMarkup(text)) {
		return
	}
	p.split(rest)
	offset, measured := l.Offset+int64(p.in.Charset.Width(l.Text[:len(l.Text)-len(rest)])), 0
	for from, n := 0, p.fields.len(); from < n; {
		start := from
		if p.fields.at(from) == "^" {
			p.flush()
			from++
		}
		to := from
		for to < n && p.fields.at(to) != "^" {
			to++
		}
		fresh := p.first == 0
		if p.take(l); fresh {
			p.s.ID = id
		}
		if at := int(p.fields.edges[2*start]); start > 0 {
			offset, measured = offset+int64(p.in.Charset.Width(p.fields.text[measured:at])), at
			p.s.Offset = offset
		}
		p.read(from, to)
		from = to
	}
}
